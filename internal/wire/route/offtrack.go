package route

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
)

// An offTrackLine passes as close to a shape as a wire or a via may.
type offTrackLine struct {
	distance int64 // of the shape from the gap
	at       int64
	level    int
}

// addLinesBesideObstacles lets a path pass close to the metal around the ends of a gap, since pads
// lie off the tracks, and so do the ways between them. Each line makes every search step dearer, so it takes the nearest only.
func (s *searcher) addLinesBesideObstacles(ends [2]geom.Point, e *effort) {
	s.beside = [2][]offTrackLine{s.beside[0][:0], s.beside[1][:0]}
	for level := s.low; level <= s.high; level++ {
		l := &s.levels[level]
		if l.OnTrackOnly || l.pinsOnly && !e.besideVias {
			continue
		}
		box := between(ends[0], ends[1]).Grow(e.besidePitches * s.rules[level].pitch).Intersect(s.box)
		s.touching = s.near(s.touching[:0], l.layer, box)
		for _, k := range s.touching {
			if o := &s.shapes[k]; o.alive && o.item != noItem && o.Net != s.tree.net {
				s.noteLinesBeside(o, level, min(gap(o.Box, dot(ends[0])), gap(o.Box, dot(ends[1]))), box, e)
			}
		}
	}
	for a, lines := range s.beside {
		slices.SortFunc(lines, func(p, q offTrackLine) int {
			return cmp.Or(cmp.Compare(p.distance, q.distance), cmp.Compare(p.at, q.at), p.level-q.level)
		})
		taken := lines[:0]
		for _, l := range lines {
			if len(taken) == e.besideLines {
				break
			}
			if !slices.ContainsFunc(taken, func(t offTrackLine) bool { return t.at == l.at && t.level == l.level }) {
				taken = append(taken, l)
				s.addLine(axis(a), l.at, l.level)
			}
		}
	}
}

// noteLinesBeside has fewer for wiring that could be ripped up instead.
func (s *searcher) noteLinesBeside(o *shape, level int, distance int64, box geom.Rect, e *effort) {
	rule, anchored := s.rules[level], s.items[o.item].anchored
	keep := max(int64(o.keep), rule.keep)
	note := func(a axis, reach int64) {
		zone := a.span(o.Box).grow(keep + reach)
		for _, at := range [...]int64{snapDown(zone.lo, s.Grid), snapUp(zone.hi, s.Grid)} {
			if a.span(box).holds(at) {
				s.beside[a] = append(s.beside[a], offTrackLine{distance, at, level})
			}
		}
	}
	for a := range axis(2) {
		if anchored || a != s.levels[level].along {
			note(a, half(rule.widths[a.other()]))
		}
		if landing := s.landingReach(a, level); e.besideVias && anchored && landing > half(rule.width) {
			note(a, landing)
		}
	}
}

// landingReach returns how far along an axis the best via to or from a level reaches on it.
func (s *searcher) landingReach(a axis, level int) int64 {
	if level > s.low {
		return a.of(s.rules[level-1].vias[0].landings[1].Max)
	} else if level < s.high {
		return a.of(s.rules[level].vias[0].landings[0].Max)
	}
	return 0
}

// An effort is how fine the grid of a search is.
type effort struct {
	besideLines   int   // off the tracks, for each axis
	besidePitches int64 // how far around the gap they are looked for
	besideVias    bool  // some leave room for a via
}

var efforts = [...]effort{{8, 3, false}, {24, 6, true}, {64, 12, true}}
