package verify

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
)

// An item is a wire, a patch, a via or a terminal, and what the edit does to it. There are
// millions, so all that is not its place is in a look, which like items share.
type item struct {
	box   geom.Rect
	look  *look // nil for a terminal
	owner int32 // the net, or the terminal
	fate  fate
	pad   bool // it is the via of a terminal
	loose bool // it may be removed
}

type fate uint8

const (
	same      fate = iota
	gone           // only the input has it
	goneAlone      // likewise, of an unrouted net, and it leaves nothing that could break a rule
	trimmed        // likewise, and its parts have one of the next two fates
	cutAway        // a stretch that a trimmed wire has lost
	rest           // one that it has kept
	come           // only the output has it
	departed       // a terminal's cell, ports and blockages, at their old place
	arrived        // and on their site
	stays          // all of a terminal that does not change
)

// hasZone reports whether the rules are checked around the item.
func (it *item) hasZone() bool { return it.fate == gone || it.fate == cutAway || it.fate >= come }

// isChange reports whether a violation could be new because of the item.
func (it *item) isChange() bool { return it.hasZone() && it.fate != stays }

func (it *item) isTerminal() bool { return it.fate >= departed }

func (it *item) leavesInput() bool {
	return it.fate == gone || it.fate == trimmed
}

type look struct {
	style
	layers []int
	poly   []geom.Point
	array  *design.Piece // a large array of vias
}

type style struct {
	via    *design.Via
	rule   *design.Rule
	layer  int32 // unless it is a via
	orient geom.Orient
	mask   uint8
}

// styleOf returns the style and the box of a wire, a patch or a via.
func styleOf(piece *design.Piece, origin geom.Point, shapes []design.Shape) (style, geom.Rect) {
	if via := piece.Definition; via != nil {
		return style{via, piece.Rule, design.NoLayer, piece.Orient, 0}, design.Transform{Orient: piece.Orient, Offset: origin}.Rect(via.Box)
	}
	return style{rule: piece.Rule, layer: int32(piece.Layer), mask: uint8(piece.Mask())}, shapes[0].Box
}

// looks makes each look once. It remembers the last of each layer and via, which spares most searches.
type looks struct {
	all         map[style]*look
	wires, vias []*look // by layer, and by def.ViaID
}

func (l *looks) of(s style, piece *design.Piece) *look {
	last, index := &l.wires, int(s.layer)
	if s.via != nil {
		last, index = &l.vias, int(piece.Via)
	}
	for len(*last) <= index {
		*last = append(*last, nil)
	}
	if known := (*last)[index]; known != nil && known.style == s {
		return known
	}
	if l.all[s] == nil {
		l.all[s] = newLook(s)
	}
	(*last)[index] = l.all[s]
	return l.all[s]
}

func newLook(s style) *look {
	if s.via != nil {
		return &look{style: s, layers: s.via.Layers}
	}
	return &look{style: s, layers: []int{int(s.layer)}}
}

// transform returns what puts the item's via in its place.
func (it *item) transform() design.Transform {
	t := design.Transform{Orient: it.look.orient}
	t.Offset = it.box.Min.Sub(t.Rect(it.look.via.Box).Min)
	return t
}

func (l *look) equals(other *look) bool {
	if l == other {
		return true
	}
	if l.style != other.style || (l.array == nil) != (other.array == nil) {
		return false
	}
	return slices.Equal(l.poly, other.poly) && (l.array == nil || l.array.Step == other.array.Step)
}

func compareBoxes(a, b geom.Rect) int {
	switch {
	case a.Min.X != b.Min.X:
		return cmp.Compare(a.Min.X, b.Min.X)
	case a.Min.Y != b.Min.Y:
		return cmp.Compare(a.Min.Y, b.Min.Y)
	case a.Max.X != b.Max.X:
		return cmp.Compare(a.Max.X, b.Max.X)
	}
	return cmp.Compare(a.Max.Y, b.Max.Y)
}

// appendShapes appends those of an item.
func (v *Verifier) appendShapes(list []design.Shape, it *item) []design.Shape {
	if !it.isTerminal() {
		return it.appendWiring(list)
	}
	v.eachPart(it, new(design.Object), func(o *design.Object) { list = append(list, o.Shapes...) })
	return list
}

// appendWiring is appendShapes for what is no terminal. Of a large array it gives the box on each layer.
func (it *item) appendWiring(list []design.Shape) []design.Shape {
	if it.look.via != nil && it.look.array == nil {
		return it.look.via.Append(list, it.transform(), design.Filter{})
	}
	for _, layer := range it.look.layers {
		list = append(list, design.Shape{Shape: geom.Shape{Box: it.box, Poly: it.look.poly}, Layer: layer})
	}
	return list
}

// eachPart visits the parts of a terminal. If it changes, its vias are left out: they are items of their nets.
func (v *Verifier) eachPart(it *item, buffer *design.Object, visit func(*design.Object)) {
	site := v.sites[it.owner]
	if it.fate == departed {
		site = v.scene.Terminals[it.owner].From
	}
	v.scene.EachPart(int(it.owner), site, buffer, func(o *design.Object) {
		if o.Kind != design.Wiring || it.fate == stays {
			visit(o)
		}
	})
}
