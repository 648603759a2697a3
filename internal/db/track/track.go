// Package track says where the routing tracks of a DEF are. They end where the DEF ends them.
package track

import "github.com/padsnap/padsnap/def"

// A Series is evenly spaced tracks. Step and Count are at least 1.
type Series struct{ Start, Step, Count int64 }

// Last returns the coordinate of the last track.
func (s Series) Last() int64 { return s.Start + (s.Count-1)*s.Step }

// Lines are the parallel tracks of one layer. They are nil if it has none.
type Lines []Series

// farthest is beyond every coordinate of a design, and far from overflow.
const farthest = 1 << 60

// Of returns those of a layer's TRACKS that are vertical, and so at given x, or else those at given y.
func Of(tracks []def.Tracks, vertical bool) (lines Lines) {
	for _, t := range tracks {
		switch {
		case t.Vertical != vertical:
		case t.Step < 1 || t.Count < 1:
			lines = append(lines, Series{t.Start, 1, 1})
		default:
			lines = append(lines, Series{t.Start, t.Step, min(t.Count, farthest/t.Step+1)})
		}
	}
	return lines
}

// Has reports whether a track lies at c.
func (l Lines) Has(c int64) bool {
	for _, s := range l {
		if offset := c - s.Start; offset >= 0 && offset%s.Step == 0 && offset/s.Step < s.Count {
			return true
		}
	}
	return false
}

// Below returns the nearest track at or below c.
func (l Lines) Below(c int64) (nearest int64, found bool) {
	for _, s := range l {
		if c < s.Start {
			continue
		}
		at := min(c-(c-s.Start)%s.Step, s.Last())
		if !found || at > nearest {
			nearest, found = at, true
		}
	}
	return nearest, found
}

// Above returns the nearest track at or above c.
func (l Lines) Above(c int64) (nearest int64, found bool) {
	for _, s := range l {
		if c > s.Last() {
			continue
		}
		at := max(c+(s.Last()-c)%s.Step, s.Start)
		if !found || at < nearest {
			nearest, found = at, true
		}
	}
	return nearest, found
}

// Span returns the first and the last track. There must be one.
func (l Lines) Span() (first, last int64) {
	first, last = l[0].Start, l[0].Last()
	for _, s := range l[1:] {
		first, last = min(first, s.Start), max(last, s.Last())
	}
	return first, last
}
