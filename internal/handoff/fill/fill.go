// Package fill puts a dummy pad on each free site of an interface, and measures the density of the pads.
// A dummy is the part of a pad that is on the bond layer, as an entry of FILLS. It has no net.
package fill

import (
	"cmp"
	"context"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/lattice"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/text/diag"
)

// MaxSites bounds the sites of one interface, each of which takes memory.
const MaxSites = 1 << 24

// A Die is a design as it will be written, without its dummies.
type Die struct {
	Index *design.Index
	Rules *drc.Rules
	Sites []geom.Point // of its terminals

	placed []design.Shape // the dummies of the interfaces so far
}

// Options are those that the sites were found with.
type Options struct {
	Keepout *int64 // in the units of the stack
	Threads int
}

// A Face is the dummies of one face of an interface, in its die's coordinates.
type Face struct {
	Die      int
	Pad      []design.Shape // about a place
	Places   []geom.Point
	Bridging int // the dummies that lie over or under metal of two nets
	Density  Density
}

// Interface fills the sites that are free on every face. The dies are those of its stack.
func Interface(ctx context.Context, in *stack.Interface, dies []*Die, options Options) ([]*Face, error) {
	area := areaOf(in)
	sites, err := sitesOf(in, area)
	if err != nil {
		return nil, err
	}
	free := slices.Repeat([]bool{true}, len(sites))
	surfaces := lo.Map(in.Faces, func(f *stack.Face, _ int) *surface { return newSurface(f, dies[f.Die.Index], sites, free, options) })
	for _, s := range surfaces {
		if err := s.dropBlocked(ctx); err != nil {
			return nil, err
		}
	}
	// Taking a dummy away breaks no rule, so a face that has passed stays right.
	for _, s := range surfaces {
		if err := s.dropCrowded(ctx); err != nil {
			return nil, err
		}
	}
	return lo.Map(surfaces, func(s *surface, _ int) *Face { return s.finish(area) }), ctx.Err()
}

// areaOf returns where all faces of an interface may have sites, in the stack.
func areaOf(in *stack.Interface) geom.Rect {
	boxes := lo.Map(in.Faces, func(f *stack.Face, _ int) geom.Rect {
		outline := f.Design.DEF.Die.Box
		return f.RectToStack(outline.Intersect(lo.FromPtrOr(f.Region, outline)))
	})
	return boxes[0].Intersect(boxes[len(boxes)-1])
}

func sitesOf(in *stack.Interface, area geom.Rect) (sites []geom.Point, err error) {
	if first := in.Faces[0]; in.Lattice == (lattice.Lattice{}) {
		return lo.FilterMap(first.Listed, func(p geom.Point, _ int) (geom.Point, bool) {
			return first.ToStack(p), area.Contains(first.ToStack(p))
		}), nil
	}
	if area.Empty() {
		return nil, nil
	}
	if count := float64(area.Dx()/in.Lattice.Pitch.X) * float64(area.Dy()/in.Lattice.Pitch.Y); count > MaxSites {
		return nil, diag.New("fill-too-many-sites", diag.Fields{"limit": MaxSites})
	}
	in.Lattice.Sites(area, func(p geom.Point) bool { sites = append(sites, p); return true })
	return sites, nil
}

// finish returns the dummies that are left, and makes them obstacles to those of later interfaces.
func (s *surface) finish(area geom.Rect) *Face {
	f := &Face{Die: s.face.Die.Index, Pad: s.pad}
	for k, at := range s.places {
		if !s.free[k] {
			continue
		}
		f.Places = append(f.Places, at)
		if s.bridges[k] {
			f.Bridging++
		}
	}
	slices.SortFunc(f.Places, func(a, b geom.Point) int { return cmp.Or(cmp.Compare(a.Y, b.Y), cmp.Compare(a.X, b.X)) })
	for _, at := range f.Places {
		for _, shape := range s.pad {
			s.die.placed = append(s.die.placed, design.Shape{Shape: shape.Place(geom.N, at), Layer: shape.Layer})
		}
	}
	low, _ := s.face.FromStack(area.Min)
	high, _ := s.face.FromStack(area.Max)
	f.Density = s.density(geom.R(low.X, low.Y, high.X, high.Y))
	return f
}

func indexOf(shapes []design.Shape) *planar.Index {
	return planar.NewIndex(lo.Map(shapes, func(s design.Shape, _ int) geom.Rect { return s.Box }))
}
