package route

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/internal/db/timing"
	"github.com/padsnap/padsnap/internal/wire/route/edit"
	"github.com/padsnap/padsnap/internal/wire/route/maze"
	"github.com/padsnap/padsnap/internal/wire/route/negotiate"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// Lengths here are in pads.Scale.Unit.
const (
	branchReach = 32 // how far beyond the cut wire its branch is routed anew
	branchHalo  = 8
	mostTrials  = 16 // for one net

	// The input's own wires are tried too, if they are so long and their net is so heavy.
	// What that gains makes up for the nets that cannot get back their length.
	leastOldWire   = 4
	leastOldWeight = timing.MaxWeight / 8
)

var shortening = negotiate.Limits{Turns: 3, Settles: true, Effort: maze.Effort{Margins: []int64{8, 24}, States: 20_000}}

// A shortener routes the branches of a late net anew, one by one, and keeps what makes the weighted length less.
type shortener struct {
	net    int32
	budget timing.Budget
	unit   int64
	trials int
	tried  []window.Spot // the wires that earlier trials have cut or drawn
}

// shorteners returns one for each late net that repair has changed, the heaviest first.
func (r *router) shorteners() (list []improver) {
	budget := r.options.Timing
	var nets []int32
	for i := range budget {
		net := int32(i)
		if budget[i].Late && r.log.IsEdited(net) && !r.isGivenUp(net) && !r.scene.Nets[i].Supply && !r.scene.Protected(i) {
			nets = append(nets, net)
		}
	}
	slices.SortStableFunc(nets, func(a, b int32) int { return cmp.Compare(budget[b].Weight, budget[a].Weight) })
	for _, net := range nets {
		list = append(list, &shortener{net: net, budget: budget, unit: r.pads.Scale.Unit})
	}
	return list
}

// next takes the longest wire that no trial has met, and first those that repair has drawn.
func (s *shortener) next(v *netView) (trial, bool) {
	wires := v.wires(s.net)
	if len(wires) == 0 || s.trials == mostTrials {
		return trial{}, false
	}
	bounds := wires[0].Spine()
	for i := range wires {
		bounds = bounds.Union(wires[i].Spine())
	}
	wires = slices.DeleteFunc(wires, s.passesOver)
	if len(wires) == 0 {
		return trial{}, false
	}
	if slices.ContainsFunc(wires, func(w netWire) bool { return w.added }) {
		wires = slices.DeleteFunc(wires, func(w netWire) bool { return !w.added })
	}
	best := slices.MaxFunc(wires, func(a, b netWire) int { return cmp.Compare(a.Length(), b.Length()) })
	s.trials, s.tried = s.trials+1, append(s.tried, window.Spot{Layer: int(best.Layer), Box: best.Spine()})
	area := bounds.Intersect(best.Spine().Grow(branchReach * s.unit)).Grow(branchHalo * s.unit)
	return trial{net: s.net, cut: window.Spot{Layer: int(best.Layer), Box: best.Spine()}, prunes: true, area: area, limits: shortening}, true
}

// passesOver reports whether a wire promises too little, or has had its trial.
func (s *shortener) passesOver(w netWire) bool {
	if w.Length() < s.unit || !w.added && (w.Length() < leastOldWire*s.unit || s.budget[s.net].Weight < leastOldWeight) {
		return true
	}
	middle := w.PointAt(w.Length() / 2)
	return slices.ContainsFunc(s.tried, func(t window.Spot) bool { return t.Layer == int(w.Layer) && t.Box.Contains(middle) })
}

func (s *shortener) ripped(w *window.Window, before []window.Item) {
	for id := range before {
		if it := &before[id]; it.Net == s.net && it.Kind == piece.Wire && !it.Dead && w.Items[id].Dead {
			s.tried = append(s.tried, window.Spot{Layer: int(it.Layer), Box: it.Spine()})
		}
	}
}

func (s *shortener) accepts(_ *netView, before []window.Item, w *window.Window, changes edit.Changes) bool {
	gain := s.weightedLength(before) - s.weightedLength(w.Items)
	if gain < int64(s.budget[s.net].Weight)*s.unit/2 {
		return false
	}
	for _, p := range changes.Added[s.net] {
		if p.Kind == piece.Wire {
			s.tried = append(s.tried, window.Spot{Layer: int(p.Layer), Box: p.Spine()})
		}
	}
	return true
}

// weightedLength counts a via as half a unit, for its landings and its resistance.
func (s *shortener) weightedLength(items []window.Item) (sum int64) {
	for i := range items {
		switch it := &items[i]; {
		case it.Dead:
		case it.Kind == piece.Wire:
			sum += int64(s.budget.Of(int(it.Net)).Weight) * it.Length()
		case it.Kind == piece.Via:
			sum += int64(s.budget.Of(int(it.Net)).Weight) * s.unit / 2
		}
	}
	return sum
}
