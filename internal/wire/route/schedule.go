package route

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// Lengths here are in the router's unit, which is about the pitch of the landing layers.
const (
	tileUnits     = 160  // the tasks of a tile share a window; a larger one loads less twice, but misses the cache and takes more memory
	corridorUnits = 1024 // a task that is wider and taller than this gets a corridor, and not its whole box
)

// schedule gives the open tasks to windows, and returns those in rounds.
// The windows of a round are apart, and so may be worked on at the same time.
func (r *router) schedule(p *pass, passNumber int) (rounds [][][]geom.Rect) {
	windows := r.windows(p, passNumber)
	boxes := make([]geom.Rect, len(windows))
	for i, areas := range windows {
		boxes[i] = areas[0].Union(areas[len(areas)-1]).Grow(r.guard)
	}
	index, roundOf := planar.NewIndex(boxes), make([]int, len(windows))
	for i, areas := range windows {
		var taken []int
		for other := range index.Touching(boxes[i]) {
			if other < i {
				taken = append(taken, roundOf[other])
			}
		}
		for slices.Contains(taken, roundOf[i]) {
			roundOf[i]++
		}
		if roundOf[i] == len(rounds) {
			rounds = append(rounds, nil)
		}
		rounds[roundOf[i]] = append(rounds[roundOf[i]], areas)
	}
	return rounds
}

// windows returns the areas of each: the tasks of a tile or one long task, and a halo.
func (r *router) windows(p *pass, passNumber int) (windows [][]geom.Rect) {
	side, halo := tileUnits*r.unit, p.halo*r.unit
	tiles := map[geom.Point]geom.Rect{}
	for i := range r.tasks {
		switch t := &r.tasks[i]; {
		case narrowSide(t.box) > corridorUnits*r.unit && len(t.moves)+len(t.opens) == 1:
			windows = append(windows, r.corridor(t, halo, axis(passNumber%2)))
		case max(t.box.Dx(), t.box.Dy()) > side:
			windows = append(windows, []geom.Rect{t.box.Grow(halo)})
		default:
			offset := t.box.Center().Sub(r.die.Box.Min)
			tile := geom.Point{X: snapDown(offset.X, side), Y: snapDown(offset.Y, side)}
			if box, known := tiles[tile]; known {
				tiles[tile] = box.Union(t.box)
			} else {
				tiles[tile] = t.box
			}
		}
	}
	keys := make([]geom.Point, 0, len(tiles))
	for tile := range tiles {
		keys = append(keys, tile)
	}
	slices.SortFunc(keys, func(a, b geom.Point) int { return cmp.Or(cmp.Compare(a.Y, b.Y), cmp.Compare(a.X, b.X)) })
	for _, tile := range keys {
		windows = append(windows, []geom.Rect{tiles[tile].Grow(halo)})
	}
	return windows
}

// corridor returns two strips that lead round a corner of a task's box, first along an axis, from
// one of its places to the others. If those are not at two opposite corners, it returns the box.
func (r *router) corridor(t *task, halo int64, first axis) []geom.Rect {
	var places, unchecked []geom.Rect
	for _, m := range t.moves {
		places = append(places, r.terminalBox(m.terminal, m.from), r.terminalBox(m.terminal, r.sites[m.terminal]))
	}
	for _, o := range t.opens {
		for _, end := range o.ends {
			places = append(places, end.box)
		}
		for _, dirty := range o.dirty {
			unchecked = append(unchecked, dirty.box)
		}
	}
	near, distant := places[0], places[len(places)-1]
	for _, place := range slices.Concat(places, unchecked) {
		if gap(place, places[0]) <= gap(place, places[len(places)-1]) {
			near = near.Union(place)
		} else {
			distant = distant.Union(place)
		}
	}
	if near.Union(distant) != t.box || near.Touches(distant) {
		return []geom.Rect{t.box.Grow(halo)}
	}
	corner := first.rect(first.span(distant), first.other().span(near))
	return []geom.Rect{near.Union(corner).Grow(halo), distant.Union(corner).Grow(halo)}
}
