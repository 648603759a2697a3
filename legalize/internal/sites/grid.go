// Package sites describes the legal sites of a lattice without listing them:
// a window and forbidden rectangles, of any size and in any number. It counts
// them and cuts them into disjoint rectangles.
package sites

import (
	"math/bits"

	"github.com/padsnap/padsnap/geom"
)

// Many is where counts of sites saturate.
const Many = 1 << 61

// A Grid has a node (i, j) at Origin + (i*Pitch.X, j*Pitch.Y). A staggered
// lattice is a checkered grid of half its pitch in x.
type Grid struct {
	Origin, Pitch geom.Point
	Checkered     bool // only the nodes with even i+j are sites
}

// At returns the place of a node.
func (g Grid) At(node geom.Point) geom.Point {
	return geom.Point{X: g.Origin.X + node.X*g.Pitch.X, Y: g.Origin.Y + node.Y*g.Pitch.Y}
}

// Extent returns the rectangle that nodes span in the plane.
func (g Grid) Extent(nodes geom.Rect) geom.Rect {
	return geom.Rect{Min: g.At(nodes.Min), Max: g.At(nodes.Max)}
}

// IsSite reports whether a node is a site, legal or not.
func (g Grid) IsSite(node geom.Point) bool { return !g.Checkered || (node.X+node.Y)&1 == 0 }

// Inside returns the nodes that lie in r.
func (g Grid) Inside(r geom.Rect) geom.Rect { return geom.Rect{Min: g.up(r.Min), Max: g.down(r.Max)} }

// Around returns the corners of the cell of p, without those of no weight.
func (g Grid) Around(p geom.Point) geom.Rect { return geom.Rect{Min: g.down(p), Max: g.up(p)} }

func (g Grid) down(p geom.Point) geom.Point {
	return geom.Point{X: geom.FloorDiv(p.X-g.Origin.X, g.Pitch.X), Y: geom.FloorDiv(p.Y-g.Origin.Y, g.Pitch.Y)}
}

func (g Grid) up(p geom.Point) geom.Point {
	return geom.Point{X: geom.CeilDiv(p.X-g.Origin.X, g.Pitch.X), Y: geom.CeilDiv(p.Y-g.Origin.Y, g.Pitch.Y)}
}

// Count returns the number of sites among nodes, legal or not.
func (g Grid) Count(nodes geom.Rect) int64 {
	area := Area(nodes)
	switch {
	case !g.Checkered || area == Many:
		return area
	case g.IsSite(nodes.Min):
		return (area + 1) / 2
	}
	return area / 2
}

// Area returns the number of nodes.
func Area(nodes geom.Rect) int64 {
	if nodes.Empty() {
		return 0
	}
	high, low := bits.Mul64(uint64(nodes.Dx()+1), uint64(nodes.Dy()+1))
	if high != 0 || low > Many {
		return Many
	}
	return int64(low)
}

// Sum adds up count over rects.
func Sum(rects []geom.Rect, count func(geom.Rect) int64) (sum int64) {
	for _, r := range rects {
		sum = min(sum+count(r), Many)
	}
	return sum
}

// Hull returns the bounding box of at least one rectangle.
func Hull(rects []geom.Rect) geom.Rect {
	hull := rects[0]
	for _, r := range rects[1:] {
		hull = hull.Union(r)
	}
	return hull
}

// Cut splits r before the given x, or before the given y if across is false.
func Cut(r geom.Rect, across bool, at int64) (low, high geom.Rect) {
	low, high = r, r
	if across {
		low.Max.X, high.Min.X = at-1, at
	} else {
		low.Max.Y, high.Min.Y = at-1, at
	}
	return low, high
}
