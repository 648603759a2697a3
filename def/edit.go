package def

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// An Editor collects changes to a File, and writes the file with them spliced in. The File itself
// stays as it is, so elements keep their IDs whatever has been changed.
// Several goroutines may preview and ask at once, but only while none makes a change.
type Editor struct {
	file       *File
	technology Technology
	shapeless  bool // new special wiring never gets a SHAPE
	version    float64
	lineEnd    string
	threads    int
	partSize   int           // of the text that Write hands to one goroutine
	moves      map[int]shift // by offset
	nets       map[int]*netEdit

	names   []string // of the layers and vias of additions
	nameIDs map[string]int64
}

// A shift moves a placement or a whole blockage.
type shift struct {
	by       geom.Point
	blockage bool
}

// A Technology tells an Editor what only the LEF knows. Several goroutines may ask it at once.
type Technology interface {
	// ViaMetals gives a via's two metals, or "" if it is not defined.
	ViaMetals(via string) (bottom, top string)
	// DefaultWidth gives the width of a wire under TAPER, or 0 if it is not known.
	DefaultWidth(layer string, vertical bool) int64
	// RuleOmits reports whether a non-default rule is defined and says nothing of a layer.
	RuleOmits(rule, layer string) bool
}

// onlyVias is a technology that knows nothing else. It may be nil.
type onlyVias func(via string) (bottom, top string)

func (metals onlyVias) ViaMetals(via string) (bottom, top string) {
	if metals == nil {
		return "", ""
	}
	return metals(via)
}

func (onlyVias) DefaultWidth(string, bool) int64 { return 0 }
func (onlyVias) RuleOmits(string, string) bool   { return false }

// NewEditor returns an editor without changes. To split a path after a via, it must know which
// layer the path goes on in: viaLayers gives a via's two metals, or "" if it is not defined.
// Several goroutines may call it at once. It may be nil if only components and ports move.
func (f *File) NewEditor(viaLayers func(via string) (bottom, top string)) *Editor {
	e := f.NewEditorFor(onlyVias(viaLayers), 0)
	e.shapeless = true
	return e
}

// NewEditorFor returns an editor that also knows widths and rules. It says TAPER on a new path whose
// layer the net's rule omits, draws a patch with wires where the file's version has no RECT, and gives
// new special wiring a SHAPE in a net that has any. It writes on a number of threads; zero stands for all cores.
func (f *File) NewEditorFor(technology Technology, threads int) *Editor {
	return &Editor{
		file: f, technology: technology, version: f.versionNumber(), lineEnd: textfile.LineEnd(f.text),
		threads: orAllCores(threads), partSize: defaultChunkSize,
		moves: map[int]shift{}, nets: map[int]*netEdit{}, nameIDs: map[string]int64{},
	}
}

// Move gives a component or a port a new At. One that is Unplaced has no point to change, and stays so.
func (e *Editor) Move(p *Placement, to geom.Point) {
	if p.Status != Unplaced {
		e.moves[p.offset] = shift{by: to.Sub(p.At)}
	}
}

// MoveBlockage moves all shapes of a blockage by an offset from where the file has them.
func (e *Editor) MoveBlockage(b *Blockage, by geom.Point) { e.moves[b.offset] = shift{by, true} }

// MoveVia moves the via of an element whose origin is at from. The wires around it stay.
func (e *Editor) MoveVia(net *Net, id ElementID, from, to geom.Point) {
	if from != to {
		e.net(net).record(moveVia, int64(id), from.X, from.Y, to.X-from.X, to.Y-from.Y, sameVia)
	}
}

// ReplaceVia is MoveVia that also makes the via another one between the same metals. It may stay in its place.
func (e *Editor) ReplaceVia(net *Net, id ElementID, from, to geom.Point, via string) {
	e.net(net).record(moveVia, int64(id), from.X, from.Y, to.X-from.X, to.Y-from.Y, e.nameID(via))
}

// Remove takes one element out of a net.
func (e *Editor) Remove(net *Net, id ElementID) { e.net(net).record(removeElement, int64(id)) }

// Trim cuts a wire down to the stretch between two of its points, which keeps the wire's layer, width
// and mask. Further calls keep further stretches. A new end reaches half the width past its point.
func (e *Editor) Trim(net *Net, id ElementID, from, to geom.Point) {
	e.TrimWithEnds(net, id, from, to, Ends{Unset, Unset})
}

// Ends says how far a wire's metal reaches past each of its two points. Unset leaves the default.
type Ends struct{ From, To int64 }

// TrimWithEnds is Trim with stated ends.
func (e *Editor) TrimWithEnds(net *Net, id ElementID, from, to geom.Point, ends Ends) {
	e.net(net).record(trimWire, int64(id), from.X, from.Y, to.X-from.X, to.Y-from.Y, ends.From, ends.To)
}

// Unroute removes all wiring that a net has in the file, but for the given vias, which become FIXED.
func (e *Editor) Unroute(net *Net, keep ...ElementID) { e.clear(net, removeAll, keep) }

// RipUp is Unroute, but leaves the paths whose status is firm.
func (e *Editor) RipUp(net *Net, keep ...ElementID) { e.clear(net, removeLoose, keep) }

func (e *Editor) clear(net *Net, what removal, keep []ElementID) {
	edit := e.net(net)
	edit.removal = max(edit.removal, what)
	for _, id := range keep {
		edit.record(keepVia, int64(id))
	}
}

// EditedNets returns the nets that have changes, in the order of the file.
func (e *Editor) EditedNets() []*Net {
	nets := make([]*Net, 0, len(e.nets))
	for _, edit := range e.nets {
		nets = append(nets, edit.net)
	}
	slices.SortFunc(nets, func(a, b *Net) int { return cmp.Compare(a.offset, b.offset) })
	return nets
}

// Reset forgets all changes to a net.
func (e *Editor) Reset(net *Net) { delete(e.nets, net.offset) }

// A NewWire is a straight wire to add, at any angle. Its ends reach half its width past From and To.
type NewWire struct {
	Layer    string
	From, To geom.Point
	Width    int64 // in a special net; otherwise the net's rule or the layer decides
	Taper    bool  // in a regular net: use the layer's width, not that of the net's rule
}

// AddWire adds a ROUTED wire to a net.
func (e *Editor) AddWire(net *Net, w NewWire) { e.AddWireWithEnds(net, w, Ends{Unset, Unset}) }

// AddWireWithEnds is AddWire with stated ends.
func (e *Editor) AddWireWithEnds(net *Net, w NewWire, ends Ends) {
	action := addWire
	if w.Taper {
		action = addTaperedWire
	}
	e.net(net).record(action, e.nameID(w.Layer), w.From.X, w.From.Y, w.To.X-w.From.X, w.To.Y-w.From.Y, ends.From, ends.To, w.Width)
}

// AddVia adds a ROUTED via to a net, with its origin at a point.
func (e *Editor) AddVia(net *Net, via string, at geom.Point) {
	e.net(net).record(addVia, e.nameID(via), at.X, at.Y)
}

// AddRect adds a ROUTED patch of metal to a net. See CanAddRect.
func (e *Editor) AddRect(net *Net, layer string, r geom.Rect) {
	e.net(net).record(addRect, e.nameID(layer), r.Min.X, r.Min.Y, r.Dx(), r.Dy())
}

func (e *Editor) nameID(name string) int64 {
	id, known := e.nameIDs[name]
	if !known {
		id = int64(len(e.names))
		e.nameIDs[name], e.names = id, append(e.names, name)
	}
	return id
}

func (e *Editor) net(net *Net) *netEdit {
	if e.nets[net.offset] == nil {
		e.nets[net.offset] = &netEdit{net: net}
	}
	return e.nets[net.offset]
}
