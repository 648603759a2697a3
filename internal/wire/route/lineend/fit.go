// Package lineend finds how far the ends of a wire must be extended to be legal. It knows
// no rule on line ends, but learns from the rule engine where two bars may end.
package lineend

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

// extensionPitches bounds how far a line end is extended to get past those of its neighbours.
const extensionPitches = 4

// A Bar is a straight piece of metal of one width, in its level's direction.
type Bar struct{ Along, Across axial.Span }

// BarOf returns a rectangle as a bar of a level.
func BarOf(l *tech.Level, box geom.Rect) Bar { return Bar{l.Along.Span(box), l.Across().Span(box)} }

// Box returns the rectangle of a bar on a level.
func (b Bar) Box(l *tech.Level) geom.Rect { return l.Along.Rect(b.Along, b.Across) }

// A Request says what is asked of the ends of a bar.
type Request struct {
	Bar       Bar
	Level     int
	Net       int32
	MinLength int64
	Free      [2]bool // its lower and its upper end are new, and so have to be legal
	FixedOnly bool    // wiring that can be ripped up does not count
	JoinsOwn  bool    // metal of its net on its track does not count
}

// A Fitter fits the bars of a window.
type Fitter struct {
	win    *window.Window
	prober prober
	ends   [2]endRanges
	bars   []Bar
}

// NewFitter returns the fitter of a window.
func NewFitter(w *window.Window) *Fitter {
	return &Fitter{win: w, prober: prober{w.Stack, w.Stack.Rules.NewChecker(), map[barPair]*forbidden{}}}
}

// Fit returns the least extension of a bar whose ends keep the line-end rules,
// as far as pairs of bars show them, and whose length is enough.
func (f *Fitter) Fit(r *Request) (along axial.Span, ok bool) {
	down, up := f.legalEnds(r, 0), f.legalEnds(r, 1)
	low, high := -r.Bar.Along.Lo, r.Bar.Along.Hi // the lower end is worked on in a mirror
	if r.Free[0] {
		low = down.first(low)
	}
	if r.Free[1] {
		high = up.first(high)
	}
	if low == axial.Far || high == axial.Far {
		return r.Bar.Along, false
	}
	if low+high >= r.MinLength {
		return axial.Between(-low, high), true
	}
	best := axial.Between(-axial.Far, axial.Far)
	for _, l := range [...]int64{low, down.first(r.MinLength - high), down.last(low)} {
		if l == axial.Far {
			continue
		}
		h := high
		if l+h < r.MinLength {
			h = up.first(r.MinLength - l)
		}
		if h != axial.Far && l+h < best.Length() {
			best = axial.Between(-l, h)
		}
	}
	return best, best.Hi != axial.Far
}

// legalEnds looks at the neighbours of the lower end (0), in a mirror, or of the upper end (1).
func (f *Fitter) legalEnds(r *Request, end int) *endRanges {
	st := f.win.Stack
	l, e := &st.Levels[r.Level], &f.ends[end]
	view := func(s axial.Span) axial.Span {
		if end == 0 {
			return s.Mirror()
		}
		return s
	}
	own, reach := view(r.Bar.Along), st.Rules.Reach(l.Layer)
	e.illegal, e.step = e.illegal[:0], st.Grid
	e.limit = min(own.Hi+max(extensionPitches*l.Pitch, r.MinLength), view(l.Along.Span(f.win.Drawable)).Hi)
	e.limit = max(e.limit, own.Hi)
	if !r.Free[end] && own.Length() >= r.MinLength {
		return e
	}
	around := Bar{view(axial.Between(own.Hi, e.limit)).Grow(reach), r.Bar.Across.Grow(reach)}
	for _, other := range f.barsIn(around.Box(l), r) {
		theirs := view(other.Along)
		rule := f.prober.forbiddenEnds(barPair{r.Level, r.Bar.Across.Length(), other.Across.Add(-r.Bar.Across.Lo)})
		if rule.blocks && theirs.Hi <= own.Hi && theirs.Lo <= own.Lo {
			continue // the other end's business
		}
		for _, d := range rule.facing {
			e.illegal = append(e.illegal, d.Mirror().Add(theirs.Lo))
		}
		for _, d := range rule.alike {
			e.illegal = append(e.illegal, d.Mirror().Add(theirs.Hi))
		}
	}
	return e
}

// barsIn returns the metal in a region that counts for a request, with shapes that go on from each other as one.
func (f *Fitter) barsIn(region geom.Rect, r *Request) []Bar {
	var room window.Room
	w, l, bars := f.win, &f.win.Stack.Levels[r.Level], f.bars[:0]
	for _, k := range w.Near(room[:0], l.Layer, region) {
		s := &w.Shapes[k]
		if !s.Alive || r.FixedOnly && w.GivesWay(&w.Items[s.Item]) {
			continue
		}
		b := BarOf(l, s.Metal.Box)
		inLine := s.Metal.Net == r.Net && r.Net != design.NoNet && b.Across.Touches(r.Bar.Across)
		if inLine && (r.JoinsOwn || b.Along.Touches(r.Bar.Along)) {
			continue
		}
		for i := 0; i < len(bars); i++ {
			if bars[i].Across == b.Across && bars[i].Along.Touches(b.Along) {
				b.Along, bars[i] = b.Along.Union(bars[i].Along), bars[len(bars)-1]
				bars, i = bars[:len(bars)-1], i-1
			}
		}
		bars = append(bars, b)
	}
	f.bars = bars
	return bars
}

// endRanges tells the legal places of an upper end.
type endRanges struct {
	illegal     []axial.Span
	limit, step int64
}

// first returns the first legal place from a given one on, or axial.Far.
func (e *endRanges) first(from int64) int64 {
	at := axial.SnapUp(from, e.step)
	for moved := true; moved && at <= e.limit; {
		moved = false
		for _, s := range e.illegal {
			if s.Holds(at) {
				at, moved = s.Hi+e.step, true
			}
		}
	}
	if at > e.limit {
		return axial.Far
	}
	return at
}

// last returns the last legal place that is not before a given one, or axial.Far.
func (e *endRanges) last(from int64) int64 {
	at := axial.SnapDown(e.limit, e.step)
	for moved := true; moved && at >= from; {
		moved = false
		for _, s := range e.illegal {
			if s.Holds(at) {
				at, moved = s.Lo-e.step, true
			}
		}
	}
	if at < from {
		return axial.Far
	}
	return at
}
