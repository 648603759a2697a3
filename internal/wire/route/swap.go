package route

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// swapUnits is how far from a failure a terminal may be for its site to matter.
const swapUnits = 16

// swapSites gives other sites, at no cost in movement, to the terminals at which tasks have failed.
func (r *router) swapSites() {
	var longest int64
	for t := range r.Terminals {
		longest = max(longest, r.Terminals[t].From.Dist(r.sites[t]))
	}
	r.indexTasks()
	swapped := map[int]bool{}
	for i := range len(r.tasks) {
		a := r.terminalInTrouble(&r.tasks[i])
		if a == scene.None || swapped[a] {
			continue
		}
		if b := r.partnerFor(a, longest, swapped); b != scene.None {
			swapped[a], swapped[b] = true, true
			r.swap(a, b)
		}
	}
	r.tasks = slices.DeleteFunc(r.tasks, func(t task) bool { return t.done })
	r.indexSites()
}

// terminalInTrouble returns the moved terminal of a failed task's nets that is nearest to it, if any is near.
func (r *router) terminalInTrouble(t *task) int {
	best, nearest := scene.None, swapUnits*r.unit
	for _, o := range t.opens {
		for _, terminal := range r.TerminalsOf(int(o.net)) {
			if d := gap(t.box, r.terminalBox(terminal, r.sites[terminal])); r.hasMoved[terminal] && d < nearest {
				best, nearest = int(terminal), d
			}
		}
	}
	return best
}

// partnerFor returns the terminal of another net whose site is the nearest that one may swap for.
func (r *router) partnerFor(a int, longest int64, swapped map[int]bool) int {
	from, best := r.Terminals[a].From, scene.None
	for b := range r.siteIndex.Touching(dot(from).Grow(longest)) {
		if b == a || swapped[b] || r.swappedWith[[2]int{min(a, b), max(a, b)}] || !r.MaySwap(a, b, r.sites[a], r.sites[b]) ||
			slices.ContainsFunc(r.NetsOf(b), func(net int32) bool { return slices.Contains(r.NetsOf(a), net) || r.isUnrouted(net) }) {
			continue
		}
		if best == scene.None || from.Dist(r.sites[b]) < from.Dist(r.sites[best]) {
			best = b
		}
	}
	return best
}

// swap makes one task of the two moves and of all that waits at the two sites.
func (r *router) swap(a, b int) {
	var both task
	for i, terminal := range [...]int{a, b} {
		box := r.terminalBox(int32(terminal), r.sites[terminal])
		if i == 0 {
			both.box = box
		}
		both.box, both.moves = both.box.Union(box), append(both.moves, terminalMove{int32(terminal), r.sites[terminal]})
		for _, t := range r.tasksAt(box, terminal) {
			both.box, both.moves, both.opens = both.box.Union(t.box), append(both.moves, t.moves...), append(both.opens, t.opens...)
			t.done, t.moves, t.opens = true, nil, nil
		}
	}
	r.sites[a], r.sites[b] = r.sites[b], r.sites[a]
	r.swappedWith[[2]int{min(a, b), max(a, b)}] = true
	r.tasks = append(r.tasks, both)
}

// tasksAt returns the open tasks of a terminal's nets that touch a box.
func (r *router) tasksAt(box geom.Rect, terminal int) (found []*task) {
	concerns := func(t *task) bool {
		return !t.done && t.box.Touches(box) &&
			slices.ContainsFunc(t.opens, func(o open) bool { return slices.Contains(r.NetsOf(terminal), o.net) })
	}
	for id := range r.taskIndex.Touching(box) {
		if concerns(&r.tasks[id]) {
			found = append(found, &r.tasks[id])
		}
	}
	for id := r.indexedTasks; id < len(r.tasks); id++ { // those of earlier swaps
		if concerns(&r.tasks[id]) {
			found = append(found, &r.tasks[id])
		}
	}
	return found
}
