package route

import "github.com/padsnap/padsnap/internal/db/design"

// extensionPitches bounds how far a line end is drawn on to get past those of its neighbours.
const extensionPitches = 4

// A bar is a straight piece of metal of one width, in its level's direction.
type bar struct{ along, across span }

// A barFit says what is asked of the ends of a bar.
type barFit struct {
	bar
	level     int
	net       int32
	minLength int64
	free      [2]bool // its lower and its upper end are new, and so have to be legal
	fixedOnly bool    // wiring that can be ripped up does not count
	joinsOwn  bool    // metal of its net on its track does not count
}

// fitBar returns the least extension of a bar whose ends keep the line-end rules,
// as far as pairs of bars show them, and whose length is enough.
func (w *window) fitBar(f *barFit) (along span, ok bool) {
	down, up := w.legalEnds(f, 0), w.legalEnds(f, 1)
	lo, hi := -f.along.lo, f.along.hi // the lower end is worked on in a mirror
	if f.free[0] {
		lo = down.first(lo)
	}
	if f.free[1] {
		hi = up.first(hi)
	}
	if lo == far || hi == far {
		return f.along, false
	}
	if lo+hi >= f.minLength {
		return span{-lo, hi}, true
	}
	best := span{-far, far}
	for _, l := range [...]int64{lo, down.first(f.minLength - hi), down.last(lo)} {
		if l == far {
			continue
		}
		h := hi
		if l+h < f.minLength {
			h = up.first(f.minLength - l)
		}
		if h != far && l+h < best.length() {
			best = span{-l, h}
		}
	}
	return best, best.hi != far
}

// endRanges tells the legal places of an upper end.
type endRanges struct {
	illegal []span
	limit   int64
	grid    int64
}

// first returns the first legal place from a given one on, or far.
func (e *endRanges) first(from int64) int64 {
	at := snapUp(from, e.grid)
	for moved := true; moved && at <= e.limit; {
		moved = false
		for _, s := range e.illegal {
			if s.holds(at) {
				at, moved = s.hi+e.grid, true
			}
		}
	}
	if at > e.limit {
		return far
	}
	return at
}

// last returns the last legal place that is not before a given one, or far.
func (e *endRanges) last(from int64) int64 {
	at := snapDown(e.limit, e.grid)
	for moved := true; moved && at >= from; {
		moved = false
		for _, s := range e.illegal {
			if s.holds(at) {
				at, moved = s.lo-e.grid, true
			}
		}
	}
	if at < from {
		return far
	}
	return at
}

// legalEnds looks at the neighbours of the lower end (0), in a mirror, or of the upper end (1).
func (w *window) legalEnds(f *barFit, end int) *endRanges {
	l, e := &w.levels[f.level], &w.ends[end]
	view := func(s span) span {
		if end == 0 {
			return s.mirror()
		}
		return s
	}
	own, reach := view(f.along), w.Rules.Reach(l.layer)
	e.illegal, e.grid = e.illegal[:0], w.Grid
	e.limit = min(own.hi+max(extensionPitches*l.pitch, f.minLength), view(l.along.span(w.drawable)).hi)
	if e.limit = max(e.limit, own.hi); !f.free[end] && own.length() >= f.minLength {
		return e
	}
	for _, other := range w.barsNear(f, view(span{own.hi, e.limit}).grow(reach), f.across.grow(reach)) {
		theirs := view(other.along)
		rule := w.forbiddenEnds(barPair{f.level, f.across.length(), other.across.add(-f.across.lo)})
		if rule.blocks && theirs.hi <= own.hi && theirs.lo <= own.lo {
			continue // the other end's business
		}
		for _, d := range rule.facing {
			e.illegal = append(e.illegal, d.mirror().add(theirs.lo))
		}
		for _, d := range rule.alike {
			e.illegal = append(e.illegal, d.mirror().add(theirs.hi))
		}
	}
	return e
}

// barsNear returns the metal in a region, with shapes that go on from each other as one.
func (w *window) barsNear(f *barFit, along, across span) []bar {
	l, bars := &w.levels[f.level], w.bars[:0]
	region := l.along.rect(along, across)
	w.touching = w.near(w.touching[:0], l.layer, region)
	for _, k := range w.touching {
		s := &w.shapes[k]
		if !s.alive || s.item == noItem || f.fixedOnly && !w.items[s.item].anchored {
			continue
		}
		b := bar{l.along.span(s.Box), l.along.other().span(s.Box)}
		if s.Net == f.net && s.Net != design.NoNet && b.across.touches(f.across) && (f.joinsOwn || b.along.touches(f.along)) {
			continue
		}
		for i := 0; i < len(bars); i++ {
			if bars[i].across == b.across && bars[i].along.touches(b.along) {
				b.along, bars[i] = b.along.union(bars[i].along), bars[len(bars)-1]
				bars, i = bars[:len(bars)-1], i-1
			}
		}
		bars = append(bars, b)
	}
	w.bars = bars
	return bars
}

// extendEnds patches the bars of a tree that have changed, so that their ends and lengths are legal.
// It reports whether it added any metal.
func (w *window) extendEnds(t *tree) (patched bool) {
	for _, id := range t.items {
		for k := w.items[id].shapes.first; k < w.items[id].shapes.end; k++ {
			s := &w.shapes[k]
			if s.alive && w.isLevel[s.Layer] && w.level(s.Layer).hasBars() && t.isDirty(s.Layer, s.Box) && w.extendBar(t, k) {
				patched = true
			}
		}
	}
	return patched
}

// hasBars reports whether the ends of wires need care on a level, and may get it.
func (l *level) hasBars() bool { return l.allowed && !l.anyWay && (l.HasLineEndRules || l.RectOnly) }

func (w *window) extendBar(t *tree, seed int32) bool {
	layer := w.shapes[seed].Layer
	l := w.level(layer)
	b, ok := w.barThrough(seed)
	if !ok {
		return false
	}
	f := barFit{bar: b, level: w.levelOf[layer], net: t.net, minLength: snapUp(l.MinLength(b.across.length()), w.Grid)}
	for end, at := range [...]int64{b.along.lo, b.along.hi} {
		tip := l.along.rect(span{at, at}, b.across)
		f.free[end] = t.isDirty(layer, tip) && covers(w.drawable, tip)
	}
	along, ok := w.fitBar(&f)
	if !ok { // the check will say which wire has to give way
		f.fixedOnly = true
		if along, ok = w.fitBar(&f); !ok {
			return false
		}
	}
	overlap := min(b.across.length(), b.along.length()) // so that a patch is never narrower than a wire
	for _, more := range [...]span{{along.lo, b.along.lo + overlap}, {b.along.hi - overlap, along.hi}} {
		if more.length() > overlap {
			box := l.along.rect(more, b.across)
			w.add(t, item{kind: patchItem, layer: int16(layer), from: box.Min, to: box.Max})
		}
	}
	return along != b.along
}

// barThrough returns the piece of metal that a shape is part of, if that is a bar.
func (w *window) barThrough(seed int32) (b bar, ok bool) {
	s := &w.shapes[seed]
	l := w.level(s.Layer)
	b = bar{l.along.span(s.Box), l.along.other().span(s.Box)}
	for grown := true; grown; {
		grown = false
		box := l.along.rect(b.along, b.across)
		w.touching = w.near(w.touching[:0], s.Layer, box)
		for _, k := range w.touching {
			o := &w.shapes[k]
			if !o.alive || o.item == noItem || o.Net != s.Net || !o.Box.Touches(box) {
				continue
			}
			if o.Poly != nil || l.along.other().span(o.Box) != b.across {
				return b, false
			}
			if along := b.along.union(l.along.span(o.Box)); along != b.along {
				b.along, grown = along, true
			}
		}
	}
	return b, true
}
