package route

import (
	"cmp"
	"maps"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/pads"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// Lengths here are in pads.Scale.Unit, which is about the pitch of the landing layers.
const (
	tileUnits     = 160  // the tasks of a tile share a window; a larger one loads less twice, but misses the cache and takes more memory
	corridorUnits = 1024 // a task that is wider and taller than this gets a corridor, and not its whole box
)

// A scheduler gives the open tasks to windows.
type scheduler struct {
	pads  *pads.Table
	die   geom.Rect
	guard int64 // how far beyond its areas a window loads
}

func newScheduler(st *tech.Stack, table *pads.Table) scheduler {
	var guard int64
	for index, layer := range st.Design.Layers {
		// Twice the reach, since a marker's shapes have neighbours of their own.
		guard = max(guard, 2*st.Rules.Reach(index)+layer.Width)
	}
	return scheduler{table, st.Design.DEF.Die.Box, guard + max(table.Scale.Unit, table.Scale.PadSide)}
}

// rounds returns the windows of a pass. Those of a round are apart, and so may be worked on at the same time.
func (s scheduler) rounds(tasks []task, p *pass, passNumber int) (rounds [][]window.Extent) {
	windows := s.windows(tasks, p.halo*s.pads.Scale.Unit, axial.Axis(passNumber%2))
	boxes := make([]geom.Rect, len(windows))
	for i := range windows {
		boxes[i] = windows[i].Bounds().Grow(s.guard)
	}
	for _, round := range roundsApart(boxes) {
		rounds = append(rounds, lo.Map(round, func(i, _ int) window.Extent { return windows[i] }))
	}
	return rounds
}

// windows returns the areas of each: the tasks of a tile or one long task, and a halo.
func (s scheduler) windows(tasks []task, halo int64, first axial.Axis) (windows []window.Extent) {
	add := func(areas ...geom.Rect) { windows = append(windows, window.Extent{Areas: areas, Guard: s.guard}) }
	unit := s.pads.Scale.Unit
	tiles := map[tile]geom.Rect{}
	for i := range tasks {
		t := &tasks[i]
		if axial.NarrowSide(t.box) > corridorUnits*unit && len(t.moves)+len(t.opens) == 1 {
			add(s.corridor(t, halo, first)...)
			continue
		}
		key := s.tileOf(t.box)
		if _, known := tiles[key]; !known {
			tiles[key] = t.box
		}
		tiles[key] = tiles[key].Union(t.box)
	}
	for _, key := range slices.SortedFunc(maps.Keys(tiles), tile.compare) {
		add(tiles[key].Grow(halo))
	}
	return windows
}

// A tile is a cell of a grid. Long tasks go to grids of longer cells, so that those which lie alike still share a window.
type tile struct{ size, corner geom.Point }

func (s scheduler) tileOf(box geom.Rect) tile {
	fit := func(length, offset int64) (side, corner int64) {
		for side = tileUnits * s.pads.Scale.Unit; side < length; {
			side *= 2
		}
		return side, axial.SnapDown(offset, side)
	}
	var t tile
	offset := box.Center().Sub(s.die.Min)
	t.size.X, t.corner.X = fit(box.Dx(), offset.X)
	t.size.Y, t.corner.Y = fit(box.Dy(), offset.Y)
	return t
}

// compare puts the large tiles first, and those of a size row by row.
func (t tile) compare(u tile) int {
	return cmp.Or(cmp.Compare(u.size.Y, t.size.Y), cmp.Compare(u.size.X, t.size.X), cmp.Compare(t.corner.Y, u.corner.Y), cmp.Compare(t.corner.X, u.corner.X))
}

// corridor returns two strips that lead round a corner of a task's box, first along an axis, from
// one of its places to the others. If those are not at two opposite corners, it returns the box.
func (s scheduler) corridor(t *task, halo int64, first axial.Axis) []geom.Rect {
	var places, unchecked []geom.Rect
	for _, m := range t.moves {
		places = append(places, s.pads.Box(m.Terminal, m.At), s.pads.Box(m.Terminal, s.pads.Sites[m.Terminal]))
	}
	for _, o := range t.opens {
		for _, end := range o.ends {
			places = append(places, end.Box)
		}
		for _, dirty := range o.dirty {
			unchecked = append(unchecked, dirty.Box)
		}
	}
	near, distant := places[0], places[len(places)-1]
	for _, place := range slices.Concat(places, unchecked) {
		if axial.Gap(place, places[0]) <= axial.Gap(place, places[len(places)-1]) {
			near = near.Union(place)
		} else {
			distant = distant.Union(place)
		}
	}
	if near.Union(distant) != t.box || near.Touches(distant) {
		return []geom.Rect{t.box.Grow(halo)}
	}
	corner := first.Rect(first.Span(distant), first.Other().Span(near))
	return []geom.Rect{near.Union(corner).Grow(halo), distant.Union(corner).Grow(halo)}
}

// holds reports whether a task lies within a window with room to work around it.
func (s scheduler) holds(e *window.Extent, t *task, p *pass) bool {
	halo := p.halo * s.pads.Scale.Unit
	if len(e.Areas) > 1 {
		return t.box.Grow(halo) == e.Bounds()
	}
	return e.Covers(t.box.Grow(halo / 2).Intersect(s.die.Union(t.box)))
}

// roundsApart deals some boxes into rounds, in none of which two of them touch.
func roundsApart(boxes []geom.Rect) (rounds [][]int) {
	index, roundOf := planar.NewIndex(boxes), make([]int, len(boxes))
	takenBy := make([]int, len(boxes)+1) // by round, one more than the last box that has a neighbour in it
	for i := range boxes {
		for other := range index.Touching(boxes[i]) {
			if other < i {
				takenBy[roundOf[other]] = i + 1
			}
		}
		for takenBy[roundOf[i]] == i+1 {
			roundOf[i]++
		}
		if roundOf[i] == len(rounds) {
			rounds = append(rounds, nil)
		}
		rounds[roundOf[i]] = append(rounds[roundOf[i]], i)
	}
	return rounds
}
