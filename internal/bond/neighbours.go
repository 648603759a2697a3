package bond

import (
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// nobody is the neighbour of a terminal that has room.
const nobody = -1

// crowders returns for each movable terminal another that is at the same place, or else one that is too close to it, or else nobody.
func (s *Sites) crowders(places []geom.Point) []int {
	if s.Listed != nil || s.Anywhere || !lo.EveryBy(places, s.IsSite) {
		return s.neighbours(s.Movable(), places, func(_, _ *Terminal) bool { return true })
	}
	// The pitch has been seen to suit any two terminals.
	found, firstAt := slices.Repeat([]int{nobody}, len(places)), make(map[geom.Point]int, len(places))
	for i, p := range places {
		if first, taken := firstAt[p]; taken {
			found[i], found[first] = first, i
		} else {
			firstAt[p] = i
		}
	}
	return found
}

// Settled reports for each movable terminal whether it is on a legal site, with no other on that site
// or too close on another.
func (l *Legal) Settled() []bool {
	s := l.sites
	settled := make([]bool, s.movable)
	onSites := lo.Filter(lo.Range(s.movable), func(i, _ int) bool { return s.IsSite(s.Terminals[i].At) })
	terminals := lo.Map(onSites, func(i, _ int) Terminal { return s.Terminals[i] })
	for k, other := range s.neighbours(terminals, Places(terminals), func(_, _ *Terminal) bool { return true }) {
		settled[onSites[k]] = other == nobody && l.Allows(onSites[k], terminals[k].At)
	}
	return settled
}

// CrowdedBy returns for each movable terminal one of another set of its die that is too close to it in the input, or nil.
func (s *Set) CrowdedBy(other *Set) []*Terminal {
	found := make([]*Terminal, s.movable)
	if !lo.Some(s.BondLayers, other.BondLayers) {
		return found
	}
	both := slices.Concat(s.Movable(), other.Movable())
	isOwn := lo.Keyify(s.forms) // sets share no forms
	inDifferentSets := func(a, b *Terminal) bool { return lo.HasKey(isOwn, a.form) != lo.HasKey(isOwn, b.form) }
	for i, k := range s.neighbours(both, Places(both), inDifferentSets)[:s.movable] {
		if k != nobody {
			found[i] = &other.Terminals[k-s.movable]
		}
	}
	return found
}

// neighbours is crowders for any terminals and places. Only the pairs that matter count.
func (s *Set) neighbours(terminals []Terminal, places []geom.Point, matter func(a, b *Terminal) bool) []int {
	type spot struct {
		geom.Point
		*form
	}
	found, boxes := slices.Repeat([]int{nobody}, len(places)), make([]geom.Rect, len(places))
	firstAt, bodies, reach := make(map[spot]int, len(places)), map[*form]geom.Rect{}, int64(0)
	for i, p := range places {
		f := terminals[i].form
		if first, taken := firstAt[spot{p, f}]; taken {
			if matter(&terminals[i], &terminals[first]) {
				found[i], found[first] = first, i
			}
			boxes[i] = geom.Rect{Min: geom.Point{X: 1}} // empty, so that a pile is indexed once
			continue
		}
		if !lo.HasKey(bodies, f) {
			body, own := s.extent(f, s.BondLayers)
			bodies[f], reach = body, max(reach, own)
		}
		firstAt[spot{p, f}], boxes[i] = i, bodies[f].Add(p)
	}
	index := planar.NewIndex(boxes)
	for _, i := range byPlace(places) {
		if found[i] != nobody || boxes[i].Empty() {
			continue
		}
		for other := range index.Touching(boxes[i].Grow(reach)) {
			a, b, offset := &terminals[i], &terminals[other], places[other].Sub(places[i])
			if other != i && matter(a, b) && (offset == geom.Point{} || s.collide(a.form, b.form, offset, s.BondLayers)) {
				found[i] = other
				break
			}
		}
	}
	return found
}

// byPlace returns the indexes of the places tile by tile. Queries in that order find the indexes in the cache.
func byPlace(places []geom.Point) []int {
	const tiles = 64 // along each side
	if len(places) < tiles*tiles {
		return lo.Range(len(places))
	}
	all := geom.Bounds(places)
	tileOf := func(p geom.Point) int64 {
		return (p.Y-all.Min.Y)/(all.Dy()/tiles+1)*tiles + (p.X-all.Min.X)/(all.Dx()/tiles+1)
	}
	var next [tiles*tiles + 1]int
	for _, p := range places {
		next[tileOf(p)+1]++
	}
	for tile := range tiles * tiles {
		next[tile+1] += next[tile]
	}
	order := make([]int, len(places))
	for i, p := range places {
		order[next[tileOf(p)]] = i
		next[tileOf(p)]++
	}
	return order
}
