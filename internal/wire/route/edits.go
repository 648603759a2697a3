package route

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
)

// An element names a wire, a via or a patch of a net: one of the input, or one that a window has added.
type element struct {
	entry int32 // index in the net's entries, or addedEntry
	id    int32
}

const addedEntry = -1

func (e element) added() bool { return e.entry == addedEntry }

func (e element) compare(f element) int {
	return cmp.Or(cmp.Compare(e.entry, f.entry), cmp.Compare(e.id, f.id))
}

// A cut takes a stretch out of a wire, or the whole of anything else. Windows that
// work at the same time may cut one wire, so cuts are kept, and not what is left.
type cut struct {
	element
	gone span // as distances from the wire's start
}

// An addition is new wiring.
type addition struct {
	from, to geom.Point
	width    int32 // of a wire; for a via, its index in the design
	layer    int16
	kind     itemKind
	special  bool
}

// A netEdit is all that has been done to a net.
type netEdit struct {
	cuts     []cut // in order
	added    []addition
	box      geom.Rect // of the centre lines of added
	unrouted bool      // it is given up, and has lost all the wiring that it may
}

// edits holds those of each net, or nil. It changes only while no window is at work.
type edits []*netEdit

// An outcome is what one window did.
type outcome struct {
	cuts  []netCut
	added []netAddition
	done  []int32 // tasks
	left  []task
}

type netCut struct {
	net int32
	cut
}

type netAddition struct {
	net int32
	addition
}

func (e edits) of(net int32) *netEdit {
	if e[net] == nil {
		e[net] = &netEdit{}
	}
	return e[net]
}

// merge takes in what a window did. Lists grow by just what they need, since there are so many.
func (e edits) merge(o *outcome) {
	for rest := o.cuts; len(rest) > 0; {
		edit, n := e.of(rest[0].net), runLength(rest, func(c netCut) int32 { return c.net })
		cuts := append(make([]cut, 0, len(edit.cuts)+n), edit.cuts...)
		for _, c := range rest[:n] {
			cuts = append(cuts, c.cut)
		}
		slices.SortFunc(cuts, func(a, b cut) int { return cmp.Or(a.compare(b.element), cmp.Compare(a.gone.lo, b.gone.lo)) })
		edit.cuts, rest = cuts, rest[n:]
	}
	for rest := o.added; len(rest) > 0; {
		edit, n := e.of(rest[0].net), runLength(rest, func(a netAddition) int32 { return a.net })
		added := append(make([]addition, 0, len(edit.added)+n), edit.added...)
		for _, a := range rest[:n] {
			if len(added) == 0 {
				edit.box = dot(a.from)
			}
			added, edit.box = append(added, a.addition), edit.box.Union(between(a.from, a.to))
		}
		edit.added, rest = added, rest[n:]
	}
}

func runLength[T any](list []T, key func(T) int32) int {
	n := 1
	for n < len(list) && key(list[n]) == key(list[0]) {
		n++
	}
	return n
}

// cutsOf returns the cuts of an element. The edit may be nil.
func (edit *netEdit) cutsOf(e element) []cut {
	if edit == nil {
		return nil
	}
	first, _ := slices.BinarySearchFunc(edit.cuts, e, func(c cut, e element) int { return c.compare(e) })
	end := first
	for end < len(edit.cuts) && edit.cuts[end].element == e {
		end++
	}
	return edit.cuts[first:end]
}

// isCutAt reports whether a cut begins or ends at a distance along a wire.
func (e edits) isCutAt(net int32, wire element, at int64) bool {
	return slices.ContainsFunc(e[net].cutsOf(wire), func(c cut) bool { return c.gone.holds(at) })
}

// remainder appends what some cuts leave of a wire of a length.
func remainder(kept []span, cuts []cut, length int64) []span {
	if len(cuts) == 0 {
		return append(kept, span{0, length})
	}
	var from int64
	for _, c := range cuts {
		if c.gone.lo > from {
			kept = append(kept, span{from, c.gone.lo})
		}
		from = max(from, c.gone.hi)
	}
	if from < length {
		kept = append(kept, span{from, length})
	}
	return kept
}

// item returns an addition as a window holds it.
func (a *addition) item(d *design.Design) item {
	it := item{kind: a.kind, from: a.from, to: a.to, start: a.from, layer: a.layer, special: a.special}
	switch a.kind {
	case viaItem:
		it.via = d.Vias[a.width]
	case wireItem:
		it.width = int64(a.width)
		it.past = [2]int64{half(it.width), half(it.width)}
	}
	return it
}

func (w *window) addition(it *item) addition {
	a := addition{from: it.from, to: it.to, width: int32(it.width), layer: it.layer, kind: it.kind, special: it.special}
	if it.kind == viaItem {
		a.width = w.viaIndex[it.via]
	}
	return a
}

// entryFor returns the entry of a net that takes new wiring, special or not.
func entryFor(net *design.Net, special bool) *def.Net {
	if i := slices.IndexFunc(net.Entries, func(e *def.Net) bool { return e.Special == special }); i >= 0 {
		return net.Entries[i]
	}
	return net.Entries[0]
}

func hasWiring(entry *def.Net) bool { return entry.Wiring != nil }
