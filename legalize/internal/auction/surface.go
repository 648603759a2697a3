package auction

import (
	"math"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// A surface has the prices of the sites, and bounds them from below in each node
// of their tree. The bounds stay true while prices rise.
type surface struct {
	tree   *sites.Tree
	prices []float64 // by site
	bounds []bound   // by node
	falls  []float64 // by node: no price below it has fallen by more since the last pass over the lists

	stale       []bool // by node: a price below it has changed since the last fit
	staleLeaves []bool
	staleNodes  int
}

// A bound is a constant and a plane. In a crowd prices fall as fast as costs
// rise, and only a plane can show that.
type bound struct {
	floor                float64
	height, tiltX, tiltY float64 // height is at the lower left corner of the node
}

func (b *bound) flat() bool { return b.tiltX == 0 && b.tiltY == 0 }

func newSurface(tree *sites.Tree) *surface {
	s := &surface{tree: tree}
	s.grow()
	return s
}

// grow gives the tree's new sites the price 0.
func (s *surface) grow() {
	nodes, leaves := len(s.tree.Nodes), len(s.tree.Leaves)
	s.prices, s.staleLeaves = sites.Lengthen(s.prices, leaves*sites.LeafSize), sites.Lengthen(s.staleLeaves, leaves)
	s.falls = sites.Lengthen(s.falls, nodes)
	s.bounds, s.stale = sites.Lengthen(s.bounds, nodes), sites.Lengthen(s.stale, nodes)
}

func (s *surface) set(site int32, price float64) {
	if s.prices[site] = price; !s.staleLeaves[site/sites.LeafSize] {
		s.touch(site / sites.LeafSize)
	}
}

func (s *surface) touch(leaf int32) {
	s.staleLeaves[leaf] = true
	for v := s.tree.Leaves[leaf].Node; v != none && !s.stale[v]; v = s.tree.Nodes[v].Parent {
		s.stale[v] = true
		s.staleNodes++
	}
}

// fit brings the bounds up to date.
func (s *surface) fit() {
	var room cloud
	s.fitBelow(0, &room)
	s.staleNodes = 0
}

func (s *surface) fitBelow(v int32, c *cloud) {
	if !s.stale[v] {
		return
	}
	n, floor := &s.tree.Nodes[v], infinity
	if s.stale[v] = false; n.Halves != 0 {
		s.fitBelow(n.Halves, c)
		s.fitBelow(n.Halves+1, c)
		floor, c.count = min(s.bounds[n.Halves].floor, s.bounds[n.Halves+1].floor), 0
		s.addCorners(c, v, n.Box.Min, cornerDepth)
	} else {
		leaf := &s.tree.Leaves[n.Leaf]
		s.staleLeaves[n.Leaf], c.count = false, 0
		for k, price := range s.prices[n.Leaf*sites.LeafSize:][:leaf.Count] {
			if c.add(leaf.At(k).Sub(n.Box.Min), price); price < floor {
				floor = price
			}
		}
	}
	s.bounds[v] = c.support(n.Box, floor)
}

// cornerDepth is how many levels down a node takes the planes that it is fitted
// under. Each plane in between would lose a little.
const cornerDepth = 3

func (s *surface) addCorners(c *cloud, v int32, origin geom.Point, depth int) {
	n, b := &s.tree.Nodes[v], &s.bounds[v]
	if depth > 0 && n.Halves != 0 {
		s.addCorners(c, n.Halves, origin, depth-1)
		s.addCorners(c, n.Halves+1, origin, depth-1)
		return
	}
	for _, d := range [...]geom.Point{{}, {X: n.Box.Dx()}, {Y: n.Box.Dy()}, {X: n.Box.Dx(), Y: n.Box.Dy()}} {
		c.add(n.Box.Min.Sub(origin).Add(d), b.height+model.Dot(b.tiltX, b.tiltY, float64(d.X), float64(d.Y)))
	}
}

// A cloud is the prices that a plane has to stay under.
type cloud struct {
	samples [sites.LeafSize]sample
	count   int
}

type sample struct{ x, y, price float64 }

func (c *cloud) add(at geom.Point, price float64) {
	c.samples[c.count] = sample{float64(at.X), float64(at.Y), price}
	c.count++
}

// lowest returns the sample that a plane of the given tilt meets first from
// below, and the plane's height then.
func (c *cloud) lowest(tiltX, tiltY float64) (first int, height float64) {
	height = infinity
	for k, p := range c.samples[:c.count] {
		if h := p.price - model.Dot(tiltX, tiltY, p.x, p.y); h < height {
			first, height = k, h
		}
	}
	return first, height
}

// support returns the plane under the cloud that is highest at its centre, so
// single dear sites do not tilt it. That is a linear program in three unknowns.
// The simplex method solves it, from a triangle high above and far around.
func (c *cloud) support(box geom.Rect, floor float64) bound {
	const pivots = 12
	var centre sample
	top := floor
	for _, p := range c.samples[:c.count] {
		if centre.x, centre.y = centre.x+p.x, centre.y+p.y; p.price > top {
			top = p.price
		}
	}
	flat := bound{floor: floor, height: floor}
	if top == floor {
		return flat
	}
	// A lattice has its centre on the lines between sites, where pivots would stall.
	width, depth := float64(box.Dx()+1), float64(box.Dy()+1)
	centre.x, centre.y = centre.x/float64(c.count)+width/997*float64(min(box.Dx(), 1)), centre.y/float64(c.count)+depth/613*float64(min(box.Dy(), 1))
	sky := top + float64(8*(top-floor))
	t := triangle{{-2 * width, -depth, sky}, {3 * width, -depth, sky}, {width / 2, 3 * depth, sky}}
	b, height := bound{floor: floor}, sky
	for pivot := 0; ; pivot++ {
		var first int
		first, b.height = c.lowest(b.tiltX, b.tiltY)
		if b.height >= height-(top-floor)/(1<<30) || pivot == pivots || !t.pivot(c.samples[first], centre) {
			break
		}
		height, b.tiltX, b.tiltY = t.plane()
	}
	rise := model.Dot(math.Abs(b.tiltX), math.Abs(b.tiltY), width, depth)
	b.height -= (math.Abs(b.height) + rise) / precision
	if b.height+model.Dot(b.tiltX, b.tiltY, centre.x, centre.y) > floor {
		return b
	}
	return flat
}

type triangle [3]sample

// area returns twice the signed area between three samples.
func area(a, b, c sample) float64 { return model.Dot(b.x-a.x, b.y-a.y, c.y-a.y, a.x-c.x) }

// pivot puts p in the place of the corner without which the centre stays inside.
func (t *triangle) pivot(p, centre sample) bool {
	leaving, least := none, infinity
	for k := range t {
		a, b := t[(k+1)%3], t[(k+2)%3]
		if share := area(a, b, p); share > 0 {
			if ratio := area(a, b, centre) / share; ratio < least {
				leaving, least = k, ratio
			}
		}
	}
	if leaving != none {
		t[leaving] = p
	}
	return leaving != none
}

func (t *triangle) plane() (height, tiltX, tiltY float64) {
	a, b, c := t[0], t[1], t[2]
	whole := area(a, b, c)
	tiltX = model.Dot(b.price-a.price, c.price-a.price, c.y-a.y, a.y-b.y) / whole
	tiltY = model.Dot(b.price-a.price, c.price-a.price, a.x-c.x, b.x-a.x) / whole
	return a.price - model.Dot(tiltX, tiltY, a.x, a.y), tiltX, tiltY
}
