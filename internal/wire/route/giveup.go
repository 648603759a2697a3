package route

import (
	"cmp"
	"maps"
	"slices"

	"github.com/samber/lo"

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

// A culprit is a net that has tasks left.
type culprit struct {
	net      int32
	rivals   []int32
	faults   int // its overlaps with other nets, and its other tasks
	turns    int
	hopeless bool // no room that others leave will help it
	trouble  negotiate.Trouble
}

func (r *router) isOpen(o open) bool { return !o.stuck && !r.isGivenUp(o.net) }

// culprits returns the hopeless nets first, and then those with the most faults.
func (r *router) culprits() []*culprit {
	byNet := map[int32]*culprit{}
	for _, t := range r.backlog.tasks {
		for _, o := range t.opens {
			if !r.isOpen(o) {
				continue
			}
			c := cmp.Or(byNet[o.net], &culprit{net: o.net})
			byNet[o.net], c.rivals = c, append(c.rivals, o.rivals...)
			c.faults, c.turns = c.faults+max(len(o.rivals), 1), c.turns+o.turns
			if !c.hopeless {
				c.trouble, c.hopeless = t.trouble, t.trouble.Cause == negotiate.WalledIn || t.trouble.Cause == negotiate.OutOfLayers
			}
		}
	}
	return slices.SortedFunc(maps.Values(byNet), func(a, b *culprit) int {
		if a.hopeless != b.hopeless {
			return lo.Ternary(a.hopeless, -1, 1)
		}
		return cmp.Or(cmp.Compare(b.faults, a.faults), cmp.Compare(b.turns, a.turns), cmp.Compare(a.net, b.net))
	})
}

// worst returns all hopeless culprits if there are any, and otherwise up to a
// share of them. Of two rivals it takes one, since that may leave room for the other.
func worst(all []*culprit, percent int) []*culprit {
	if len(all) > 0 && all[0].hopeless {
		return lo.Filter(all, func(c *culprit, _ int) bool { return c.hopeless })
	}
	var chosen []*culprit
	spared := map[int32]bool{}
	for _, c := range all {
		if spared[c.net] || 100*len(chosen) >= percent*len(all) {
			continue
		}
		chosen = append(chosen, c)
		for _, rival := range c.rivals {
			spared[rival] = true
		}
	}
	return chosen
}

// giveUpWorst gives up a share of the nets that have tasks left, and drops
// the tasks that no wire is to blame for. It reports whether any net was left.
func (r *router) giveUpWorst(percent int) bool {
	chosen := worst(r.culprits(), percent)
	for _, c := range chosen {
		r.giveUp(c.net, c.trouble)
	}
	r.backlog.drop(func(t task) bool { return len(t.moves) == 0 && !slices.ContainsFunc(t.opens, r.isOpen) })
	for _, c := range chosen {
		if r.log.IsUnrouted(c.net) {
			r.addLonePads(c.net)
		}
	}
	return len(chosen) > 0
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
