package drc

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/sys/parallel"
)

// CheckAll returns the markers of a whole design in the order of Checker.Check, each with its whole box.
// It works in tiles, which are loaded, checked and dropped, so its memory follows the threads.
// Progress may be nil; it is never called by two goroutines at once.
func (r *Rules) CheckAll(ctx context.Context, x *design.Index, threads int, progress func(done, total int)) ([]Marker, error) {
	return r.checkTiles(ctx, x, r.newTiling(x), threads, progress)
}

func (r *Rules) checkTiles(ctx context.Context, x *design.Index, t tiling, threads int, progress func(done, total int)) ([]Marker, error) {
	workers := make([]*tileChecker, max(threads, 1))
	var counting sync.Mutex
	done, total := 0, t.columns*t.rows
	parallel.Each(len(workers), total, func(k, worker int) {
		if ctx.Err() != nil {
			return
		}
		if workers[worker] == nil {
			workers[worker] = &tileChecker{checker: r.NewChecker(), index: x, walker: x.NewWalker(), halo: t.halo, mostShapes: t.mostShapes}
			workers[worker].checker.StopWith(ctx)
		}
		workers[worker].checkTile(t.tile(k))
		counting.Lock()
		defer counting.Unlock()
		if done++; progress != nil {
			progress(done, total)
		}
	})
	var markers []Marker
	for _, w := range workers {
		if w != nil {
			markers = append(markers, w.kept...)
		}
	}
	slices.SortFunc(markers, compareMarkers)
	return slices.Compact(markers), ctx.Err()
}

// A tiling cuts a design into squares.
type tiling struct {
	origin        geom.Point
	side, halo    int64
	columns, rows int
	mostShapes    int // a tile with more is cut in four
}

const (
	objectsPerTile = 6000    // on average: few enough to stay in the cache, and enough to outweigh the halo
	shapesPerTile  = 1 << 18 // at most, even where via arrays crowd it
	leastHalos     = 12      // across a tile, so that not much is loaded twice
	mostHalos      = 512     // across a tile, so that it is bounded where a sparse design is crowded
	mostTiles      = 512     // across the design, which may be vast and nearly empty
)

func (r *Rules) newTiling(x *design.Index) tiling {
	halo := int64(1)
	for _, l := range r.layers {
		halo = max(halo, l.halo)
	}
	objects := 1 + len(x.DEF.Components)
	for _, section := range [...][]def.Net{x.DEF.Nets, x.DEF.SpecialNets} {
		for i := range section {
			if w := section[i].Wiring; w != nil {
				objects += int(w.Elements)
			}
		}
	}
	bounds := x.WiringBounds()
	even := math.Sqrt(float64(bounds.Dx()) * float64(bounds.Dy()) * objectsPerTile / float64(objects))
	side := min(max(even, leastHalos*float64(halo)), mostHalos*float64(halo), longest)
	return cutUp(bounds, max(int64(side), lengthOf(bounds)/mostTiles), halo)
}

func cutUp(bounds geom.Rect, side, halo int64) tiling {
	if bounds.Empty() {
		return tiling{}
	}
	// Wiring may be the cause of a marker that lies beside it.
	bounds = bounds.Grow(halo)
	return tiling{bounds.Min, side, halo, int(bounds.Dx()/side) + 1, int(bounds.Dy()/side) + 1, shapesPerTile}
}

func (t tiling) tile(k int) geom.Rect {
	corner := t.origin.Add(geom.Point{X: int64(k%t.columns) * t.side, Y: int64(k/t.columns) * t.side})
	return geom.R(0, 0, t.side, t.side).Add(corner)
}

// A tileChecker checks the tiles that one goroutine is given.
type tileChecker struct {
	checker    *Checker
	index      *design.Index
	walker     *design.Walker
	halo       int64
	mostShapes int
	shapes     []Shape
	kept, cut  []Marker
}

// load gets the shapes that bear on a window, and reports whether there are no more than a limit.
// Where there is no signal wiring, nothing can be at fault, and it gets none.
func (t *tileChecker) load(window geom.Rect, f design.Filter, limit int) bool {
	t.shapes, f.Region = t.shapes[:0], new(window.Grow(t.halo))
	add := func(o *design.Object) {
		if len(t.shapes) <= limit {
			t.shapes = AppendObject(t.shapes, t.index.Netlist, o)
		}
	}
	supply := func(net int, _ *def.Net) bool { return t.index.Nets[net].Supply }
	t.walker.WalkWiring(f, func(net int, entry *def.Net) bool { return !supply(net, entry) }, add)
	if len(t.shapes) > 0 {
		t.walker.WalkWiring(f, supply, add)
		t.walker.WalkFixed(f, add)
	}
	return len(t.shapes) <= limit
}

func (t *tileChecker) checkTile(tile geom.Rect) {
	// Most markers are small, so a margin spares a second look at those on the border.
	window := tile.Grow(t.halo / 4)
	limit := t.mostShapes
	if tile.Dx() <= 2*t.halo {
		limit = math.MaxInt
	}
	if !t.load(window, design.Filter{}, limit) {
		for _, corner := range [4]geom.Point{tile.Min, tile.Max, {X: tile.Min.X, Y: tile.Max.Y}, {X: tile.Max.X, Y: tile.Min.Y}} {
			t.checkTile(pointBox(corner).Union(pointBox(tile.Center())))
		}
		return
	}
	t.cut = t.cut[:0]
	for _, m := range t.checker.Check(t.shapes, window) {
		switch {
		case holds(window, m.Box):
			t.kept = append(t.kept, m)
		case tile.Contains(m.Box.Min): // the tile that has its first corner follows it
			t.cut = append(t.cut, m)
		}
	}
	for _, m := range t.cut {
		t.follow(m)
	}
}

// follow finds the whole of a marker that runs out of the window in which it was seen.
func (t *tileChecker) follow(seen Marker) {
	filter, before := t.index.Only(t.checker.rules.Needs(seen.Layer)...), len(t.kept)
	for window := seen.Box; ; t.kept = t.kept[:before] {
		all := window
		t.load(window, filter, math.MaxInt)
		for _, m := range t.checker.Check(t.shapes, window) {
			if m.Rule == seen.Rule && m.Layer == seen.Layer && m.Nets == seen.Nets && m.Box.Touches(seen.Box) {
				t.kept, all = append(t.kept, m), all.Union(m.Box)
			}
		}
		if all == window {
			return
		}
		window = all
	}
}
