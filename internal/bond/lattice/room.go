package lattice

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
)

// mostRoomWork bounds the rows and rectangles that one search for an origin looks at, to about a second.
const mostRoomWork = 1 << 24

// A Room is the places that are inside a window, and in no forbidden rectangle.
type Room struct {
	Window    geom.Rect
	Forbidden []geom.Rect
}

// Origins yields lattices of the pitch of l that have at least need sites in the room, the nearest rows first.
// They are whole steps of grid away from l. Unless its work runs out, it yields one if there is any.
//
// The count changes only where a row or a column passes an edge. So it tries each height at which a row lies
// just beside an edge, and there counts the sites for all shifts in x at once.
func (r Room) Origins(l Lattice, grid, need int64) iter.Seq[Lattice] {
	return func(yield func(Lattice) bool) {
		c := newRoomCounter(r, l, grid)
		if c.window.Empty() {
			return
		}
		for _, y := range c.heights() {
			x, found := c.nearestShift(y, need)
			if c.work > mostRoomWork {
				return
			}
			moved := l
			moved.Origin = l.Origin.Add(geom.Point{X: x * grid, Y: y * grid})
			if found && !yield(moved.Normalized()) {
				return
			}
		}
	}
}

// A roomCounter measures in steps of the grid, from the origin of a lattice.
type roomCounter struct {
	window    geom.Rect
	forbidden []geom.Rect // by their lower edge
	pitch     geom.Point
	stagger   bool
	work      int

	always  int64         // the sites that every shift has
	changes map[int64]int // by shift: how many more sites it has than the one before
}

func newRoomCounter(r Room, l Lattice, grid int64) *roomCounter {
	inSteps := func(box geom.Rect, _ int) geom.Rect {
		low, high := box.Min.Sub(l.Origin), box.Max.Sub(l.Origin)
		return geom.Rect{
			Min: geom.Point{X: geom.CeilDiv(low.X, grid), Y: geom.CeilDiv(low.Y, grid)},
			Max: geom.Point{X: geom.FloorDiv(high.X, grid), Y: geom.FloorDiv(high.Y, grid)},
		}
	}
	c := &roomCounter{
		window: inSteps(r.Window, 0), forbidden: slices.DeleteFunc(lo.Map(r.Forbidden, inSteps), geom.Rect.Empty),
		pitch: geom.Point{X: l.Pitch.X / grid, Y: l.Pitch.Y / grid}, stagger: l.Stagger, changes: map[int64]int{},
	}
	slices.SortFunc(c.forbidden, func(a, b geom.Rect) int { return cmp.Compare(a.Min.Y, b.Min.Y) })
	return c
}

// around returns the shift of least size that equals a given one, for lines that are step apart.
func around(shift, step int64) int64 { return mod(shift+step/2, step) - step/2 }

func bySize(a, b int64) int { return cmp.Or(cmp.Compare(max(a, -a), max(b, -b)), cmp.Compare(a, b)) }

// heights returns the shifts in y that are worth a try, the least first.
func (c *roomCounter) heights() []int64 {
	heights := []int64{0, c.window.Min.Y, c.window.Max.Y}
	for _, box := range c.forbidden {
		heights = append(heights, box.Min.Y-1, box.Max.Y+1)
	}
	for i := range heights {
		heights[i] = around(heights[i], c.pitch.Y)
	}
	slices.SortFunc(heights, bySize)
	return slices.Compact(heights)
}

// nearestShift returns the least shift in x that has need sites, given that in y.
func (c *roomCounter) nearestShift(y, need int64) (nearest int64, found bool) {
	c.countRows(y)
	starts, count := slices.Sorted(maps.Keys(c.changes)), c.always
	for i, start := range starts {
		count += int64(c.changes[start])
		if count < need || start == c.pitch.X {
			continue
		}
		end := lo.NthOr(starts, i+1, c.pitch.X) - 1
		for _, x := range [...]int64{around(start, c.pitch.X), around(end, c.pitch.X)} {
			if !found || bySize(x, nearest) < 0 {
				nearest, found = x, true
			}
		}
	}
	return nearest, found
}

func (c *roomCounter) countRows(shift int64) {
	clear(c.changes)
	c.always, c.changes[0] = 0, 0
	var crossed []geom.Rect
	waiting := c.forbidden
	c.work += len(waiting)
	for y := c.window.Min.Y + mod(shift-c.window.Min.Y, c.pitch.Y); y <= c.window.Max.Y && c.work <= mostRoomWork; y += c.pitch.Y {
		for len(waiting) > 0 && waiting[0].Min.Y <= y {
			crossed, waiting = append(crossed, waiting[0]), waiting[1:]
		}
		crossed = slices.DeleteFunc(crossed, func(box geom.Rect) bool { return box.Max.Y < y })
		slices.SortFunc(crossed, func(a, b geom.Rect) int { return cmp.Compare(a.Min.X, b.Min.X) })
		var half int64
		if c.stagger && mod(y-shift, 2*c.pitch.Y) != 0 {
			half = c.pitch.X / 2
		}
		free := c.window.Min.X
		for _, box := range crossed {
			c.countStretch(free-half, min(box.Min.X-1, c.window.Max.X)-half)
			free = max(free, box.Max.X+1)
		}
		c.countStretch(free-half, c.window.Max.X-half)
		c.work += 1 + len(crossed)
	}
}

// countStretch counts the sites of a row from low to high, under every shift in x.
func (c *roomCounter) countStretch(low, high int64) {
	length := high - low + 1
	if length <= 0 {
		return
	}
	c.always += length / c.pitch.X
	start := mod(low, c.pitch.X)
	end := start + length%c.pitch.X
	if end > c.pitch.X { // the shifts with one more site wrap around
		c.changes[0]++
		end -= c.pitch.X
	}
	c.changes[start]++
	c.changes[end]--
}
