// Package edit keeps what the router has done to each net, and in the end hands it to the DEF's editor.
package edit

import (
	"cmp"
	"iter"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
)

// An Element names a wire, a via or a patch of a net: one of the input, or one that a window has added.
type Element struct {
	Entry int32 // index in the net's entries, or addedEntry
	ID    int32
}

const addedEntry = -1

// Added reports whether the input lacks the element.
func (e Element) Added() bool { return e.Entry == addedEntry }

func (e Element) compare(f Element) int {
	return cmp.Or(cmp.Compare(e.Entry, f.Entry), cmp.Compare(e.ID, f.ID))
}

// A Cut takes a stretch out of a wire, or the whole of anything else. Windows that
// work at the same time may cut one wire, so cuts are kept, and not what is left.
type Cut struct {
	Element Element
	Gone    axial.Span // as distances from the wire's start
}

// Changes are what one window did, by net.
type Changes struct {
	Cuts  map[int32][]Cut
	Added map[int32][]piece.Piece
}

// NewChanges returns no changes.
func NewChanges() Changes { return Changes{map[int32][]Cut{}, map[int32][]piece.Piece{}} }

// An addition is a new piece in half the memory, since a full chip has millions.
type addition struct {
	from, to geom.Point
	width    int32 // of a wire; for a via, its index in the design
	layer    int16
	kind     piece.Kind
	special  bool
}

// A netLog is all that has been done to a net.
type netLog struct {
	cuts     []Cut // in order
	added    []addition
	box      geom.Rect // of the spines of added
	unrouted bool
}

// A Log holds the edits of all nets. Windows read it at the same time, so it changes only between their rounds.
type Log struct {
	design    *design.Design
	nets      []*netLog // nil for a net that is as it was
	viaIndex  map[*design.Via]int32
	grownNets []int32       // those with additions, as of the last Reindex
	index     *planar.Index // of their boxes
}

// NewLog returns an empty log for a design with so many nets.
func NewLog(d *design.Design, nets int) *Log {
	l := &Log{design: d, nets: make([]*netLog, nets), viaIndex: map[*design.Via]int32{}, index: planar.NewIndex(nil)}
	for i, via := range d.Vias {
		l.viaIndex[via] = int32(i)
	}
	return l
}

func (l *Log) of(net int32) *netLog {
	if l.nets[net] == nil {
		l.nets[net] = &netLog{}
	}
	return l.nets[net]
}

// Merge takes in what a window did. Lists grow by just what they need, since there are so many.
func (l *Log) Merge(c Changes) {
	for net, cuts := range c.Cuts {
		n := l.of(net)
		n.cuts = slices.Concat(n.cuts, cuts)
		slices.SortFunc(n.cuts, func(a, b Cut) int {
			return cmp.Or(a.Element.compare(b.Element), cmp.Compare(a.Gone.Lo, b.Gone.Lo))
		})
	}
	for net, pieces := range c.Added {
		n := l.of(net)
		if len(n.added) == 0 {
			n.box = pieces[0].Spine()
		}
		n.added = append(make([]addition, 0, len(n.added)+len(pieces)), n.added...)
		for i := range pieces {
			n.added, n.box = append(n.added, l.pack(&pieces[i])), n.box.Union(pieces[i].Spine())
		}
	}
}

func (l *Log) pack(p *piece.Piece) addition {
	a := addition{from: p.From, to: p.To, width: int32(p.Width), layer: p.Layer, kind: p.Kind, special: p.Special}
	if p.Kind == piece.Via {
		a.width = l.viaIndex[p.Via]
	}
	return a
}

func (l *Log) unpack(a *addition) piece.Piece {
	var p piece.Piece
	switch a.kind {
	case piece.Wire:
		p = piece.NewWire(int(a.layer), a.from, a.to, int64(a.width))
	case piece.Via:
		p = piece.NewVia(l.design.Vias[a.width], a.from)
	default:
		p = piece.NewPatch(int(a.layer), geom.Rect{Min: a.from, Max: a.to})
	}
	p.Special = a.special
	return p
}

// Unroute forgets the edits of a net, and notes that it loses all the wiring that it may.
func (l *Log) Unroute(net int32) { l.nets[net] = &netLog{unrouted: true} }

// IsUnrouted reports whether Unroute was called for a net.
func (l *Log) IsUnrouted(net int32) bool { return l.nets[net] != nil && l.nets[net].unrouted }

// CutsOf returns the cuts of an element, in order.
func (l *Log) CutsOf(net int32, e Element) []Cut {
	if l.nets[net] == nil {
		return nil
	}
	cuts := l.nets[net].cuts
	first, _ := slices.BinarySearchFunc(cuts, e, func(c Cut, e Element) int { return c.Element.compare(e) })
	end := first
	for end < len(cuts) && cuts[end].Element == e {
		end++
	}
	return cuts[first:end]
}

// IsCutAt reports whether a cut reaches a distance along a wire.
func (l *Log) IsCutAt(net int32, wire Element, at int64) bool {
	return slices.ContainsFunc(l.CutsOf(net, wire), func(c Cut) bool { return c.Gone.Holds(at) })
}

// Remainder yields what some cuts leave of a wire of a length.
func Remainder(cuts []Cut, length int64) iter.Seq[axial.Span] {
	return func(yield func(axial.Span) bool) {
		var from int64
		for _, c := range cuts {
			if c.Gone.Lo > from && !yield(axial.Between(from, c.Gone.Lo)) {
				return
			}
			from = max(from, c.Gone.Hi)
		}
		if from < length || len(cuts) == 0 {
			yield(axial.Between(from, length))
		}
	}
}

// An Addition is what later windows have left of a new piece.
type Addition struct {
	Piece   piece.Piece
	Element Element
	Start   geom.Point // of the piece as it was added
}

// Additions yields those of a net.
func (l *Log) Additions(net int32) iter.Seq[Addition] {
	return func(yield func(Addition) bool) {
		if l.nets[net] == nil {
			return
		}
		for id := range l.nets[net].added {
			whole, name := l.unpack(&l.nets[net].added[id]), Element{addedEntry, int32(id)}
			cuts := l.CutsOf(net, name)
			if len(cuts) > 0 && whole.Kind != piece.Wire {
				continue
			}
			for kept := range Remainder(cuts, whole.Length()) {
				part := whole
				if len(cuts) > 0 {
					part = whole.Part(kept)
				}
				if !yield(Addition{part, name, whole.From}) {
					return
				}
			}
		}
	}
}

// Reindex lets NetsAddedTo see all that has been merged.
func (l *Log) Reindex() {
	var boxes []geom.Rect
	l.grownNets = l.grownNets[:0]
	for net, n := range l.nets {
		if n != nil && len(n.added) > 0 {
			l.grownNets, boxes = append(l.grownNets, int32(net)), append(boxes, n.box)
		}
	}
	l.index = planar.NewIndex(boxes)
}

// NetsAddedTo yields the nets that may have an addition in a region.
func (l *Log) NetsAddedTo(region geom.Rect) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for i := range l.index.Touching(region) {
			if !yield(l.grownNets[i]) {
				return
			}
		}
	}
}
