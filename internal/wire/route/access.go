package route

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// mostPinAccesses bounds the ways into one shape; a larger one is entered on its middle lines.
const mostPinAccesses = 64

// An access is a point on the metal of a tree, and a node from which a straight wire leads there.
type access struct {
	node
	at geom.Point
}

// A landing is metal of an item on which a path can end.
type landing struct {
	item  int32
	shape int32
	level int
	spine geom.Rect // the centre line of a wire, the origin of a via, or the box of anything else
}

// landings appends those of some items, on the levels of the search.
func (s *searcher) landings(list []landing, items []int32) []landing {
	for _, id := range items {
		it := &s.items[id]
		for k := it.shapes.first; k < it.shapes.end; k++ {
			layer := s.shapes[k].Layer
			if level := s.levelOf[layer]; s.isLevel[layer] && s.low <= level && level <= s.high {
				spine := s.shapes[k].Box
				if it.kind == wireItem || it.kind == viaItem && spine.Contains(it.from) {
					spine = between(it.from, it.to)
				}
				if spine = spine.Intersect(s.drawable); !spine.Empty() {
					list = append(list, landing{id, k, level, spine})
				}
			}
		}
	}
	return list
}

// centre returns the point of a landing that a wire should aim for.
func (s *searcher) centre(l *landing) geom.Point {
	if it := &s.items[l.item]; it.kind == wireItem {
		return it.pointAt(snapDown(it.project(s.box.Center()), s.Grid))
	} else if it.kind == viaItem && l.spine.Contains(it.from) {
		return it.from
	}
	c := s.shapes[l.shape].Box.Center()
	return geom.Point{X: snapDown(c.X, s.Grid), Y: snapDown(c.Y, s.Grid)}
}

// addLinesThrough makes sure that a grid of tracks has nodes on a landing.
func (s *searcher) addLinesThrough(l *landing) {
	points := [...]geom.Point{s.centre(l), s.centre(l)}
	if it := &s.items[l.item]; it.kind == wireItem {
		points = [...]geom.Point{it.from, it.to}
	}
	for i, p := range points {
		if i == 0 || p != points[0] {
			s.addLine(xAxis, p.X, l.level)
			s.addLine(yAxis, p.Y, l.level)
		}
	}
}

// accesses appends the ways into a landing.
func (s *searcher) accesses(list []access, l *landing) []access {
	switch it := &s.items[l.item]; {
	case it.kind == wireItem && isOctilinear(it.from, it.to):
		return s.wireAccesses(list, it, l.level)
	case l.spine.Min == l.spine.Max:
		return s.pointAccesses(list, l.spine.Min, l.level)
	}
	return s.pinAccesses(list, l)
}

// wireAccesses takes each point at which a line of the grid crosses a wire.
func (s *searcher) wireAccesses(list []access, wire *item, level int) []access {
	step, within := heading(wire.from, wire.to), between(wire.from, wire.to).Intersect(s.box)
	if step == (geom.Point{}) {
		return s.pointAccesses(list, wire.from, level)
	}
	for a := range axis(2) {
		if a.of(step) == 0 || within.Empty() {
			continue
		}
		lines := s.grid[a]
		for i, _ := search(lines, a.of(within.Min)); i < len(lines) && lines[i].at <= a.of(within.Max); i++ {
			if lines[i].nodes&s.bit(level) != 0 {
				list = s.lineAccesses(list, a, i, wire.pointAt(abs(lines[i].at-a.of(wire.from))), level)
			}
		}
	}
	return list
}

func (s *searcher) pointAccesses(list []access, p geom.Point, level int) []access {
	for a := range axis(2) {
		if i, found := search(s.grid[a], a.of(p)); found && s.grid[a][i].nodes&s.bit(level) != 0 {
			return s.lineAccesses(list, a, i, p, level)
		}
	}
	return list
}

// lineAccesses takes the node at a point of a line, or else those on either side of it.
func (s *searcher) lineAccesses(list []access, a axis, index int, p geom.Point, level int) []access {
	cross := a.other()
	k, found := search(s.grid[cross], cross.of(p))
	n := node{level: int32(level)}
	if n.index[a], n.index[cross] = int32(index), int32(k); found && s.exists(n) {
		return append(list, access{n, p})
	}
	if l := &s.levels[level]; l.oneWay && l.along != cross || !s.box.Contains(p) {
		return list
	}
	if below, ok := s.step(n, cross, -1); ok {
		list = append(list, access{below, p})
	}
	n.index[cross]--
	if above, ok := s.step(n, cross, 1); ok {
		list = append(list, access{above, p})
	}
	return list
}

// pinAccesses takes the nodes at which the end of a wire lies inside a shape.
func (s *searcher) pinAccesses(list []access, l *landing) []access {
	metal, centre, reach := s.shapes[l.shape].Shape.Shape.Shape, s.centre(l), half(s.rules[l.level].width)
	var first, end [2]int
	for a := range axis(2) {
		inner := a.span(metal.Box).grow(-reach).union(span{a.of(centre), a.of(centre)})
		if s.levels[l.level].RectOnly && a.span(metal.Box).length() < 4*reach {
			inner = span{a.of(centre), a.of(centre)} // the landing of a via, which is made for its origin
		}
		first[a], _ = search(s.grid[a], inner.lo)
		end[a], _ = search(s.grid[a], inner.hi+1)
	}
	start, few := len(list), (end[0]-first[0])*(end[1]-first[1]) <= mostPinAccesses
	for i := first[xAxis]; i < end[xAxis]; i++ {
		for k := first[yAxis]; k < end[yAxis]; k++ {
			n := node{[2]int32{int32(i), int32(k)}, int32(l.level)}
			p := s.grid.point(n)
			onMiddle := p.X == centre.X || p.Y == centre.Y || 2*i+1 >= first[0]+end[0] && 2*i+1 <= first[0]+end[0]+1 ||
				2*k+1 >= first[1]+end[1] && 2*k+1 <= first[1]+end[1]+1
			if (few || onMiddle) && s.exists(n) && (metal.Poly == nil || planar.Inside(dot(p).Grow(reach), metal)) {
				list = append(list, access{n, p})
			}
		}
	}
	if len(list) == start && planar.Contains(metal, centre) {
		return s.pointAccesses(list, centre, l.level)
	}
	return list
}
