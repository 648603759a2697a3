package drc

import (
	"slices"
	"sync/atomic"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
)

// Rules holds the rules of a design in database units. Goroutines may share it.
type Rules struct {
	design           *design.Design
	layers           []*layerRules
	undefined        *layerRules // of the layers that a preview of the design adds
	maxXY            bool
	wideObstructions bool
}

// Traits is what a router must know of a layer before it draws.
type Traits struct {
	RectOnly        bool  // every polygon is a rectangle
	OnTrackOnly     bool  // wires run in the preferred direction, on tracks
	HasLineEndRules bool  // the end of a wire needs more room than its side
	MinSpacing      int64 // between the edges of any two shapes of different nets
	MinArea         int64
	Unchecked       []string // the rules that are read but not checked, sorted

	minSizes []geom.Point
	areas    []conditionalArea
}

// layerRules holds the rules of one layer.
type layerRules struct {
	Traits
	*design.Layer
	checks []check
	// reach and halo are what Rules.Reach and Rules.Halo return.
	reach, halo int64
	// needs lists the other layers that the checks look at, and dependencies which of all these decide the markers on which.
	needs        []int
	dependencies []dependency

	left []leftRule // the rules that are not checked, or not on slanted metal
	// These are set once a check has met slanted wiring on the layer, or a loop that slanted metal may close.
	metSlanted, metSlantedLoop atomic.Bool

	spacing  spacingRules
	minWidth int64
	slanted  slantedCheck
	cut      cutRules
}

// A dependency says that the markers on a layer depend on the shapes of another.
type dependency struct{ marked, needed int }

// A check finds the violations of one rule.
type check interface{ run(c *Checker, p *plane) }

func (r *Rules) of(layer int) *layerRules {
	if layer < len(r.layers) {
		return r.layers[layer]
	}
	return r.undefined
}

// Layer returns the traits of a layer.
func (r *Rules) Layer(layer int) Traits { return r.of(layer).Traits }

// Reach returns the distance beyond which no two shapes on a layer bear on each other.
func (r *Rules) Reach(layer int) int64 { return r.of(layer).reach }

// Halo returns how far around a window the shapes of a layer decide its markers. It exceeds
// Reach by what it takes to see that metal pieced together from many shapes is wide or long.
func (r *Rules) Halo(layer int) int64 { return r.of(layer).halo }

// Needs returns the layers whose shapes decide the markers on a layer, itself included, in rising order.
func (r *Rules) Needs(layer int) []int {
	needs := []int{layer}
	for _, l := range r.layers {
		for _, d := range l.dependencies {
			if d.marked == layer {
				needs = append(needs, d.needed)
			}
		}
	}
	slices.Sort(needs)
	return slices.Compact(needs)
}

// Spacing returns the distance that two shapes of the given widths must keep
// if they run side by side for runLength, which is negative if they do not.
func (r *Rules) Spacing(layer int, widthA, widthB, runLength int64) int64 {
	l := r.of(layer)
	if l.Cut {
		return l.cut.edgeSpacing(widthA, widthB, runLength)
	}
	return l.spacing.between(widthA, widthB, runLength)
}

// TooClose reports whether two shapes, taken alone and as of different nets, touch or
// lack spacing. Rules on line ends and corners need whole polygons: see Checker.
func (r *Rules) TooClose(a, b *Shape) bool {
	return a.Layer == b.Layer && r.tooClose(r.of(a.Layer), a, b)
}
