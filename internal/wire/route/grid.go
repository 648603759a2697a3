package route

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
)

const (
	trackLines int64 = 96 // a window with more tracks of one set takes only every few of them
)

// A line is a row or a column of the search grid. The masks have a bit for each level of the grid.
type line struct {
	at    int64
	used  uint16 // levels on which paths can turn or stop here
	track uint16 // levels that have a track here
}

// A grid is the places in a window where a path can turn, or change level.
type grid struct {
	window    geom.Rect
	low, high int       // levels
	lines     [2][]line // columns, then rows
}

func (g *grid) reset(window geom.Rect, low, high int) {
	g.window, g.low, g.high, g.lines = window, low, high, [2][]line{g.lines[0][:0], g.lines[1][:0]}
}

// around returns the mask of some levels and their neighbours.
func (g *grid) around(low, high int) uint16 {
	low, high = max(low-1, g.low), min(high+1, g.high)
	return uint16(1<<(high-low+1)-1) << (low - g.low)
}

func (g *grid) add(axis int, l line) {
	if from, to := span(g.window, axis); from <= l.at && l.at <= to {
		g.lines[axis] = append(g.lines[axis], l)
	}
}

func (g *grid) addPoint(p geom.Point, used uint16) {
	g.add(0, line{at: p.X, used: used})
	g.add(1, line{at: p.Y, used: used})
}

func (g *grid) addTracks(axis, level int, tracks def.Tracks, unit int64) {
	from, to := span(g.window, axis)
	first := max(snapUp(from-tracks.Start, tracks.Step)/tracks.Step, 0)
	last := min(snapDown(to-tracks.Start, tracks.Step)/tracks.Step, tracks.Count-1)
	l := line{used: g.around(level, level), track: 1 << (level - g.low)}
	for i := first; i <= last; i += (last-first)/trackLines + 1 {
		if l.at = tracks.Start + i*tracks.Step; l.at%unit == 0 {
			g.add(axis, l)
		}
	}
}

// finish sorts the lines and merges those that coincide.
func (g *grid) finish() {
	for axis, lines := range g.lines {
		slices.SortFunc(lines, func(a, b line) int { return cmp.Compare(a.at, b.at) })
		merged := lines[:0]
		for _, l := range lines {
			if last := len(merged) - 1; last >= 0 && merged[last].at == l.at {
				merged[last].used |= l.used
				merged[last].track |= l.track
			} else {
				merged = append(merged, l)
			}
		}
		g.lines[axis] = merged
	}
}

// A cell is a node of the grid: a column and a row, on a level that counts from grid.low.
type cell struct {
	line  [2]int16
	level int8
}

func (g *grid) size() int { return len(g.lines[0]) * len(g.lines[1]) * (g.high - g.low + 1) }

func (g *grid) index(c cell) int {
	return (int(c.level)*len(g.lines[1])+int(c.line[1]))*len(g.lines[0]) + int(c.line[0])
}

func (g *grid) point(c cell) geom.Point {
	return geom.Point{X: g.lines[0][c.line[0]].at, Y: g.lines[1][c.line[1]].at}
}

// usable reports whether paths can stop at c.
func (g *grid) usable(c cell) bool {
	return (g.lines[0][c.line[0]].used&g.lines[1][c.line[1]].used)>>c.level&1 != 0
}

// next returns the neighbour of c, forwards or backwards along an axis.
func (g *grid) next(c cell, axis int, step int16) (cell, bool) {
	lines := g.lines[axis]
	for c.line[axis] += step; c.line[axis] >= 0 && int(c.line[axis]) < len(lines); c.line[axis] += step {
		if lines[c.line[axis]].used>>c.level&1 != 0 {
			return c, true
		}
	}
	return c, false
}

// eachCell visits the usable cells in a box on a level.
func (g *grid) eachCell(box geom.Rect, level int, visit func(cell)) {
	find := func(axis int, at int64) int16 {
		i, _ := slices.BinarySearchFunc(g.lines[axis], at, func(l line, at int64) int { return cmp.Compare(l.at, at) })
		return int16(i)
	}
	left, right := find(0, box.Min.X), find(0, box.Max.X+1)
	for row, top := find(1, box.Min.Y), find(1, box.Max.Y+1); row < top; row++ {
		for column := left; column < right; column++ {
			if c := (cell{[2]int16{column, row}, int8(level - g.low)}); g.usable(c) {
				visit(c)
			}
		}
	}
}

// layTracks adds the tracks of each level's own direction. Where no level has
// the other direction, tracks across make jogs possible.
func (s *search) layTracks() {
	for axis := range 2 {
		for level := s.low; level <= s.high; level++ {
			helped := level > s.low && s.levels[level-1].prefers(axis) || level < s.high && s.levels[level+1].prefers(axis)
			if l := &s.levels[level]; l.prefers(axis) || !helped {
				for _, tracks := range l.tracks[axis] {
					s.addTracks(axis, level, tracks, s.Grid)
				}
			}
		}
	}
}

// layPort adds lines that lead onto an item from the direction of a point.
func (s *search) layPort(it *item, towards geom.Point) {
	used := s.around(s.levelOf[it.low], s.levelOf[it.high])
	p := it.spine.Clamp(towards)
	if it.kind != wireItem {
		s.addPoint(p, used)
	} else {
		s.add(1-it.axis(), line{at: *coordinate(&p, 1-it.axis()), used: used})
	}
}

// A hug is a line that passes as close to a shape as a wire or a via may.
type hug struct {
	distance int64 // of the shape from the gap
	line
}

// layHugs adds lines along the shapes nearest to the ends of the gap. Pads lie
// off the tracks, and so do the ways between them.
func (s *search) layHugs(ends [2]geom.Point, sc scope) {
	most := sc.hugs
	s.hugs = [2][]hug{s.hugs[0][:0], s.hugs[1][:0]}
	for level := s.low; level <= s.high; level++ {
		l, g, used := &s.levels[level], &s.net.gauges[level], s.around(level, level)
		if l.shunned {
			continue
		}
		metals := []geom.Rect{geom.R(-g.half, -g.half, g.half, g.half)}
		if sc.landings {
			metals = s.appendLandings(metals, level)
		}
		for _, end := range ends {
			s.lens.clashes(l.layer, dot(end).Grow((int64(most)/8+2)*l.pitch).Intersect(s.window), g.keep, func(m *mark) bool {
				if m.kind == scarMark || s.owns(l.layer, m) {
					return true
				}
				zone, far := m.box.Grow(max(g.keep, int64(m.keep))), distance(dot(end), m.box)
				for axis := range 2 {
					from, to := span(zone, axis)
					for _, metal := range metals {
						behind, ahead := span(metal, axis)
						s.hugs[axis] = keepNearest(s.hugs[axis], hug{far, line{at: snapDown(from-ahead, s.Grid), used: used}}, most)
						s.hugs[axis] = keepNearest(s.hugs[axis], hug{far, line{at: snapUp(to-behind, s.Grid), used: used}}, most)
					}
				}
				return true
			})
		}
	}
	for axis, list := range s.hugs {
		for _, h := range list {
			s.add(axis, h.line)
		}
	}
}

// appendLandings adds the metal that the first choices of via, down and up, have on a level.
func (s *search) appendLandings(metals []geom.Rect, level int) []geom.Rect {
	for from := max(level-1, s.low); from <= min(level, s.high-1); from++ {
		if vias := s.net.gauges[from].vias; vias != nil {
			box, _ := design.BoxOn(vias[0].Shapes, s.levels[level].layer)
			metals = append(metals, box)
		}
	}
	return metals
}

func (h hug) compare(other hug) int {
	if h.distance != other.distance {
		return cmp.Compare(h.distance, other.distance)
	}
	return cmp.Or(cmp.Compare(h.at, other.at), cmp.Compare(h.used, other.used))
}

// keepNearest adds a hug to a sorted list of at most so many different lines.
func keepNearest(list []hug, h hug, most int) []hug {
	if len(list) == most && h.compare(list[most-1]) >= 0 {
		return list
	}
	if same := slices.IndexFunc(list, func(other hug) bool { return other.line == h.line }); same >= 0 {
		if list[same].distance <= h.distance {
			return list
		}
		list = slices.Delete(list, same, same+1)
	}
	at, _ := slices.BinarySearchFunc(list, h, hug.compare)
	list = slices.Insert(list, at, h)
	return list[:min(len(list), most)]
}
