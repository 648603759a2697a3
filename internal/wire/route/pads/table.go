// Package pads knows where each terminal stands while the router works, and which landings it has there.
package pads

import (
	"iter"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/landing"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// padPitches is how many units a large pad counts as, so that windows and searches have room to go round one.
const padPitches = 4

// A Scale is the size of the work, as the terminals give it.
type Scale struct {
	Unit      int64 // the length that windows are measured in: about the pitch of the landing layers
	PadSide   int64
	Low, High int // the levels of the pads
}

// Stride returns the pitch, or a share of the pads' size if that is more.
func (s Scale) Stride(pitch int64) int64 { return max(pitch, s.PadSide/padPitches) }

// A Landing is a rectangle that covers a terminal's pad, and is legal where that is not.
type Landing struct {
	Layer int
	Net   int32
	Box   geom.Rect
}

// A Table has a row for each terminal. Windows read it at the same time, so it changes only between their rounds.
type Table struct {
	Scale    Scale
	Sites    []geom.Point
	Landings [][]Landing // of the terminals that change, on their sites

	stack   *tech.Stack
	kinds   []*kind
	changes []bool

	index *planar.Index
}

// A kind is what terminals of the same shapes share.
type kind struct {
	pads   []*landing.Pad
	extent geom.Rect // about the site, as the input has it and as it is written
}

// NewTable puts each terminal of a scene on its planned site.
func NewTable(s *scene.Scene, st *tech.Stack) *Table {
	n := len(s.Terminals)
	t := &Table{stack: st, Sites: make([]geom.Point, n), Landings: make([][]Landing, n), kinds: make([]*kind, n), changes: make([]bool, n)}
	t.Scale = Scale{Unit: 1, Low: len(st.Levels) - 1}
	sorter := kindSorter{scene: s, catalog: s.NewCatalog(), known: map[kindKey]*kind{}}
	for i := range s.Terminals {
		t.Sites[i], t.changes[i] = s.Terminals[i].To, s.Terminals[i].Moves()
		if !t.changes[i] && !MayBeMended(s, i) {
			continue
		}
		k, isNew := sorter.kindOf(i)
		t.kinds[i] = k
		if isNew {
			t.Scale.include(st, sorter.final)

		}
	}
	t.Scale.Low, t.Scale.Unit = min(t.Scale.Low, t.Scale.High), t.Scale.Stride(t.Scale.Unit)
	t.Reindex()
	return t
}

// MayBeMended reports whether repair sees to the faults that the input has at a terminal which stays as it is.
func MayBeMended(s *scene.Scene, terminal int) bool {
	nets := s.NetsOf(terminal)
	isLeftAlone := func(net int32) bool {
		return !s.Nets[net].Wired() || s.Protected(int(net)) || s.Nets[net].Supply && s.AllTerminals[terminal].Fixed
	}
	return len(nets) > 0 && !slices.ContainsFunc(nets, isLeftAlone)
}

func (s *Scale) include(st *tech.Stack, shapes []design.Shape) {
	for _, shape := range shapes {
		level := st.LevelOf(shape.Layer)
		s.Low, s.High = min(s.Low, level), max(s.High, level)
		s.Unit, s.PadSide = max(s.Unit, st.Levels[level].Pitch), max(s.PadSide, axial.NarrowSide(shape.Box))
	}
}

// IsBare reports whether a box is all the metal that a terminal has on a layer, and needs a landing on its site.
func (t *Table) IsBare(terminal, layer int, box geom.Rect) bool {
	site := t.Sites[terminal]
	return slices.ContainsFunc(t.kinds[terminal].pads, func(p *landing.Pad) bool {
		return p.Layer == layer && p.Box.Add(site) == box && len(p.At(site).Boxes) > 0
	})
}

// Changes reports whether a terminal is laid anew: it moves, becomes another via, or is renewed.
func (t *Table) Changes(terminal int) bool { return t.changes[terminal] }

// Renew has a terminal that stays where it is laid anew, as if it had moved.
func (t *Table) Renew(terminal int) { t.changes[terminal] = true }

// Box returns the bounding box of a terminal at a place, with its landings if that is its site.
func (t *Table) Box(terminal int32, at geom.Point) geom.Rect {
	box := t.kinds[terminal].extent.Add(at)
	if at == t.Sites[terminal] {
		for _, l := range t.Landings[terminal] {
			box = box.Union(l.Box)
		}
	}
	return box
}

// MaySwap reports whether each of two terminals can have the other's landings.
func (t *Table) MaySwap(a, b int) bool {
	return t.kinds[a] == t.kinds[b] || t.Landings[a] == nil && t.Landings[b] == nil && t.fits(a, t.Sites[b]) && t.fits(b, t.Sites[a])
}

func (t *Table) fits(terminal int, site geom.Point) bool {
	return !slices.ContainsFunc(t.kinds[terminal].pads, func(p *landing.Pad) bool { return t.legalBoxes(p, site) != nil })
}

// Swap gives two terminals each other's site and landings.
func (t *Table) Swap(s *scene.Scene, a, b int) {
	t.Sites[a], t.Sites[b] = t.Sites[b], t.Sites[a]
	t.Landings[a], t.Landings[b] = slices.Clone(t.Landings[b]), slices.Clone(t.Landings[a])
	for _, terminal := range [...]int{a, b} {
		for i := range t.Landings[terminal] {
			l := &t.Landings[terminal][i]
			l.Net = netOn(s, terminal, l.Layer)
		}
	}
}

// Reindex lets Near see all changes to the table.
func (t *Table) Reindex() {
	boxes := make([]geom.Rect, len(t.Sites))
	for i := range boxes {
		boxes[i] = geom.Rect{Min: geom.Point{X: 1}} // empty
		if t.changes[i] {
			boxes[i] = t.Box(int32(i), t.Sites[i])
		}
	}
	t.index = planar.NewIndex(boxes)
}

// Near yields the terminals that change and touch a region on their sites.
func (t *Table) Near(region geom.Rect) iter.Seq[int] { return t.index.Touching(region) }
