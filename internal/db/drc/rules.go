package drc

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// Rules holds the rules of a design in database units. It never changes, so goroutines may share it.
type Rules struct{ design *design.Design }

// Traits is what a router must know of a layer before it draws.
type Traits struct {
	RectOnly        bool  // every polygon is a rectangle
	OnTrackOnly     bool  // wires in the preferred direction lie on tracks
	HasLineEndRules bool  // the end of a wire needs more room than its side
	MinSpacing      int64 // between the edges of any two shapes
	MinArea         int64
	Unchecked       []string // the rules that are read but not checked, sorted
}

// MinLength returns the least length of a lone rectangle of a width.
func (t Traits) MinLength(width int64) int64 { return (t.MinArea + width - 1) / max(width, 1) }

// NewRules converts the rules of a design's LEF.
func NewRules(d *design.Design) *Rules { return &Rules{d} }

// Layer returns the traits of a layer.
func (r *Rules) Layer(layer int) Traits {
	l := r.design.Layers[layer]
	return Traits{MinSpacing: l.MinSpacing, MinArea: l.MinArea, Unchecked: l.Unchecked}
}

// Spacing returns the distance that two shapes of the given widths must keep
// if they run side by side for runLength, which is negative if they do not.
func (r *Rules) Spacing(layer int, widthA, widthB, runLength int64) int64 {
	return r.design.Layers[layer].Spacing(widthA, widthB, runLength)
}

// Reach returns the distance beyond which no two shapes on a layer bear on each other.
func (r *Rules) Reach(layer int) int64 { return r.design.Layers[layer].MaxSpacing }

// TooClose reports whether two shapes, taken alone and as of different nets, touch or lack spacing.
func (r *Rules) TooClose(a, b *Shape) bool {
	dx, dy := planar.Gaps(a.Box, b.Box)
	return a.Layer == b.Layer && planar.Closer(a.Shape.Shape, b.Shape.Shape,
		r.Spacing(a.Layer, min(a.Box.Dx(), a.Box.Dy()), min(b.Box.Dx(), b.Box.Dy()), -min(dx, dy)))
}

// A Checker holds the buffers of one goroutine.
type Checker struct {
	rules   *Rules
	markers []Marker
}

// NewChecker returns a checker of these rules.
func (r *Rules) NewChecker() *Checker { return &Checker{rules: r} }

// Check returns the markers that touch window, in order. They last until the next call.
func (c *Checker) Check(shapes []Shape, window geom.Rect) []Marker {
	c.markers = c.markers[:0]
	boxes := make([]geom.Rect, len(shapes))
	for i := range shapes {
		boxes[i] = shapes[i].Box.Grow(c.rules.Reach(shapes[i].Layer))
	}
	planar.Pairs(boxes, func(i, j int) {
		a, b := &shapes[i], &shapes[j]
		if a.Net == b.Net || a.Fixed && b.Fixed && a.Body == b.Body || !c.rules.TooClose(a, b) {
			return
		}
		gap := a.Box.Intersect(b.Box)
		m := Marker{"SPACING", a.Layer, [2]int32{max(a.Net, b.Net), min(a.Net, b.Net)}, geom.R(gap.Min.X, gap.Min.Y, gap.Max.X, gap.Max.Y)}
		if planar.Touches(a.Shape.Shape, b.Shape.Shape) {
			m.Rule = Short
		}
		if m.Box.Touches(window) {
			c.markers = append(c.markers, m)
		}
	})
	slices.SortFunc(c.markers, func(a, b Marker) int { return cmp.Compare(a.Box.Min.X, b.Box.Min.X) })
	return c.markers
}
