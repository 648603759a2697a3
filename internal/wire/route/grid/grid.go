// Package grid lays the lines on which a search moves: the tracks, and lines off them where a layer allows that.
package grid

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
)

// MostLevels is how many levels a window may have.
const MostLevels = 64

// A levelMask has a bit for each level from the window's lowest on.
type levelMask uint64

const allLevels = ^levelMask(0)

// A line is vertical or horizontal.
type line struct {
	at     int64
	tracks levelMask // the levels on which it is a track
	nodes  levelMask // those on which a path may stop or run on it
}

// A Grid is the lines of one search.
type Grid struct {
	lines    [2][]line // by the axis of their coordinate, in rising order
	lowLevel int
}

// A Node is a crossing of two lines on a level.
type Node struct {
	Index [2]int32 // of its lines, by axis
	Level int32
}

func (g *Grid) bit(level int) levelMask { return 1 << (level - g.lowLevel) }

// Lines returns how many lines have a coordinate on an axis.
func (g *Grid) Lines(a axial.Axis) int { return len(g.lines[a]) }

// At returns the coordinate of a line.
func (g *Grid) At(a axial.Axis, index int) int64 { return g.lines[a][index].at }

// Find returns the first line from a coordinate on, and whether it is at that coordinate.
func (g *Grid) Find(a axial.Axis, at int64) (int, bool) { return search(g.lines[a], at) }

// Serves reports whether a line has nodes on a level.
func (g *Grid) Serves(a axial.Axis, index, level int) bool {
	return g.lines[a][index].nodes&g.bit(level) != 0
}

// IsTrack reports whether the line of a node with a coordinate on an axis is a track of its level.
func (g *Grid) IsTrack(a axial.Axis, n Node) bool {
	return g.lines[a][n.Index[a]].tracks&g.bit(int(n.Level)) != 0
}

// Point returns the place of a node.
func (g *Grid) Point(n Node) geom.Point {
	return geom.Point{X: g.lines[axial.X][n.Index[axial.X]].at, Y: g.lines[axial.Y][n.Index[axial.Y]].at}
}

// Has reports whether both lines of a node serve its level.
func (g *Grid) Has(n Node) bool {
	both := g.lines[axial.X][n.Index[axial.X]].nodes & g.lines[axial.Y][n.Index[axial.Y]].nodes
	return both&g.bit(int(n.Level)) != 0
}

// Step returns the next node along an axis, up (1) or down (-1).
func (g *Grid) Step(n Node, a axial.Axis, by int32) (next Node, ok bool) {
	lines, bit := g.lines[a], g.bit(int(n.Level))
	for n.Index[a] += by; n.Index[a] >= 0 && int(n.Index[a]) < len(lines); n.Index[a] += by {
		if lines[n.Index[a]].nodes&bit != 0 {
			return n, true
		}
	}
	return n, false
}

func search(lines []line, at int64) (int, bool) {
	return slices.BinarySearchFunc(lines, at, func(l line, at int64) int { return cmp.Compare(l.at, at) })
}

func mergeLines(lines []line) []line {
	slices.SortFunc(lines, func(a, b line) int { return cmp.Compare(a.at, b.at) })
	merged := lines[:0]
	for _, l := range lines {
		last := len(merged) - 1
		if last >= 0 && merged[last].at == l.at {
			merged[last].tracks |= l.tracks
			merged[last].nodes |= l.nodes
		} else {
			merged = append(merged, l)
		}
	}
	return merged
}
