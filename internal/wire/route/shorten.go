package route

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/timing"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/cleanup"
	"github.com/padsnap/padsnap/internal/wire/route/edit"
	"github.com/padsnap/padsnap/internal/wire/route/negotiate"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/tree"
)

// Lengths here are in pads.Scale.Unit.
const (
	branchReach = 48 // how far beyond a wire its branch is routed anew

	// The input's own wires are tried too, if they are so long and their net is so heavy.
	// What that gains makes up for the nets that cannot get back their length.
	leastOldWire   = 4
	leastOldWeight = timing.MaxWeight / 8
)

var shortening = negotiate.Limits{Turns: 3, Settles: true, Effort: trialEffort}

// A shortener routes the branches of late nets anew, one by one, and keeps what makes the weighted length less.
type shortener struct {
	router *router
	wanted []bool // by net
}

// shorten works on the late nets that repair has changed, a tile at a time.
func (r *router) shorten(ctx context.Context) error {
	s := shortener{r, make([]bool, len(r.options.Timing))}
	for i, n := range r.options.Timing {
		s.wanted[i] = n.GainsByShortening() && r.mayRework(int32(i)) && !r.scene.Protected(i)
	}
	tiles, view := map[geom.Point]geom.Rect{}, r.newNetView()
	for net := range s.wanted {
		if !s.wanted[net] {
			continue
		}
		for _, w := range view.wires(int32(net)) {
			if !s.promises(int32(net), &w.Piece, w.added) {
				continue
			}
			tile := s.tileOf(&w.Piece)
			box := w.Spine().Intersect(tile)
			if known, ok := tiles[tile.Min]; ok {
				box = box.Union(known)
			}
			tiles[tile.Min] = box
		}
	}
	corners := slices.SortedFunc(maps.Keys(tiles), func(a, b geom.Point) int { return cmp.Or(cmp.Compare(a.Y, b.Y), cmp.Compare(a.X, b.X)) })
	areas := make([]geom.Rect, len(corners))
	for i, corner := range corners {
		areas[i] = tiles[corner].Grow(branchReach * r.pads.Scale.Unit)
	}
	return r.rework(ctx, areas, func(w *worker, i, _ int) edit.Changes { return s.shortenTile(ctx, w, corners[i]) })
}

// promises reports whether a wire of a wanted net is worth a trial.
func (s shortener) promises(net int32, wire *piece.Piece, added bool) bool {
	if added {
		return wire.Length() >= s.router.pads.Scale.Unit
	}
	return wire.Length() >= leastOldWire*s.router.pads.Scale.Unit && s.router.options.Timing[net].Weight >= leastOldWeight
}

// tileOf returns the tile that holds the middle of a wire.
func (s shortener) tileOf(wire *piece.Piece) geom.Rect {
	side, middle := tileUnits*s.router.pads.Scale.Unit, wire.Spine().Center()
	corner := geom.Point{X: axial.SnapDown(middle.X, side), Y: axial.SnapDown(middle.Y, side)}
	return geom.Rect{Min: corner, Max: corner.Add(geom.Point{X: side, Y: side})}
}

func (s shortener) shortenTile(ctx context.Context, w *worker, corner geom.Point) edit.Changes {
	var before tree.Checkpoint
	met := map[int32]bool{} // the wires of the branches that have had their trial
	for _, id := range s.candidates(w, corner) {
		if met[id] || !w.win.Items[id].Movable() {
			continue
		}
		t := w.forest.Of(id)
		if t.IsRedistribution() {
			continue
		}
		w.forest.Begin(&before)
		w.forest.RipUp(id, w.win.Items[id].Spine(), 0)
		cleanup.Prune(w.forest, t, cleanup.UpToPins)
		clean := w.rejoin(ctx, &shortening)
		gone, come := w.forest.Since(&before)
		for _, id := range gone {
			met[id] = true
		}
		gain := s.weightedLength(w, gone) - s.weightedLength(w, come)
		if !clean || 2*gain < int64(s.router.options.Timing[t.Net].Weight)*s.router.pads.Scale.Unit {
			w.forest.Undo(&before)
		}
	}
	return w.forest.Changes()
}

// candidates returns the wires of a tile that are to be tried: those of the heaviest nets first, and of those the longest.
func (s shortener) candidates(w *worker, corner geom.Point) (ids []int32) {
	items := w.win.Items
	for id := range items {
		it := &items[id]
		if it.Kind == piece.Wire && it.Movable() && s.wanted[it.Net] && s.promises(it.Net, &it.Piece, it.Source.Added()) && s.tileOf(&it.Piece).Min == corner {
			ids = append(ids, int32(id))
		}
	}
	slices.SortStableFunc(ids, func(i, j int32) int {
		a, b := &items[i], &items[j]
		return cmp.Or(cmp.Compare(s.router.options.Timing[b.Net].Weight, s.router.options.Timing[a.Net].Weight), cmp.Compare(b.Length(), a.Length()))
	})
	return ids
}

// weightedLength counts a via as half a unit, for its landings and its resistance.
func (s shortener) weightedLength(w *worker, ids []int32) (sum int64) {
	for _, id := range ids {
		it := &w.win.Items[id]
		weight := int64(s.router.options.Timing.Of(int(it.Net)).Weight)
		switch it.Kind {
		case piece.Wire:
			sum += weight * it.Length()
		case piece.Via:
			sum += weight * s.router.pads.Scale.Unit / 2
		}
	}
	return sum
}
