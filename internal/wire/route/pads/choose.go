package pads

import (
	"cmp"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// A chooser picks a box for each plot. Where neighbours' boxes are in the way of all, it asks
// those neighbours to take others, and so on, and takes it all back if that leads nowhere.
type chooser struct {
	plots []plot
	index *planar.Index
	pairs *pairChecker
	trail []step // of the present search
	tries int    // that it has left
}

// A step is the choice that a plot had before the search changed it.
type step struct{ plot, before int }

// mostTries bounds the search for one plot.
const mostTries = 100

func newChooser(plots []plot, rules *drc.Rules) *chooser {
	bounds := make([]geom.Rect, len(plots))
	for i := range plots {
		p := &plots[i]
		bounds[i] = p.metal.Box
		for k := range p.boxes {
			bounds[i] = bounds[i].Union(p.shape(k).Box)
		}
		bounds[i] = bounds[i].Grow(rules.Reach(p.metal.Layer))
	}
	return &chooser{plots: plots, index: planar.NewIndex(bounds), pairs: newPairChecker(rules)}
}

func (c *chooser) chooseAll() {
	for i := range c.plots {
		if !c.plots[i].grows {
			continue
		}
		c.trail, c.tries = c.trail[:0], mostTries
		c.choose(i)
		for _, s := range c.trail {
			c.plots[s.plot].held = false
		}
	}
}

// choose tries the boxes of a plot, those with the fewest neighbours in the way first.
func (c *chooser) choose(id int) bool {
	type option struct {
		choice   int
		blockers []int
	}
	var options []option
	for choice := range c.plots[id].boxes {
		blockers := c.blockers(id, choice)
		if !slices.ContainsFunc(blockers, c.isSettled) {
			options = append(options, option{choice, blockers})
		}
		if blockers == nil {
			break
		}
	}
	c.tries--
	slices.SortStableFunc(options, func(a, b option) int { return cmp.Compare(len(a.blockers), len(b.blockers)) })
	for _, o := range options {
		if o.blockers != nil && c.tries <= 0 {
			break
		}
		start, p := len(c.trail), &c.plots[id]
		c.trail, p.chosen, p.held = append(c.trail, step{id, p.chosen}), o.choice, true
		if lo.EveryBy(o.blockers, func(other int) bool { return c.plots[other].held || c.choose(other) }) {
			return true
		}
		c.undo(start)
	}
	return false
}

func (c *chooser) isSettled(id int) bool {
	p := &c.plots[id]
	return p.held || !p.grows || p.chosen == bare
}

func (c *chooser) undo(length int) {
	for _, s := range slices.Backward(c.trail[length:]) {
		c.plots[s.plot].chosen, c.plots[s.plot].held = s.before, false
	}
	c.trail = c.trail[:length]
}

func (c *chooser) blockers(id, choice int) (found []int) {
	own := c.plots[id].shape(choice)
	for i := range c.index.Touching(own.Box) {
		other := &c.plots[i]
		if i != id && other.metal.Layer == own.Layer && c.pairs.clash(own, other.shape(other.chosen)) {
			found = append(found, i)
		}
	}
	return found
}
