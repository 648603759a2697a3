package route

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
)

// A line is a vertical or horizontal line of a grid. Its masks have a bit for each level of the window.
type line struct {
	at     int64
	tracks levelMask // the levels on which it is a track
	nodes  levelMask // those on which a path may stop or run on it
}

// A levelMask has a bit for each level from the window's lowest on.
type levelMask uint64

const (
	allLevels  = ^levelMask(0)
	mostLevels = 64
)

func (w *window) bit(level int) levelMask { return 1 << (level - w.lowLevel) }

// A grid is the lines of one search, by the axis of their coordinate.
type grid [2][]line

// layTracks works out the lines that all searches of a window share. A level has
// nodes on its own tracks, and where those of the levels beside it cross them.
func (w *window) layTracks() {
	for a := range axis(2) {
		lines, within := w.tracks[a][:0], a.span(w.drawable)
		for i := w.lowLevel; i <= w.highLevel; i++ {
			l := &w.levels[i]
			own := l.anyWay || l.along != a
			if !own && (w.crosses(i, i-1) || w.crosses(i, i+1)) {
				continue
			}
			model := line{tracks: w.bit(i), nodes: w.bit(i)}
			for _, beside := range [...]int{i - 1, i + 1} {
				if own && w.lowLevel <= beside && beside <= w.highLevel && w.takesAnyLine(beside, a) {
					model.nodes |= w.bit(beside)
				}
			}
			for _, t := range l.tracks[a] {
				first := max(snapUp(within.lo-t.Start, t.Step)/t.Step, 0)
				for k := first; k < t.Count && t.Start+k*t.Step <= within.hi; k++ {
					model.at = t.Start + k*t.Step
					lines = append(lines, model)
				}
			}
		}
		w.tracks[a] = mergeLines(lines)
	}
}

// crosses reports whether another level of the window, on the same side, runs across a level.
func (w *window) crosses(level, other int) bool {
	return w.lowLevel <= other && other <= w.highLevel && len(w.levels[min(level, other)].vias) > 0 &&
		w.levels[other].along != w.levels[level].along
}

// takesAnyLine reports whether a level may have nodes at any coordinate of an axis.
func (w *window) takesAnyLine(level int, a axis) bool {
	return !w.levels[level].OnTrackOnly || w.levels[level].along == a
}

func mergeLines(lines []line) []line {
	slices.SortFunc(lines, func(a, b line) int { return cmp.Compare(a.at, b.at) })
	merged := lines[:0]
	for _, l := range lines {
		if n := len(merged) - 1; n >= 0 && merged[n].at == l.at {
			merged[n].tracks, merged[n].nodes = merged[n].tracks|l.tracks, merged[n].nodes|l.nodes
		} else {
			merged = append(merged, l)
		}
	}
	return merged
}

func search(lines []line, at int64) (int, bool) {
	return slices.BinarySearchFunc(lines, at, func(l line, at int64) int { return cmp.Compare(l.at, at) })
}

// addLine asks for an off-track line on a level and on those beside it, where they allow one.
func (s *searcher) addLine(a axis, at int64, level int) {
	l := line{at: at}
	for i := max(level-1, s.lowLevel); i <= min(level+1, s.highLevel); i++ {
		if s.takesAnyLine(i, a) {
			l.nodes |= s.bit(i)
		}
	}
	if l.nodes != 0 && a.span(s.box).holds(at) {
		s.extra[a] = append(s.extra[a], l)
	}
}

// layTrackGrid joins the window's tracks within the search's box with the lines that were asked for.
func (s *searcher) layTrackGrid() {
	for a := range axis(2) {
		first, _ := search(s.tracks[a], a.of(s.box.Min))
		end, _ := search(s.tracks[a], a.of(s.box.Max)+1)
		lines, extra := s.grid[a][:0], mergeLines(s.extra[a])
		for _, track := range s.tracks[a][first:end] {
			for ; len(extra) > 0 && extra[0].at <= track.at; extra = extra[1:] {
				if extra[0].at == track.at {
					track.nodes |= extra[0].nodes
				} else {
					lines = append(lines, extra[0])
				}
			}
			lines = append(lines, track)
		}
		s.grid[a] = append(lines, extra...)
	}
}

// layEvenGrid makes a square grid through a point, so that its diagonals are at 45 degrees.
func (s *searcher) layEvenGrid(through geom.Point, step int64) {
	for a := range axis(2) {
		s.grid[a] = s.grid[a][:0]
		for at := a.of(through) + snapUp(a.of(s.box.Min)-a.of(through), step); at <= a.of(s.box.Max); at += step {
			s.grid[a] = append(s.grid[a], line{at, allLevels, allLevels})
		}
	}
}

// A node is a crossing of two lines on a level.
type node struct {
	index [2]int32 // of its lines, by axis
	level int32
}

func (g *grid) point(n node) geom.Point {
	return geom.Point{X: g[xAxis][n.index[xAxis]].at, Y: g[yAxis][n.index[yAxis]].at}
}

func (s *searcher) exists(n node) bool {
	return s.grid[xAxis][n.index[xAxis]].nodes&s.grid[yAxis][n.index[yAxis]].nodes&s.bit(int(n.level)) != 0
}

// step returns the next node along an axis, up (1) or down (-1).
func (s *searcher) step(n node, a axis, by int32) (next node, ok bool) {
	lines, bit := s.grid[a], s.bit(int(n.level))
	for n.index[a] += by; n.index[a] >= 0 && int(n.index[a]) < len(lines); n.index[a] += by {
		if lines[n.index[a]].nodes&bit != 0 {
			return n, true
		}
	}
	return n, false
}

// A nodeTable holds a number for each node that a search has met, so that memory follows the search and not its box.
type nodeTable struct {
	slots []nodeSlot
	used  []int32
}

type nodeSlot struct {
	key    uint64 // zero if free
	cost   int64  // of the cheapest path that has been priced in full
	target int32  // one more than the index of its access
	closed bool
}

func (t *nodeTable) reset() {
	const firstSize = 1 << 12
	if len(t.slots) != firstSize { // a small table stays in the cache
		t.slots, t.used = make([]nodeSlot, firstSize), t.used[:0]
	}
	for _, i := range t.used {
		t.slots[i] = nodeSlot{}
	}
	t.used = t.used[:0]
}

// slot returns that of a node, or of one of up to eight kinds of path to it.
func (t *nodeTable) slot(n node, kind uint8) *nodeSlot {
	if 2*len(t.used) >= len(t.slots) {
		old, used := t.slots, slices.Clone(t.used)
		t.slots, t.used = make([]nodeSlot, 4*len(old)), t.used[:0]
		for _, i := range used {
			*t.find(old[i].key) = old[i]
		}
	}
	return t.find(uint64(kind)<<61 | uint64(n.level%mostLevels)<<55 | 1<<54 | uint64(n.index[0])<<27 | uint64(n.index[1]))
}

func (t *nodeTable) find(key uint64) *nodeSlot {
	const fibonacci = 0x9E3779B97F4A7C15
	mask := uint64(len(t.slots) - 1)
	for i := ((key ^ key>>31) * fibonacci) >> 36 & mask; ; i = (i + 1) & mask {
		if slot := &t.slots[i]; slot.key == key {
			return slot
		} else if slot.key == 0 {
			*slot, t.used = nodeSlot{key: key, cost: far}, append(t.used, int32(i))
			return slot
		}
	}
}
