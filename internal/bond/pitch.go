package bond

import (
	"cmp"
	"slices"
	"sort"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/lattice"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/text/diag"
)

// reach returns the distance beyond which the rules ask nothing of a shape.
func (s *Set) reach(shape *drc.Shape) int64 {
	reach := s.Rules.Reach(shape.Layer)
	if shape.Clearance != nil {
		reach = max(reach, shape.Clearance.Spacing)
	}
	if shape.Rule != nil {
		reach = max(reach, s.Design.WireRule(shape.Rule, shape.Layer).Spacing)
	}
	return reach
}

// extent returns the bounding box of a form's pads on some layers, and their longest reach.
func (s *Set) extent(f *form, layers []int) (box geom.Rect, reach int64) {
	for i := range f.pads {
		if p := &f.pads[i]; slices.Contains(layers, p.Layer) {
			box, reach = box.Union(p.Box), max(reach, s.reach(&p.Shape))
		}
	}
	return box, reach
}

// collide reports whether a terminal of form a is too close, on one of the layers, to one of form b at an offset.
func (s *Set) collide(a, b *form, offset geom.Point, layers []int) bool {
	var corners []geom.Point
	for i := range a.pads {
		p := a.pads[i]
		if !slices.Contains(layers, p.Layer) {
			continue
		}
		for k := range b.pads {
			if q := &b.pads[k]; q.Layer == p.Layer && p.Box.Grow(max(s.reach(&p.Shape), s.reach(&q.Shape))).Touches(q.Box.Add(offset)) {
				other := q.put(offset, &corners)
				if s.tooClose(p.Shape, other) && (!s.spacingIsWaived(p.Layer) || touches(&p.Shape, &other)) {
					return true
				}
			}
		}
	}
	return false
}

// spacingIsWaived reports whether two pads on a layer need only not touch.
func (s *Set) spacingIsWaived(layer int) bool { return s.Model.Waivers.Cover("SPACING", layer) }

// tooClose is the rules' answer for a pad and any other shape. Obstructions stand for
// metal, so they count against each other; a blockage keeps off only what is drawn.
func (s *Set) tooClose(pad, other drc.Shape) bool {
	if pad.Role == drc.Obstruction && other.Role == drc.Obstruction {
		pad.Role = drc.Drawn
	}
	return bears(&pad, &other) && s.Rules.TooClose(&pad, &other)
}

// bears reports whether two shapes must keep apart at all.
func bears(a, b *drc.Shape) bool {
	lets := func(blockage, other *drc.Shape) bool {
		return blockage.Role == drc.BlockageExceptPG && other.Supply || blockage.Role >= drc.Blockage && other.Role != drc.Drawn
	}
	return !lets(a, b) && !lets(b, a)
}

// anyCollide reports whether some two terminals would be too close at an offset.
func (s *Set) anyCollide(offset geom.Point, layers []int) bool {
	return slices.ContainsFunc(s.pitchForms, func(a *form) bool {
		return slices.ContainsFunc(s.pitchForms, func(b *form) bool { return s.collide(a, b, offset, layers) })
	})
}

// Crowds reports whether some two terminals would be too close on a bond layer at an offset.
func (s *Set) Crowds(offset geom.Point) bool { return s.anyCollide(offset, s.BondLayers) }

// nearOffsets returns a box that holds every offset at which two terminals can be too close.
func (s *Set) nearOffsets(layers []int) geom.Rect {
	var all geom.Rect
	var longest int64
	for _, f := range s.pitchForms {
		box, reach := s.extent(f, layers)
		all, longest = all.Union(box), max(longest, reach)
	}
	return geom.R(-all.Dx(), -all.Dy(), all.Dx(), all.Dy()).Grow(longest)
}

// Suits reports whether any two terminals keep the spacing of the bond layers on any two sites.
func (s *Set) Suits(l lattice.Lattice) bool { return s.clears(l, s.BondLayers) }

func (s *Set) clears(l lattice.Lattice, layers []int) bool {
	near := s.nearOffsets(layers)
	l.Origin, near.Min.Y = geom.Point{}, 0 // the lower half mirrors the upper, since all pairs are tried both ways
	return l.Sites(near, func(p geom.Point) bool { return p == l.Origin || !s.anyCollide(p, layers) })
}

// LeastPitch returns how far apart two terminals must be in a row, and in a column.
func (s *Set) LeastPitch() geom.Point { return s.leastPitch(s.BondLayers) }

func (s *Set) leastPitch(layers []int) geom.Point {
	far := s.nearOffsets(layers).Max
	least := geom.Point{
		X: firstFrom(1, far.X, func(x int64) bool { return !s.anyCollide(geom.Point{X: x}, layers) }),
		Y: firstFrom(1, far.Y, func(y int64) bool { return !s.anyCollide(geom.Point{Y: y}, layers) }),
	}
	// Pads that are off-centre, or in several pieces, can clear the next site and yet meet another.
	more := firstFrom(0, max(far.X, far.Y), func(n int64) bool {
		return s.clears(lattice.Lattice{Pitch: least.Add(geom.Point{X: n, Y: n})}, layers)
	})
	return least.Add(geom.Point{X: more, Y: more})
}

// firstFrom returns low if it is enough, or else searches up to one past high.
func firstFrom(low, high int64, enough func(int64) bool) int64 {
	if enough(low) {
		return low
	}
	return low + int64(sort.Search(int(high-low+1), func(n int) bool { return enough(low + int64(n)) }))
}

// roundUp returns the least pitch from p up that keeps sites on the manufacturing grid.
func (s *Set) roundUp(p geom.Point, stagger bool) geom.Point {
	grid := s.Design.Grid
	return geom.Point{X: lattice.Ceil(p.X, lo.Ternary(stagger, 2*grid, grid)), Y: lattice.Ceil(p.Y, grid)}
}

func (s *Set) onGrid(p geom.Point) error {
	if grid := s.Design.Grid; p.X%grid == 0 && p.Y%grid == 0 {
		return nil
	}
	return cmp.Or(s.Scale().CheckGrid(p.X, s.Design.Grid), s.Scale().CheckGrid(p.Y, s.Design.Grid))
}

// checkPitch refuses a pitch that is off the grid or too small, and warns of one that is too small for the landings.
func (s *Set) checkPitch(l lattice.Lattice) error {
	if err := s.onGrid(l.Pitch); err != nil {
		return diag.New("bad-pitch", diag.Fields{"cause": err})
	}
	if l.Stagger && l.Pitch.X%(2*s.Design.Grid) != 0 {
		return diag.New("stagger-off-grid", diag.Fields{
			"pitch": s.microns(l.Pitch.X), "grid": s.microns(s.Design.Grid), "better": s.Pair(s.roundUp(l.Pitch, true)),
		})
	}
	if s.movable == 0 {
		return nil
	}
	all := layersOf(s.pitchForms)
	crowded := lo.Reject(all, func(layer, _ int) bool { return s.clears(l, []int{layer}) })
	if bonded := lo.Filter(crowded, func(layer, _ int) bool { return slices.Contains(s.BondLayers, layer) }); len(bonded) > 0 {
		layer := lo.MaxBy(bonded, func(a, b int) bool { return s.leastPitch([]int{a}).X > s.leastPitch([]int{b}).X })
		box := s.padBox(layer)
		return diag.New("pitch-too-small", diag.Fields{
			"pitch": s.Pair(l.Pitch), "layer": s.layerName(layer), "width": s.microns(box.Dx()), "height": s.microns(box.Dy()),
			"spacing": s.microns(max(s.leastPitch([]int{layer}).X-box.Dx(), 0)),
			"least":   s.Pair(s.roundUp(s.LeastPitch(), l.Stagger)),
		})
	}
	if len(crowded) > 0 {
		s.warn(diag.New("landings-too-close", diag.Fields{
			"pitch": s.Pair(l.Pitch), "layers": s.layerNames(crowded), "least": s.Pair(s.roundUp(s.leastPitch(all), l.Stagger)),
		}))
	}
	return nil
}

func (s *Set) layerNames(layers []int) string {
	return strings.Join(lo.Map(layers, func(layer, _ int) string { return s.layerName(layer) }), " and ")
}

// Tracks returns where a terminal must be for its landing to lie on a track,
// for each landing layer that has tracks: those that demand it, and the others.
func (s *Set) Tracks() (demanded, others []lattice.Tracks) {
	for _, index := range layersOf(s.forms) {
		layer, landing := s.Design.Layers[index], boxOn(index, s.forms[0]).Center()
		tracks := lattice.Tracks{Vertical: layer.Vertical}
		for _, t := range s.Model.Tracks(index) {
			if t.Count > 1 {
				tracks.Series = append(tracks.Series, lattice.Series{Start: t.Start - lo.Ternary(layer.Vertical, landing.X, landing.Y), Step: t.Step})
			}
		}
		switch {
		case tracks.Series == nil || !isLanding(layer, s.forms, index):
		case s.Rules.Layer(index).OnTrackOnly:
			demanded = append(demanded, tracks)
		default:
			others = append(others, tracks)
		}
	}
	return demanded, others
}

func isLanding(layer *design.Layer, forms []*form, index int) bool {
	return (layer.Horizontal || layer.Vertical) && slices.ContainsFunc(forms, func(f *form) bool { return f.draws(index) })
}
