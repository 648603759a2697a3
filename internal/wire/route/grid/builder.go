package grid

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// A Builder makes the grids of a window, one at a time.
type Builder struct {
	win    *window.Window
	tracks [2][]line // of the whole window; laid when the first grid needs them
	laid   bool

	box    geom.Rect // of the present grid
	extra  [2][]line
	beside [2][]offTrackLine
	grid   Grid
}

// NewBuilder returns the builder of a window.
func NewBuilder(w *window.Window) *Builder { return &Builder{win: w} }

// Reset forgets the tracks, for the window has moved.
func (b *Builder) Reset() { b.laid, b.grid.lowLevel = false, b.win.Extent.Low }

// Begin starts a grid within a box.
func (b *Builder) Begin(box geom.Rect) {
	b.box, b.extra = box, [2][]line{b.extra[0][:0], b.extra[1][:0]}
}

// AddLine asks for an off-track line on a level and on those beside it, where they allow one.
func (b *Builder) AddLine(a axial.Axis, at int64, level int) {
	l, extent := line{at: at}, &b.win.Extent
	for i := max(level-1, extent.Low); i <= min(level+1, extent.High); i++ {
		if b.takesAnyLine(i, a) {
			l.nodes |= b.grid.bit(i)
		}
	}
	if l.nodes != 0 && a.Span(b.box).Holds(at) {
		b.extra[a] = append(b.extra[a], l)
	}
}

// OfTracks returns the grid of the tracks and the lines that were asked for. It lasts until the next.
func (b *Builder) OfTracks() *Grid {
	if !b.laid {
		b.tracks, b.laid = [2][]line{b.layTracks(axial.X), b.layTracks(axial.Y)}, true
	}
	for _, a := range axial.Both {
		first, _ := search(b.tracks[a], a.Of(b.box.Min))
		end, _ := search(b.tracks[a], a.Of(b.box.Max)+1)
		lines, extra := b.grid.lines[a][:0], mergeLines(b.extra[a])
		for _, track := range b.tracks[a][first:max(first, end)] {
			for ; len(extra) > 0 && extra[0].at <= track.at; extra = extra[1:] {
				if extra[0].at == track.at {
					track.nodes |= extra[0].nodes
				} else {
					lines = append(lines, extra[0])
				}
			}
			lines = append(lines, track)
		}
		b.grid.lines[a] = append(lines, extra...)
	}
	return &b.grid
}

// Even returns a square grid through a point, whose diagonals are at 45 degrees. It lasts until the next.
func (b *Builder) Even(through geom.Point, step int64) *Grid {
	for _, a := range axial.Both {
		lines := b.grid.lines[a][:0]
		first := a.Of(through) + axial.SnapUp(a.Of(b.box.Min)-a.Of(through), step)
		for at := first; at <= a.Of(b.box.Max); at += step {
			lines = append(lines, line{at, allLevels, allLevels})
		}
		b.grid.lines[a] = lines
	}
	return &b.grid
}

// layTracks gives a level nodes on its own tracks, and where those of the levels beside it cross them.
func (b *Builder) layTracks(a axial.Axis) []line {
	lines, within, extent := b.tracks[a][:0], a.Span(b.win.Drawable), &b.win.Extent
	for i := extent.Low; i <= extent.High; i++ {
		l := &b.win.Stack.Levels[i]
		own := l.AnyWay || l.Along != a
		if !own && (b.crosses(i, i-1) || b.crosses(i, i+1)) {
			continue
		}
		model := line{tracks: b.grid.bit(i), nodes: b.grid.bit(i)}
		for _, beside := range [...]int{i - 1, i + 1} {
			if own && b.has(beside) && b.takesAnyLine(beside, a) {
				model.nodes |= b.grid.bit(beside)
			}
		}
		for _, t := range l.Tracks[a] {
			first := max(axial.SnapUp(within.Lo-t.Start, t.Step)/t.Step, 0)
			for k := first; k < t.Count && t.Start+k*t.Step <= within.Hi; k++ {
				model.at = t.Start + k*t.Step
				lines = append(lines, model)
			}
		}
	}
	return mergeLines(lines)
}

func (b *Builder) has(level int) bool { return b.win.Extent.Low <= level && level <= b.win.Extent.High }

// crosses reports whether another level of the window, on the same side, runs across a level.
func (b *Builder) crosses(level, other int) bool {
	levels := b.win.Stack.Levels
	return b.has(other) && len(levels[min(level, other)].Vias) > 0 && levels[other].Along != levels[level].Along
}

// takesAnyLine reports whether a level may have nodes at any coordinate of an axis.
func (b *Builder) takesAnyLine(level int, a axial.Axis) bool {
	l := &b.win.Stack.Levels[level]
	return !l.OnTrackOnly || l.Along == a
}
