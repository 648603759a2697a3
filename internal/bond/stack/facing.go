package stack

import (
	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/lattice"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// facing knows when a terminal of one die is too close to one of the other.
type facing struct {
	both    []*Face
	reach   geom.Rect // the offsets at which the bounding boxes of their pads lack the spacing
	lattice lattice.Lattice
	listed  []geom.Point
	index   *planar.Index // of listed
}

func (in *Interface) newFacing() *facing {
	first, second := in.first(), in.second()
	sum := first.sizeToStack(first.LeastPitch()).Add(second.sizeToStack(second.LeastPitch()))
	x, y := (sum.X-1)/2, (sum.Y-1)/2
	fc := &facing{both: in.Faces, reach: geom.R(-x, -y, x, y), lattice: in.Lattice, listed: first.pointsToStack(first.Listed)}
	fc.index = indexOf(fc.listed)
	return fc
}

func at(p geom.Point) geom.Rect { return geom.Rect{Min: p, Max: p} }

func indexOf(places []geom.Point) *planar.Index {
	return planar.NewIndex(lo.Map(places, func(p geom.Point, _ int) geom.Rect { return at(p) }))
}

// faces reports whether terminals of different dies at p and q would bond, or nearly.
// Within reach, their true shapes decide: neither die may find the places too close for its own pads.
func (fc *facing) faces(p, q geom.Point) bool {
	offset := q.Sub(p)
	return p == q || fc.reach.Contains(offset) && lo.SomeBy(fc.both, func(f *Face) bool {
		own := f.turnBack(offset)
		return f.Crowds(geom.Point{X: own.X / f.Factor, Y: own.Y / f.Factor})
	})
}

// appendFaced adds the sites that a terminal at p faces.
func (fc *facing) appendFaced(sites []geom.Rect, p geom.Point) []geom.Rect {
	add := func(site geom.Point) bool {
		if fc.faces(p, site) {
			sites = append(sites, at(site))
		}
		return true
	}
	if fc.lattice.Pitch.X > 0 {
		fc.lattice.Sites(fc.reach.Add(p), add)
	}
	for i := range fc.index.Touching(fc.reach.Add(p)) {
		add(fc.listed[i])
	}
	return sites
}
