package route

import (
	"slices"

	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/edit"
	"github.com/padsnap/padsnap/internal/wire/route/pads"
	"github.com/padsnap/padsnap/internal/wire/route/window"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// swapUnits is how far from a failure a terminal may be for its site to matter.
const swapUnits = 16

// A swapper gives other sites, at no cost in movement, to the terminals at which tasks have failed.
type swapper struct {
	scene   *scene.Scene
	pads    *pads.Table
	log     *edit.Log
	backlog *backlog
	made    map[[2]int]bool // the pairs that have swapped
}

func (s *swapper) swapSites() {
	var longest int64
	for t := range s.scene.Terminals {
		longest = max(longest, s.scene.Terminals[t].From.Dist(s.pads.Sites[t]))
	}
	s.backlog.reindex()
	swapped := map[int]bool{}
	for i := range len(s.backlog.tasks) {
		a := s.terminalInTrouble(&s.backlog.tasks[i])
		if a == scene.None || swapped[a] {
			continue
		}
		if b := s.partnerFor(a, longest, swapped); b != scene.None {
			swapped[a], swapped[b] = true, true
			s.swap(a, b)
		}
	}
	s.backlog.dropDone()
	s.pads.Reindex()
}

// terminalInTrouble returns the moved terminal of a failed task's nets that is nearest to it, if any is near.
func (s *swapper) terminalInTrouble(t *task) int {
	best, nearest := scene.None, swapUnits*s.pads.Scale.Unit
	for _, o := range t.opens {
		for _, terminal := range s.scene.TerminalsOf(int(o.net)) {
			d := axial.Gap(t.box, s.pads.Box(terminal, s.pads.Sites[terminal]))
			if s.pads.Changes(int(terminal)) && d < nearest {
				best, nearest = int(terminal), d
			}
		}
	}
	return best
}

// partnerFor returns the terminal of another net whose site is the nearest that one may swap for.
func (s *swapper) partnerFor(a int, longest int64, swapped map[int]bool) int {
	from, sites, best := s.scene.Terminals[a].From, s.pads.Sites, scene.None
	isNoUse := func(net int32) bool { return slices.Contains(s.scene.NetsOf(a), net) || s.log.IsUnrouted(net) }
	for b := range s.pads.Near(axial.Dot(from).Grow(longest)) {
		if b == a || swapped[b] || s.made[pairOf(a, b)] {
			continue
		}
		if !s.scene.MaySwap(a, b, sites[a], sites[b]) || !s.pads.MaySwap(a, b) || slices.ContainsFunc(s.scene.NetsOf(b), isNoUse) {
			continue
		}
		if best == scene.None || from.Dist(sites[b]) < from.Dist(sites[best]) {
			best = b
		}
	}
	return best
}

func pairOf(a, b int) [2]int { return [2]int{min(a, b), max(a, b)} }

// swap makes one task of the two moves and of all that waits at the two sites.
func (s *swapper) swap(a, b int) {
	both := task{box: s.pads.Box(int32(a), s.pads.Sites[a])}
	for _, terminal := range [...]int{a, b} {
		site := s.pads.Sites[terminal]
		box := s.pads.Box(int32(terminal), site)
		both.box, both.moves = both.box.Union(box), append(both.moves, window.Stand{Terminal: int32(terminal), At: site, Final: true, Landings: s.pads.Landings[terminal]})
		isOwn := func(o open) bool { return slices.Contains(s.scene.NetsOf(terminal), o.net) }
		for _, id := range s.backlog.touching(box) {
			if t := &s.backlog.tasks[id]; !t.done && slices.ContainsFunc(t.opens, isOwn) {
				both.box, both.moves, both.opens = both.box.Union(t.box), append(both.moves, t.moves...), append(both.opens, t.opens...)
				t.done, t.moves, t.opens = true, nil, nil
			}
		}
	}
	s.pads.Swap(s.scene, a, b)
	s.made[pairOf(a, b)] = true
	s.backlog.add(both)
}
