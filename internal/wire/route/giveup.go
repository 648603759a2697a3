package route

import (
	"cmp"
	"maps"
	"slices"

	"github.com/padsnap/padsnap/internal/wire/route/negotiate"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// giveUp unroutes a net. A supply cannot lose its wiring, and so keeps the joins that were made.
func (r *router) giveUp(net int32, why negotiate.Trouble) {
	if r.isGivenUp(net) {
		return
	}
	r.failures[net] = why
	if !r.scene.Nets[net].Supply {
		r.log.Unroute(net)
	}
}

func (r *router) isGivenUp(net int32) bool {
	_, failed := r.failures[net]
	return failed
}

// giveUpWorst gives up a third of the nets that have tasks left, those with the most first.
// It reports whether there were any.
func (r *router) giveUpWorst() bool {
	tasks := r.backlog.tasks
	isOpen := func(o open) bool { return !o.stuck && !r.isGivenUp(o.net) }
	counts, troubles := map[int32]int{}, map[int32]negotiate.Trouble{}
	for _, t := range tasks {
		for _, o := range t.opens {
			if !isOpen(o) {
				continue
			}
			counts[o.net], troubles[o.net] = counts[o.net]+1, t.trouble
			if t.trouble.Cause != negotiate.Crowded { // no room that others leave will help it
				counts[o.net] += len(tasks)
			}
		}
	}
	nets := slices.SortedFunc(maps.Keys(counts), func(a, b int32) int { return cmp.Or(counts[b]-counts[a], int(a-b)) })
	worst := (len(nets) + 2) / 3
	for worst < len(nets) && counts[nets[worst]] > len(tasks) {
		worst++
	}
	for _, net := range nets[:worst] {
		r.giveUp(net, troubles[net])
	}
	r.backlog.drop(func(t task) bool { return len(t.moves) == 0 && !slices.ContainsFunc(t.opens, isOpen) })
	for _, net := range nets[:worst] {
		if r.log.IsUnrouted(net) {
			r.addLonePads(net)
		}
	}
	return worst > 0
}

// addLonePads asks for a look at the pads of a net that was given up, which still have to keep the rules.
func (r *router) addLonePads(net int32) {
	for _, terminal := range r.scene.TerminalsOf(int(net)) {
		for _, s := range r.scene.AppendFinalTerminal(nil, int(terminal), r.pads.Sites[terminal]) {
			if r.stack.IsLevel(s.Layer) {
				at := []window.Spot{{Layer: s.Layer, Box: s.Box}}
				r.backlog.add(task{box: s.Box, opens: []open{{net: net, ends: at, dirty: at}}})
			}
		}
	}
}

func (r *router) failed() (failures []Failure) {
	for _, net := range slices.Sorted(maps.Keys(r.failures)) {
		why := r.failures[net]
		failures = append(failures, Failure{int(net), why.String(), why.Layer, why.At})
	}
	return failures
}
