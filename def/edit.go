package def

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// An Editor collects changes to a File, and writes the file with them spliced in. The File itself
// stays as it is, so elements keep their IDs whatever has been changed.
// It is not safe for use by several goroutines.
type Editor struct {
	file      *File
	viaLayers func(via string) (bottom, top string)
	lineEnd   string
	partSize  int          // of the text that Write hands to one goroutine
	moves     map[int]move // by offset
	nets      map[int]*netEdit
}

type move struct{ from, to geom.Point }

type netEdit struct {
	net     *Net
	unroute bool
	changes []change
	added   []addition
}

// A change is one call of the editor about one element.
type change struct {
	id     ElementID
	action action
	move   // of a via, or the stretch that is left of a wire
}

type action uint8

const (
	removeElement action = iota
	keepVia
	moveVia
	trimWire
)

// An addition is an element that gets a path of its own at the end of a net's wiring.
type addition struct {
	status     Status
	layer, via string
	width      int64
	taper      bool
	element    Element
}

// NewEditor returns an editor without changes. To split a path after a via, it must know which
// layer the path goes on in: viaLayers gives a via's two metals, or "" if it is not defined.
// Several goroutines may call it at once. It may be nil if only components and ports move.
func (f *File) NewEditor(viaLayers func(via string) (bottom, top string)) *Editor {
	if viaLayers == nil {
		viaLayers = func(string) (string, string) { return "", "" }
	}
	return &Editor{f, viaLayers, textfile.LineEnd(f.text), defaultChunkSize, map[int]move{}, map[int]*netEdit{}}
}

// Move gives a component or a port a new At. One that is Unplaced has no point to change, and stays so.
func (e *Editor) Move(p *Placement, to geom.Point) {
	if p.Status != Unplaced {
		e.moves[p.offset] = move{p.At, to}
	}
}

// MoveVia moves the via of an element whose origin is at from. The wires around it stay.
func (e *Editor) MoveVia(net *Net, id ElementID, from, to geom.Point) {
	if from != to {
		e.change(net, change{id, moveVia, move{from, to}})
	}
}

// Remove takes one element out of a net.
func (e *Editor) Remove(net *Net, id ElementID) { e.change(net, change{id: id, action: removeElement}) }

// Trim cuts a wire down to the stretch between two of its points, which keeps the wire's layer, width
// and mask. Further calls keep further stretches. A new end reaches half the width past its point.
func (e *Editor) Trim(net *Net, id ElementID, from, to geom.Point) {
	e.change(net, change{id, trimWire, move{from, to}})
}

// Unroute removes all wiring that a net has in the file, but for the given vias, which become FIXED.
func (e *Editor) Unroute(net *Net, keep ...ElementID) {
	e.net(net).unroute = true
	for _, id := range keep {
		e.change(net, change{id: id, action: keepVia})
	}
}

// Reset forgets all changes to a net.
func (e *Editor) Reset(net *Net) { delete(e.nets, net.offset) }

// A NewWire is a straight wire to add. Its ends reach half its width past From and To.
type NewWire struct {
	Layer    string
	From, To geom.Point
	Width    int64 // in a special net; otherwise the net's rule or the layer decides
	Taper    bool  // in a regular net: use the layer's width, not that of the net's rule
}

// AddWire adds a ROUTED wire to a net.
func (e *Editor) AddWire(net *Net, w NewWire) {
	wire := Element{Kind: WireElement, From: w.From, To: w.To, FromExtension: Unset, ToExtension: Unset}
	e.add(net, addition{layer: w.Layer, width: w.Width, taper: w.Taper, element: wire})
}

// AddVia adds a ROUTED via to a net, with its origin at a point.
func (e *Editor) AddVia(net *Net, via string, at geom.Point) {
	e.add(net, addition{via: via, element: Element{Kind: ViaElement, From: at, To: at}})
}

// AddRect adds a ROUTED patch of metal to a net.
func (e *Editor) AddRect(net *Net, layer string, r geom.Rect) {
	e.add(net, addition{layer: layer, element: Element{Kind: RectElement, From: r.Min, To: r.Max}})
}

func (e *Editor) add(net *Net, a addition) {
	edit := e.net(net)
	a.status = Routed
	edit.added = append(edit.added, a)
}

func (e *Editor) net(net *Net) *netEdit {
	if e.nets[net.offset] == nil {
		e.nets[net.offset] = &netEdit{net: net}
	}
	return e.nets[net.offset]
}

func (e *Editor) change(net *Net, c change) {
	edit := e.net(net)
	edit.changes = append(edit.changes, c)
}
