package verify

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// layerRules says how far a change on each layer can be felt.
type layerRules struct {
	needs   [][]int // the layers whose shapes decide the markers of a layer, itself included
	affects [][]int // the reverse
	reach   []int64 // see drc.Rules.Halo
	pitch   []int64 // of the narrowest wires, but no more than reach
	longest int64

	// atBonds marks the layers that a check around the terminals loads.
	atBonds []bool
}

func newLayerRules(s *scene.Scene) layerRules {
	count := len(s.Layers)
	r := layerRules{needs: make([][]int, count), affects: make([][]int, count), reach: make([]int64, count), pitch: make([]int64, count)}
	for layer := range count {
		r.needs[layer], r.reach[layer] = s.Rules.Needs(layer), s.Rules.Halo(layer)
		r.pitch[layer] = min(s.Layers[layer].Width+s.Rules.Layer(layer).MinSpacing, r.reach[layer])
		for _, other := range r.needs[layer] {
			r.affects[other] = append(r.affects[other], layer)
		}
		r.longest = max(r.longest, r.reach[layer])
	}
	r.atBonds = make([]bool, count)
	for layer := range layersOfTerminals(s) {
		for _, marked := range r.affects[layer] {
			for _, needed := range r.needs[marked] {
				r.atBonds[needed] = true
			}
		}
	}
	return r
}

// layersOfTerminals looks at the first terminals only, since most are alike and to miss a layer only costs time.
func layersOfTerminals(s *scene.Scene) map[int]bool {
	const enough = 1000
	layers := map[int]bool{}
	var shapes []design.Shape
	for t := range min(len(s.Terminals), enough) {
		shapes = s.AppendFinalTerminal(shapes[:0], t, s.Terminals[t].From)
		for i := range shapes {
			layers[shapes[i].Layer] = true
		}
	}
	return layers
}

func (r *layerRules) isAtBonds(it *item) bool {
	return slices.ContainsFunc(it.look.layers, func(layer int) bool { return r.atBonds[layer] })
}

func (r *layerRules) reachOf(layers []int) (reach int64) {
	for _, layer := range layers {
		reach = max(reach, r.reach[layer])
	}
	return reach
}

const coverSide = 64

// A cover marks parts of a region on each layer, rounded out to 64 by 64 cells.
type cover struct {
	region geom.Rect
	cell   int64
	rows   [][coverSide]uint64 // by layer
	layers []bool              // those with any mark
	bounds geom.Rect           // of the marks, if there are any
	empty  bool
}

func (c *cover) reset(region geom.Rect) {
	c.region, c.cell, c.empty = region, max(region.Dx(), region.Dy())/coverSide+1, true
	clear(c.rows)
	clear(c.layers)
}

// span returns the rows of a box, and its columns as bits.
func (c *cover) span(box geom.Rect) (first, last int64, columns uint64) {
	if box = box.Intersect(c.region); box.Empty() {
		return 0, -1, 0
	}
	low, high := box.Min.Sub(c.region.Min), box.Max.Sub(c.region.Min)
	return low.Y / c.cell, high.Y / c.cell, ^uint64(0) << (low.X / c.cell) & (^uint64(0) >> (coverSide - 1 - high.X/c.cell))
}

func (c *cover) mark(layer int, box geom.Rect) {
	first, last, columns := c.span(box)
	for row := first; row <= last; row++ {
		c.rows[layer][row] |= columns
	}
	if c.empty {
		c.bounds = box
	}
	c.bounds, c.layers[layer], c.empty = c.bounds.Union(box), true, false
}

// within reports whether all marks are on some layers.
func (c *cover) within(layers []bool) bool {
	for layer, marked := range c.layers {
		if marked && !layers[layer] {
			return false
		}
	}
	return true
}

func (c *cover) touches(layer int, box geom.Rect) bool {
	first, last, columns := c.span(box)
	for row := first; row <= last; row++ {
		if c.rows[layer][row]&columns != 0 {
			return true
		}
	}
	return false
}
