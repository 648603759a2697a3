package def

import (
	"encoding/binary"

	"github.com/padsnap/padsnap/geom"
)

// A netEdit holds the changes to one net. A large design has millions, so each is
// packed into a few bytes: its action, and then its numbers as varints.
type netEdit struct {
	net     *Net
	log     []byte
	removal removal
}

// A removal says which paths go as a whole.
type removal uint8

const (
	removeLoose removal = iota + 1
	removeAll
)

type action uint8

const (
	removeElement action = iota
	keepVia
	moveVia
	trimWire
	addVia
	addRect
	addWire
	addTaperedWire
)

// sameVia stands for the name of a via that only moves.
const sameVia = -1

// numbersOf counts what each action has of: an element or a name, a point, the offset to another,
// and then either the name of a via, or two ends and a width.
var numbersOf = [...]int{removeElement: 1, keepVia: 1, moveVia: 6, trimWire: 7, addVia: 3, addRect: 5, addWire: 8, addTaperedWire: 8}

func (e *netEdit) record(a action, numbers ...int64) {
	e.log = append(e.log, byte(a))
	for _, number := range numbers {
		e.log = binary.AppendVarint(e.log, number)
	}
}

// A change is one call of the editor about one element.
type change struct {
	id       ElementID
	action   action
	from, to geom.Point // the move of a via, or the stretch that is left of a wire
	ends     Ends
	via      string // what the via becomes, or "" if it only moves
}

// An addition is an element that gets a path of its own at the end of a net's wiring.
type addition struct {
	status     Status
	layer, via string
	width      int64
	taper      bool
	element    Element
}

// unpacked is the log of one net.
type unpacked struct {
	changes []change
	added   []addition
}

func (u *unpacked) unpack(log []byte, names []string) {
	u.changes, u.added = u.changes[:0], u.added[:0]
	for len(log) > 0 {
		var n [8]int64
		a := action(log[0])
		log = log[1:]
		for i := range numbersOf[a] {
			number, size := binary.Varint(log)
			n[i], log = number, log[size:]
		}
		from, to := geom.Point{X: n[1], Y: n[2]}, geom.Point{X: n[1] + n[3], Y: n[2] + n[4]}
		switch a {
		case addVia:
			u.added = append(u.added, addition{status: Routed, via: names[n[0]], element: Element{Kind: ViaElement, From: from, To: from}})
		case addRect:
			u.added = append(u.added, addition{status: Routed, layer: names[n[0]], element: Element{Kind: RectElement, From: from, To: to}})
		case addWire, addTaperedWire:
			wire := Element{Kind: WireElement, From: from, To: to, FromExtension: n[5], ToExtension: n[6]}
			u.added = append(u.added, addition{status: Routed, layer: names[n[0]], width: n[7], taper: a == addTaperedWire, element: wire})
		default:
			c := change{id: ElementID(n[0]), action: a, from: from, to: to, ends: Ends{n[5], n[6]}}
			if a == moveVia && n[5] != sameVia {
				c.via = names[n[5]]
			}
			u.changes = append(u.changes, c)
		}
	}
}
