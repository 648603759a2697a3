package verify

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

const (
	objectsPerTile = 6000 // on average; few enough to stay in the cache, and enough to outweigh the margin
	leastReaches   = 8    // across a tile, so that its margin is the lesser part
	mostReaches    = 512  // across a tile, so that it is bounded where a sparse design is crowded
)

// A tileGrid cuts the plane into squares that are checked one by one.
type tileGrid struct{ side int64 }

type tileKey struct{ column, row int64 }

// A tile has the items that bear on it.
type tile struct {
	key   tileKey
	items []*item
}

func newTileGrid(s *scene.Scene, reach int64) tileGrid {
	objects, bounds := 1+len(s.DEF.Components)+len(s.DEF.Pins), geom.Rect{}
	if s.DEF.Die != nil {
		bounds = s.DEF.Die.Box
	}
	for _, section := range [...][]def.Net{s.DEF.Nets, s.DEF.SpecialNets} {
		for i := range section {
			if w := section[i].Wiring; w != nil {
				objects, bounds = objects+int(w.Elements), bounds.Union(w.Box)
			}
		}
	}
	for i := range s.Terminals {
		bounds = bounds.Union(geom.Bounds([]geom.Point{s.Terminals[i].From, s.Terminals[i].To}))
	}
	side := int64(math.Sqrt(float64(bounds.Dx()) * float64(bounds.Dy()) * objectsPerTile / float64(objects)))
	// However fine the rules, a wire across the design meets no more than so many tiles.
	const mostTilesAcross = 1 << 10
	return tileGrid{max(min(side, mostReaches*reach), leastReaches*reach, max(bounds.Dx(), bounds.Dy())/mostTilesAcross, 1)}
}

func (g tileGrid) box(key tileKey) geom.Rect {
	return geom.R(key.column*g.side, key.row*g.side, (key.column+1)*g.side, (key.row+1)*g.side)
}

func (g tileGrid) index(coordinate int64) int64 { return geom.FloorDiv(coordinate, g.side) }

// eachTile visits the tiles whose markers an item can bear on.
func (v *Verifier) eachTile(it *item, visit func(tileKey)) {
	reach := v.layers.longest
	if !it.isTerminal() {
		reach = v.layers.reachOf(it.look.layers)
	}
	zone, g := it.box.Grow(reach+1), v.grid
	for row := g.index(zone.Min.Y); row <= g.index(zone.Max.Y); row++ {
		for column := g.index(zone.Min.X); column <= g.index(zone.Max.X); column++ {
			key := tileKey{column, row}
			if it.isTerminal() || it.look.poly == nil || planar.Overlaps(g.box(key).Grow(reach+1), geom.Shape{Box: it.box, Poly: it.look.poly}) {
				visit(key)
			}
		}
	}
}

func (v *Verifier) markTiles(dirty map[tileKey]*tile, items []item) {
	for i := range items {
		if items[i].hasZone() {
			v.eachTile(&items[i], func(key tileKey) {
				if dirty[key] == nil {
					dirty[key] = &tile{key: key}
				}
			})
		}
	}
}

func (v *Verifier) checkTiles(ctx context.Context, dirty map[tileKey]*tile) error {
	v.eachItem(func(it *item) {
		if it.fate != goneAlone && (it.fate != same || v.nets[it.owner].listed) {
			v.eachTile(it, func(key tileKey) {
				if t := dirty[key]; t != nil {
					t.items = append(t.items, it)
				}
			})
		}
	})
	tiles := slices.SortedFunc(maps.Values(dirty), func(a, b *tile) int { return compareKeys(a.key, b.key) })
	checkers, found := make([]*tileChecker, v.scene.Threads), make([]findings, len(tiles))
	count := v.counter(0.5, len(tiles))
	parallel.Each(len(checkers), len(tiles), func(k, worker int) {
		if checkers[worker] == nil {
			checkers[worker] = v.newTileChecker()
			checkers[worker].checker.StopWith(ctx)
		}
		if ctx.Err() == nil {
			found[k], tiles[k].items = checkers[worker].check(tiles[k]), nil
			count()
		}
	})
	for k := range found {
		v.found[tiles[k].key] = found[k]
	}
	return ctx.Err()
}

func compareKeys(a, b tileKey) int {
	return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.column, b.column))
}

// Violations returns the new ones, in a fixed order. One that lies in several tiles is given once.
func (v *Verifier) Violations() []Violation {
	return v.gather(func(f findings) []Violation { return f.violations })
}

// Waived is Violations for the markers, new or old, that a waiver excuses.
func (v *Verifier) Waived() []Violation {
	return v.gather(func(f findings) []Violation { return f.waived })
}

// Around sums up the markers around the terminals.
func (v *Verifier) Around() (sum Around) {
	for _, found := range v.found {
		sum.Before, sum.After = sum.Before+found.around.Before, sum.After+found.around.After
	}
	return sum
}

func (v *Verifier) gather(listOf func(findings) []Violation) []Violation {
	count := 0
	for _, found := range v.found {
		count += len(listOf(found))
	}
	all := make([]Violation, 0, count)
	var shared []Violation // those that reach the border of their tile
	var tileOf []tileKey
	for _, key := range slices.SortedFunc(maps.Keys(v.found), compareKeys) {
		inside := v.grid.box(key).Grow(-1)
		for _, violation := range listOf(v.found[key]) {
			if inside.Contains(violation.Box.Min) && inside.Contains(violation.Box.Max) {
				all = append(all, violation)
			} else {
				shared, tileOf = append(shared, violation), append(tileOf, key)
			}
		}
	}
	all = appendJoined(all, shared, tileOf)
	slices.SortFunc(all, func(a, b Violation) int { return compareMarkers(&a.Marker, &b.Marker) })
	return all
}

func compareMarkers(a, b *drc.Marker) int {
	if a.Layer != b.Layer {
		return a.Layer - b.Layer
	}
	if a.Box != b.Box {
		return compareBoxes(a.Box, b.Box)
	}
	return cmp.Or(cmp.Compare(a.Rule, b.Rule), cmp.Compare(a.Nets[0], b.Nets[0]), cmp.Compare(a.Nets[1], b.Nets[1]), cmp.Compare(a.Gap, b.Gap))
}

// appendJoined appends one violation for all the parts of it that different tiles have seen.
func appendJoined(list, parts []Violation, tileOf []tileKey) []Violation {
	boxes := make([]geom.Rect, len(parts))
	for i := range parts {
		boxes[i] = parts[i].Box
	}
	groups := planar.NewGroups(len(parts))
	planar.Pairs(boxes, func(i, j int) {
		a, b := &parts[i], &parts[j]
		if tileOf[i] != tileOf[j] && a.Rule == b.Rule && a.Layer == b.Layer && a.Nets == b.Nets && (a.Box == b.Box || a.Box.Overlaps(b.Box)) {
			groups.Join(i, j)
		}
	})
	for i := range slices.Backward(parts) {
		first := &parts[groups.Of(i)]
		if first == &parts[i] {
			list = append(list, *first)
			continue
		}
		first.Box = first.Box.Union(parts[i].Box)
		if first.Blame == design.NoNet {
			first.Blame, first.Lasting = parts[i].Blame, parts[i].Lasting
		}
	}
	return list
}
