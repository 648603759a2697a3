package planar

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
)

// A Heading is the way that an edge runs. Each is a left turn from the one before.
type Heading uint8

// The headings. Metal lies to the left of an edge, so a bottom edge runs east.
const (
	East Heading = iota
	North
	West
	South
)

// Left returns the heading after a left turn.
func (h Heading) Left() Heading { return (h + 1) & 3 }

// Right returns the heading after a right turn. From an edge it points away from the metal.
func (h Heading) Right() Heading { return (h + 3) & 3 }

// Back returns the opposite heading.
func (h Heading) Back() Heading { return (h + 2) & 3 }

// Step returns the offset of a move by d.
func (h Heading) Step(d int64) geom.Point {
	if h >= West {
		d = -d
	}
	if h&1 == 0 {
		return geom.Point{X: d}
	}
	return geom.Point{Y: d}
}

// Of returns how far an offset leads along the heading.
func (h Heading) Of(offset geom.Point) int64 {
	d := offset.X
	if h&1 != 0 {
		d = offset.Y
	}
	if h >= West {
		return -d
	}
	return d
}

// An Edge is one side of a rectilinear polygon, from corner to corner.
type Edge struct {
	From, To   geom.Point
	Prev, Next int32 // its neighbours in the list that holds it
	Heading    Heading
}

// Length returns the length of e.
func (e *Edge) Length() int64 { return e.From.Dist(e.To) }

// Box returns e as a rectangle without area.
func (e *Edge) Box() geom.Rect { return geom.R(e.From.X, e.From.Y, e.To.X, e.To.Y) }

// AppendRectEdges appends the outline of a rectangle.
func AppendRectEdges(list []Edge, r geom.Rect) []Edge {
	first, at := int32(len(list)), corners(r)
	for i := range int32(4) {
		list = append(list, Edge{at[i], at[(i+1)&3], first + (i+3)&3, first + (i+1)&3, Heading(i)})
	}
	return list
}

// A span is a range of x. Where it stands for a rectangle that a sweep is within, that began at bottom.
type span struct{ left, right, bottom int64 }

// A Merger finds the union of rectangles, and keeps its buffers between calls.
// It sweeps upwards through the slabs between their bottoms and tops.
type Merger struct {
	levels          []int64
	waiting, active []geom.Rect
	below, above    []span // the union, in the slabs that meet at the sweep line
	open, stillOpen []span // the rectangles that cannot be widened, and may yet grow upwards
	ends            []edgeEnd
}

// sweep calls visit at each level, with below and above set.
func (m *Merger) sweep(boxes []geom.Rect, visit func(y int64)) {
	m.levels, m.active, m.above = m.levels[:0], m.active[:0], m.above[:0]
	for _, box := range boxes {
		m.levels = append(m.levels, box.Min.Y, box.Max.Y)
	}
	slices.Sort(m.levels)
	m.waiting = append(m.waiting[:0], boxes...)
	slices.SortFunc(m.waiting, func(a, b geom.Rect) int { return cmp.Or(cmp.Compare(a.Min.Y, b.Min.Y), cmp.Compare(a.Min.X, b.Min.X)) })
	waiting := m.waiting
	for _, y := range slices.Compact(m.levels) {
		waiting = m.advance(waiting, y)
		m.below, m.above = m.above, m.below[:0]
		for _, r := range m.active {
			if last := len(m.above) - 1; last >= 0 && r.Min.X <= m.above[last].right {
				m.above[last].right = max(m.above[last].right, r.Max.X)
			} else {
				m.above = append(m.above, span{r.Min.X, r.Max.X, y})
			}
		}
		visit(y)
	}
}

// AppendMaximal appends the maximal rectangles of the union of boxes: those that
// lie in it and cannot grow. It returns the area of the union too. Each box has an area.
func (m *Merger) AppendMaximal(list, boxes []geom.Rect) (_ []geom.Rect, area int64) {
	m.open = m.open[:0]
	m.sweep(boxes, func(y int64) {
		for _, s := range m.below {
			area = min(area+Area(geom.R(s.left, s.bottom, s.right, y)), MaxArea)
		}
		m.stillOpen = append(m.stillOpen[:0], m.above...)
		for _, r := range m.open {
			if !m.carry(r) {
				list = append(list, geom.R(r.left, r.bottom, r.right, y))
			}
		}
		// Of the rectangles with one range of x, only the one that began lowest can be maximal.
		slices.SortFunc(m.stillOpen, func(a, b span) int {
			return cmp.Or(cmp.Compare(a.left, b.left), cmp.Compare(a.right, b.right), cmp.Compare(a.bottom, b.bottom))
		})
		m.open, m.stillOpen = slices.CompactFunc(m.stillOpen, func(a, b span) bool { return a.left == b.left && a.right == b.right }), m.open
	})
	return list, area
}

// carry keeps open those parts of r that go on above the sweep line, and reports whether all of it does.
func (m *Merger) carry(r span) (whole bool) {
	first, _ := slices.BinarySearchFunc(m.above, r.left+1, func(s span, x int64) int { return cmp.Compare(s.right, x) })
	for _, s := range m.above[first:] {
		if s.left >= r.right {
			break
		}
		part := span{max(r.left, s.left), min(r.right, s.right), r.bottom}
		m.stillOpen, whole = append(m.stillOpen, part), part == r
	}
	return whole
}

// An edgeEnd is where a horizontal edge meets a vertical one.
type edgeEnd struct {
	at      geom.Point
	edge    int32
	heading Heading
	arrives bool
}

// AppendEdges appends the outline of the union of boxes, holes included.
// Where two corners touch, both count as convex.
func (m *Merger) AppendEdges(list []Edge, boxes []geom.Rect) []Edge {
	first := len(list)
	m.sweep(boxes, func(y int64) {
		list = appendUncovered(list, m.above, m.below, y, East)
		list = appendUncovered(list, m.below, m.above, y, West)
	})
	m.ends = m.ends[:0]
	for i := first; i < len(list); i++ {
		e := &list[i]
		m.ends = append(m.ends, edgeEnd{e.From, int32(i), e.Heading, false}, edgeEnd{e.To, int32(i), e.Heading, true})
	}
	// Up each vertical line, the ends pair off. At one point, the top edge belongs to the lower pair.
	slices.SortFunc(m.ends, func(a, b edgeEnd) int {
		return cmp.Or(cmp.Compare(a.at.X, b.at.X), cmp.Compare(a.at.Y, b.at.Y), cmp.Compare(b.heading, a.heading))
	})
	for i := 0; i < len(m.ends); i += 2 {
		from, to, heading := m.ends[i], m.ends[i+1], North
		if !from.arrives {
			from, to, heading = to, from, South
		}
		list[from.edge].Next, list[to.edge].Prev = int32(len(list)), int32(len(list))
		list = append(list, Edge{from.at, to.at, from.edge, to.edge, heading})
	}
	return list
}

// appendUncovered appends an edge at y for each part of spans that is not in others.
func appendUncovered(list []Edge, spans, others []span, y int64, heading Heading) []Edge {
	add := func(left, right int64) {
		if left >= right {
			return
		}
		if heading == West {
			left, right = right, left
		}
		list = append(list, Edge{From: geom.Point{X: left, Y: y}, To: geom.Point{X: right, Y: y}, Heading: heading})
	}
	for _, s := range spans {
		for len(others) > 0 && others[0].right <= s.left {
			others = others[1:]
		}
		for _, other := range others {
			if other.left >= s.right {
				break
			}
			add(s.left, other.left)
			s.left = other.right
		}
		add(s.left, s.right)
	}
	return list
}

// AppendSlices appends rectangles whose union is a rectilinear polygon.
func (m *Merger) AppendSlices(list []geom.Rect, polygon geom.Shape) []geom.Rect {
	return m.AppendSlicesWithin(list, polygon, polygon.Box)
}

// AppendSlicesWithin is AppendSlices for the part of the polygon that lies in a box.
// Edges outside the box cost little more than a look.
func (m *Merger) AppendSlicesWithin(list []geom.Rect, polygon geom.Shape, box geom.Rect) []geom.Rect {
	m.levels, m.waiting, m.active = m.levels[:0], m.waiting[:0], m.active[:0]
	for e := range edges(polygon) {
		if upright := (edge{box.Clamp(e.from), box.Clamp(e.to)}).box(); upright.Dy() > 0 {
			m.waiting, m.levels = append(m.waiting, upright), append(m.levels, upright.Min.Y, upright.Max.Y)
		}
	}
	slices.Sort(m.levels)
	slices.SortFunc(m.waiting, func(a, b geom.Rect) int { return cmp.Compare(a.Min.Y, b.Min.Y) })
	levels, waiting := slices.Compact(m.levels), m.waiting
	for i := 1; i < len(levels); i++ {
		waiting = m.advance(waiting, levels[i-1])
		for k := 1; k < len(m.active); k += 2 {
			if left, right := m.active[k-1].Min.X, m.active[k].Min.X; left < right {
				list = append(list, geom.R(left, levels[i-1], right, levels[i]))
			}
		}
	}
	return list
}

// advance makes active the boxes that span the slab above y, from left to right, and returns those that start higher.
func (m *Merger) advance(waiting []geom.Rect, y int64) []geom.Rect {
	const few = 8 // so many are inserted faster than all are sorted
	m.active = slices.DeleteFunc(m.active, func(r geom.Rect) bool { return r.Max.Y <= y })
	starting := 0
	for starting < len(waiting) && waiting[starting].Min.Y == y {
		starting++
	}
	if starting > few {
		m.active = append(m.active, waiting[:starting]...)
		slices.SortFunc(m.active, func(a, b geom.Rect) int { return cmp.Compare(a.Min.X, b.Min.X) })
		return waiting[starting:]
	}
	for _, box := range waiting[:starting] {
		at, _ := slices.BinarySearchFunc(m.active, box.Min.X+1, func(r geom.Rect, x int64) int { return cmp.Compare(r.Min.X, x) })
		m.active = slices.Insert(m.active, at, box)
	}
	return waiting[starting:]
}
