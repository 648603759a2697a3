package stack

import (
	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/lattice"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// facing knows when a terminal of one die is too close to one of the other.
type facing struct {
	dies    []*Die
	reach   geom.Rect // the offsets at which the bounding boxes of their pads lack the spacing
	lattice lattice.Lattice
	listed  []geom.Point
	index   *planar.Index // of listed
}

func (s *Stack) newFacing() *facing {
	first, second := s.Dies[0], s.Dies[1]
	both := times(first.LeastPitch(), first.Factor).Add(times(second.LeastPitch(), second.Factor))
	x, y := (both.X-1)/2, (both.Y-1)/2
	f := &facing{dies: s.Dies, reach: geom.R(-x, -y, x, y), lattice: s.lattice(), listed: first.pointsToStack(first.Listed)}
	f.index = indexOf(f.listed)
	return f
}

func at(p geom.Point) geom.Rect { return geom.Rect{Min: p, Max: p} }

func indexOf(places []geom.Point) *planar.Index {
	return planar.NewIndex(lo.Map(places, func(p geom.Point, _ int) geom.Rect { return at(p) }))
}

// faces reports whether terminals of different dies at p and q would bond, or nearly.
// Within reach, their true shapes decide: neither die may find the places too close for its own pads.
func (f *facing) faces(p, q geom.Point) bool {
	offset := q.Sub(p)
	return p == q || f.reach.Contains(offset) && lo.SomeBy(f.dies, func(d *Die) bool {
		own := d.flip(offset)
		return d.Crowds(geom.Point{X: own.X / d.Factor, Y: own.Y / d.Factor})
	})
}

// appendFaced adds the sites that a terminal at p faces.
func (f *facing) appendFaced(sites []geom.Rect, p geom.Point) []geom.Rect {
	add := func(site geom.Point) bool {
		if f.faces(p, site) {
			sites = append(sites, at(site))
		}
		return true
	}
	if f.lattice.Pitch.X > 0 {
		f.lattice.Sites(f.reach.Add(p), add)
	}
	for i := range f.index.Touching(f.reach.Add(p)) {
		add(f.listed[i])
	}
	return sites
}
