package drc

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/lef"
)

// An arrayCheck holds large vias to arrays of the sizes that the layer allows.
type arrayCheck struct {
	long              bool
	width, cutSpacing int64
	spacings          map[int]int64 // between arrays, by the number of cuts on their shorter side
	fewest            int           // of those numbers
	nearest, farthest int64         // of those spacings
}

const arrayRule = "ARRAYSPACING"

func (c *converter) arraySpacing(rule lef.ArraySpacing) {
	k := &arrayCheck{
		long: rule.LongArray, width: c.length(rule.Width), cutSpacing: c.length(rule.CutSpacing),
		spacings: map[int]int64{}, fewest: rule.Arrays[0].Cuts, nearest: longest,
	}
	most := 0
	for _, size := range rule.Arrays {
		spacing := c.length(size.Spacing)
		k.spacings[size.Cuts], k.fewest, most = spacing, min(k.fewest, size.Cuts), max(most, size.Cuts)
		k.nearest, k.farthest = min(k.nearest, spacing), max(k.farthest, spacing)
	}
	// Enough of an array must be seen to tell that it is too large.
	c.add(k, k.farthest+min(c.smallestCut()+k.cutSpacing, longest>>8)*int64(min(most+1, 1<<8)))
	c.sees(k.width)
	c.looksAtMetals()
}

// An array is the cuts of one net that stand in rows and columns, nearer than arrays may be to each other.
type array struct {
	box           geom.Rect
	first         *Shape
	body          body
	cuts          int
	rows, columns int
	uneven        bool // a gap is not the cut spacing
}

func (k *arrayCheck) run(c *Checker, p *plane) {
	arrays := k.find(c, p)
	for i := range arrays {
		a := &arrays[i]
		spacing, allowed := k.spacings[min(a.rows, a.columns)]
		// Where arrays may stand as close as the cuts within one, any block of cuts is some arrays side by side.
		fits := allowed && (k.long || a.rows == a.columns) || k.nearest <= k.cutSpacing
		if a.body == wiring && (!fits || a.uneven) {
			c.report(arrayRule, p.layer, a.first.Net, a.box)
		}
		for j := range arrays {
			if b := &arrays[j]; j != i && !oneBody(a.body, b.body) && c.rules.boxesCloser(a.box, b.box, max(spacing, k.nearest)) {
				c.reportPair(arrayRule, p.layer, a.first.Net, b.first.Net, a.box, b.box)
			}
		}
	}
}

// find returns the arrays that are large enough for the rule to hold.
func (k *arrayCheck) find(c *Checker, p *plane) []array {
	c.cutGroups, c.arrays = c.cutGroups.Reset(len(p.rects)), c.arrays[:0]
	for i, box := range p.rects {
		for j := range p.index.Touching(box.Grow(max(k.nearest-1, k.cutSpacing))) {
			other := p.rects[j]
			if (other.Min.X == box.Min.X || other.Min.Y == box.Min.Y) && c.shapeOf(p, i).sameOwner(c.shapeOf(p, j)) {
				c.cutGroups.Join(i, j)
			}
		}
	}
	order := c.merging.sortGroups(c.cutGroups)
	for len(order) > 0 {
		n := sameGroup(order)
		if a := k.measure(c, p, order[:n]); min(a.rows, a.columns) >= k.fewest && a.cuts >= k.fewest*k.fewest &&
			max(c.metalOver(p, below, a.first, a.first.Box), c.metalOver(p, above, a.first, a.first.Box)) >= k.width {
			c.arrays = append(c.arrays, a)
		}
		order = order[n:]
	}
	return c.arrays
}

func (k *arrayCheck) measure(c *Checker, p *plane, members []uint64) array {
	first := c.shapeOf(p, int(int32(members[0])))
	a := array{box: first.Box, first: first, body: first.body(), cuts: len(members)}
	c.xs, c.ys = c.xs[:0], c.ys[:0]
	for _, key := range members {
		s := c.shapeOf(p, int(int32(key)))
		if a.box = a.box.Union(s.Box); s.body() != a.body {
			a.body = wiring
		}
		c.xs, c.ys = append(c.xs, s.Box.Min.X), append(c.ys, s.Box.Min.Y)
	}
	var evenX, evenY bool
	a.columns, evenX = countLines(c.xs, first.Box.Dx()+k.cutSpacing)
	a.rows, evenY = countLines(c.ys, first.Box.Dy()+k.cutSpacing)
	a.uneven = !evenX || !evenY
	return a
}

// countLines returns how many different values there are, and whether they are a pitch apart.
func countLines(values []int64, pitch int64) (lines int, even bool) {
	slices.Sort(values)
	values, even = slices.Compact(values), true
	for i := 1; i < len(values); i++ {
		even = even && values[i]-values[i-1] == pitch
	}
	return len(values), even
}
