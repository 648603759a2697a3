package route

import (
	"cmp"
	"maps"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

func newRouter(s *scene.Scene, options Options) *router {
	r := &router{
		stack: newStack(s, options.Allowed), Options: options, viaIndex: map[*design.Via]int32{},
		edits: make(edits, len(s.Nets)), swappedWith: map[[2]int]bool{}, failures: map[int32]trouble{},
	}
	for i, via := range s.Vias {
		r.viaIndex[via] = int32(i)
	}
	r.hasUnseenPin = make([]bool, len(s.Nets))
	for net := range r.hasUnseenPin {
		pin, unknown := s.UnknownPin(net)
		r.hasUnseenPin[net] = unknown && pin.MacroUndefined
	}
	r.measureTerminals()
	r.indexSites()
	for layer := range s.Layers {
		r.usualKeep = append(r.usualKeep, r.keepOf(&drc.Shape{Shape: design.Shape{Layer: layer}}))
		// Twice the reach, since a marker's shapes have neighbours of their own.
		r.guard = max(r.guard, 2*s.Rules.Reach(layer)+s.Layers[layer].Width)
	}
	r.guard += max(r.unit, r.padSide)
	for range s.Threads {
		r.workers = append(r.workers, r.newWindow())
	}
	return r
}

// measureTerminals takes the scale of the work from the terminals that move.
func (r *router) measureTerminals() {
	n := len(r.Terminals)
	r.sites, r.hasMoved, r.extents = make([]geom.Point, n), make([]bool, n), make([]geom.Rect, n)
	r.padLevels, r.unit = [2]int{len(r.levels) - 1, 0}, 1
	var shapes []design.Shape
	for i := range r.Terminals {
		if r.sites[i], r.hasMoved[i] = r.Terminals[i].To, r.Terminals[i].Moves(); !r.hasMoved[i] {
			continue
		}
		shapes = r.AppendTerminal(shapes[:0], i, geom.Point{})
		for _, s := range shapes {
			level := r.levelOf[s.Layer]
			r.extents[i], r.padLevels = r.extents[i].Union(s.Box), [2]int{min(r.padLevels[0], level), max(r.padLevels[1], level)}
			r.unit, r.padSide = max(r.unit, r.levels[level].pitch), max(r.padSide, narrowSide(s.Box))
		}
	}
	r.padLevels[0] = min(r.padLevels[0], r.padLevels[1])
	r.unit = max(r.unit, r.padSide/padPitches)
}

func (r *router) terminalBox(terminal int32, at geom.Point) geom.Rect {
	return r.extents[terminal].Add(at)
}

func (r *router) indexSites() {
	boxes := make([]geom.Rect, len(r.Terminals))
	for i := range boxes {
		if boxes[i] = r.terminalBox(int32(i), r.sites[i]); !r.hasMoved[i] {
			boxes[i] = geom.Rect{Min: geom.Point{X: 1}} // empty: the walker finds it where it is
		}
	}
	r.siteIndex = planar.NewIndex(boxes)
}

// addMoves makes a task of each terminal that moves, and gives up the nets that no wire could reach there.
func (r *router) addMoves() {
	var part design.Object
	for i := range r.Terminals {
		if !r.hasMoved[i] {
			continue
		}
		terminal, from := int32(i), r.Terminals[i].From
		r.EachPart(i, r.sites[i], &part, r.checkTracks)
		r.tasks = append(r.tasks, task{
			box: r.terminalBox(terminal, from).Union(r.terminalBox(terminal, r.sites[i])), moves: []terminalMove{{terminal, from}},
		})
	}
}

// checkTracks gives up a wired net whose landing is no wider than a wire, and off the tracks that its layer demands.
func (r *router) checkTracks(o *design.Object) {
	if o.Net == noNet || !slices.ContainsFunc(r.Nets[o.Net].Entries, hasWiring) {
		return
	}
	for _, s := range o.Shapes {
		l := r.level(s.Layer)
		if r.isLevel[s.Layer] && l.OnTrackOnly && l.along.other().span(s.Box).length() <= l.source.Width && !l.onTrack(s.Box.Center()) {
			r.giveUp(int32(o.Net), trouble{offTrack, s.Layer, s.Box.Center()})
		}
	}
}

// giveUp unroutes a net. A supply cannot lose its wiring, and so keeps the joins that were made.
func (r *router) giveUp(net int32, why trouble) {
	if r.isGivenUp(net) {
		return
	}
	if r.failures[net] = why; !r.Nets[net].Supply {
		r.edits[net] = &netEdit{unrouted: true}
	}
}

func (r *router) isGivenUp(net int32) bool {
	_, failed := r.failures[net]
	return failed
}

func (r *router) isUnrouted(net int32) bool { return r.edits[net] != nil && r.edits[net].unrouted }

// giveUpWorst gives up a third of the nets that have tasks left, those with the most first.
// It reports whether there were any.
func (r *router) giveUpWorst() bool {
	counts, troubles := map[int32]int{}, map[int32]trouble{}
	for _, t := range r.tasks {
		for _, o := range t.opens {
			if !o.stuck && !r.isGivenUp(o.net) {
				counts[o.net], troubles[o.net] = counts[o.net]+1, t.trouble
				if t.trouble.cause != crowded { // no room that others leave will help it
					counts[o.net] += len(r.tasks)
				}
			}
		}
	}
	nets := slices.SortedFunc(maps.Keys(counts), func(a, b int32) int { return cmp.Or(counts[b]-counts[a], int(a-b)) })
	worst := (len(nets) + 2) / 3
	for worst < len(nets) && counts[nets[worst]] > len(r.tasks) {
		worst++
	}
	for _, net := range nets[:worst] {
		r.giveUp(net, troubles[net])
	}
	r.tasks = slices.DeleteFunc(r.tasks, func(t task) bool {
		return len(t.moves) == 0 && !slices.ContainsFunc(t.opens, func(o open) bool { return !o.stuck && !r.isGivenUp(o.net) })
	})
	for _, net := range nets[:worst] {
		if r.isUnrouted(net) {
			r.addLonePads(net)
		}
	}
	return worst > 0
}

// addLonePads asks for a look at the pads of a net that was given up, which still have to keep the rules.
func (r *router) addLonePads(net int32) {
	for _, terminal := range r.TerminalsOf(int(net)) {
		for _, s := range r.AppendTerminal(nil, int(terminal), r.sites[terminal]) {
			if r.isLevel[s.Layer] {
				at := []spot{{s.Layer, s.Box}}
				r.tasks = append(r.tasks, task{box: s.Box, opens: []open{{net: net, ends: at, dirty: at}}})
			}
		}
	}
}

func (r *router) failed() (failures []Failure) {
	for _, net := range slices.Sorted(maps.Keys(r.failures)) {
		why := r.failures[net]
		failures = append(failures, Failure{int(net), string(why.cause), why.layer, why.at})
	}
	return failures
}
