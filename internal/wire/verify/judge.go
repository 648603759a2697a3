package verify

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// findings are what the check of one tile comes to.
type findings struct {
	violations []Violation
	waived     []Violation // nobody is blamed for them
	around     Around
}

// Around counts the markers, new or old, within a wire's pitch of the terminals' pads. Those that are waived do not count.
type Around struct{ Before, After int }

// A padSet is the shapes of the terminals in a tile.
type padSet struct {
	shapes []drc.Shape
	boxes  []geom.Rect // with the margin in which a marker is around the pad
	index  *planar.Index
	near   []drc.Shape
}

func (p *padSet) reset() { p.shapes, p.boxes, p.index = p.shapes[:0], p.boxes[:0], nil }

func (p *padSet) add(shapes []drc.Shape, rules *layerRules) {
	for i := range shapes {
		if s := &shapes[i]; s.Role == drc.Drawn {
			p.shapes, p.boxes = append(p.shapes, *s), append(p.boxes, s.Box.Grow(rules.pitch[s.Layer]))
		}
	}
}

// around returns the pads that a marker may be around. They last until the next call.
func (p *padSet) around(m *drc.Marker) []drc.Shape {
	if p.index == nil {
		p.index = planar.NewIndex(p.boxes)
	}
	p.near = p.near[:0]
	for i := range p.index.Touching(m.Box) {
		p.near = append(p.near, p.shapes[i])
	}
	return p.near
}

// check compares the markers of a tile before and after.
func (c *tileChecker) check(t *tile) (found findings) {
	window := c.grid.box(t.key)
	if !c.load(t, window) {
		return found
	}
	now, waived := c.sortOut(c.checker.Check(c.after, window), &c.pads, window, &found.around.After)
	for _, m := range waived {
		found.waived = append(found.waived, Violation{Marker: m, Blame: design.NoNet})
	}
	if len(now) == 0 && len(c.oldPads.shapes) == 0 {
		return found
	}
	c.lost = append(c.lost, c.after[:c.kept]...)
	if len(now) == 0 {
		c.narrowToOldPads()
	}
	old, _ := c.sortOut(c.checker.Check(c.lost, window), &c.oldPads, window, &found.around.Before)
	fresh := drc.Since(old, now)
	if len(fresh) < len(now) {
		fresh = append(fresh, drc.Since(fresh, c.newInWiring(window))...)
	}
	if len(fresh) > 0 {
		found.violations = c.blame(fresh)
		c.spareCarriers(found.violations, window)
	}
	return found
}

// narrowToOldPads drops the input's shapes that have no part in the markers around its pads.
func (c *tileChecker) narrowToOldPads() {
	c.wanted.reset(c.wanted.region)
	for i, box := range c.oldPads.boxes {
		for _, layer := range c.layers.needs[c.oldPads.shapes[i].Layer] {
			c.wanted.mark(layer, box.Grow(c.layers.reach[layer]))
		}
	}
	c.lost = slices.DeleteFunc(c.lost, func(s drc.Shape) bool { return !c.wanted.touches(s.Layer, s.Box) })
}

// newInWiring returns the markers that are new if only signal wiring can be at fault, as when a whole design is checked.
// An old marker between a terminal and a pin is none there, so it must not excuse a wire that takes the terminal's place.
func (c *tileChecker) newInWiring(window geom.Rect) []drc.Marker {
	isTerminal := func(s drc.Shape) bool { return s.Body != 0 || s.Supply && !s.Fixed }
	if !slices.ContainsFunc(c.lost, isTerminal) {
		return nil
	}
	check := func(shapes []drc.Shape, pads *padSet) []drc.Marker {
		for i := range shapes {
			shapes[i].Body, shapes[i].Fixed = 0, shapes[i].Fixed || shapes[i].Supply
		}
		faults, _ := c.sortOut(c.checker.Check(shapes, window), pads, window, new(int))
		return faults
	}
	return drc.Since(check(c.lost, &c.oldPads), check(c.after, &c.pads))
}

// sortOut returns a copy of the markers that are in a zone, since elsewhere not all shapes were loaded.
// It adds those to count that are around a pad. Each is counted by one tile, though several may see it.
func (c *tileChecker) sortOut(markers []drc.Marker, pads *padSet, window geom.Rect, count *int) (faults, waived []drc.Marker) {
	for i := range markers {
		m := &markers[i]
		if !c.inZone(m) {
			continue
		}
		near := pads.around(m)
		if c.scene.Waivers.Excuse(*m, near) {
			waived = append(waived, *m)
			continue
		}
		faults = append(faults, *m)
		if at, ok := c.firstPlaceAround(m, near); ok && window.Contains(at) && at.X < window.Max.X && at.Y < window.Max.Y {
			*count++
		}
	}
	return faults, waived
}

// firstPlaceAround returns the lowest point of a marker that is around a pad on its layer.
func (c *tileChecker) firstPlaceAround(m *drc.Marker, pads []drc.Shape) (at geom.Point, found bool) {
	for i := range pads {
		corner := pads[i].Box.Grow(c.layers.pitch[pads[i].Layer]).Intersect(m.Box).Min
		if pads[i].Layer == m.Layer && (!found || corner.Y < at.Y || corner.Y == at.Y && corner.X < at.X) {
			at, found = corner, true
		}
	}
	return at, found
}

// A party is what one net has at a marker.
type party struct{ loose, added, staying bool }

// rank is highest where removing wiring is surest to help, and then for new wiring. It is zero if there is none.
func (p party) rank() (rank int) {
	if !p.loose {
		return 0
	}
	if p.added {
		rank++
	}
	if !p.staying {
		rank += 2
	}
	return rank + 1
}

func (c *tileChecker) blame(markers []drc.Marker) []Violation {
	parties, boxes := make([][2]party, len(markers)), make([]geom.Rect, len(markers))
	for i := range markers {
		boxes[i] = markers[i].Box
	}
	index := planar.NewIndex(boxes)
	for k := range c.after {
		s := &c.after[k]
		for i := range index.Touching(s.Box) {
			side := slices.Index(markers[i].Nets[:], s.Net)
			if side >= 0 && slices.Contains(c.layers.needs[markers[i].Layer], s.Layer) {
				p := &parties[i][side]
				p.loose, p.added, p.staying = p.loose || c.loose[k], p.added || c.loose[k] && k >= c.kept, p.staying || !c.loose[k]
			}
		}
	}
	violations := make([]Violation, len(markers))
	for i, m := range markers {
		side := 0
		if parties[i][1].rank() > parties[i][0].rank() {
			side = 1
		}
		violations[i] = Violation{Marker: m, Blame: design.NoNet, Lasting: parties[i][side].staying}
		if parties[i][side].loose {
			violations[i].Blame = int(m.Nets[side])
		}
	}
	return violations
}

// spareCarriers blames no net for a fault that the pads have by themselves, since losing its wiring would not cure it.
func (c *tileChecker) spareCarriers(violations []Violation, window geom.Rect) {
	for i := range violations {
		v := &violations[i]
		if v.Blame == design.NoNet {
			continue
		}
		near := c.pads.around(&v.Marker)
		if !drc.OnPads(v.Marker, near) {
			continue
		}
		for k := range near { // the faults of a bump show only where wiring meets it
			near[k].Fixed, near[k].Body = false, 0
		}
		isSame := func(own drc.Marker) bool { return own.Rule == v.Rule && own.Layer == v.Layer && own.Nets == v.Nets }
		if slices.ContainsFunc(c.checker.Check(near, v.Box.Intersect(window)), isSame) {
			v.Blame, v.Lasting = design.NoNet, true
		}
	}
}
