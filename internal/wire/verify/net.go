package verify

import (
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// A netReader reads nets as they were and as they are written. It holds the buffers of one goroutine.
type netReader struct {
	scene   *scene.Scene
	sites   []geom.Point
	options *Options
	layers  *layerRules
	buried  []bool

	previewer *def.Previewer
	written   *design.Design // knows the names that the previewer has met
	names     int            // how many those are
	looks     looks
	shapes    []design.Shape

	diff   diff
	joints joints
}

// An element is an item with what only the comparison of its net needs.
type element struct {
	item
	length    int64 // of a wire
	origin    int32 // after: the element before that it is, or is a part of
	conductor int32 // see joints
}

func (v *Verifier) newNetReader() *netReader {
	return &netReader{
		scene: v.scene, sites: v.sites, options: &v.options, layers: &v.layers, buried: v.buried, previewer: v.editor.NewPreviewer(),
		looks: looks{all: map[style]*look{}}, joints: newJoints(v.scene),
	}
}

// read works out what became of a net.
func (r *netReader) read(net int) (*NetChange, error) {
	d := &r.diff
	d.before, d.after = d.before[:0], d.after[:0]
	for _, entry := range r.scene.Nets[net].Entries {
		loose := r.scene.MayRemove(entry, def.Routed)
		input := func(path *def.Path) { d.before = r.appendPath(d.before, r.scene.Design, path, loose) }
		written := func(path *def.Path) { d.after = r.appendPath(d.after, r.writtenDesign(), path, loose) }
		if err := r.previewer.Compare(entry, input, written); err != nil {
			return nil, err
		}
	}
	if err := r.findTerminals(net); err != nil {
		return nil, err
	}
	d.match()
	change := &NetChange{unrouted: r.findLoneRemovals(net)}
	r.sumUp(change)
	r.joints.check(net, r.sites, d.before, d.after, change)
	change.listed = r.mayList(net)
	shown := r.options.Shapes && !r.scene.Nets[net].Supply
	change.items = d.items(net, func(it *item) bool { return shown || change.listed && r.layers.isAtBonds(it) })
	if r.options.Shapes {
		change.lengths = d.lengths(net)
	}
	return change, nil
}

// mayList reports whether a net is plain signal wiring in which nothing but terminals has changed.
// Near other changes the checks need more layers, and decode the net anyway.
func (r *netReader) mayList(net int) bool {
	isOdd := func(e element) bool { return e.fate != same && !e.pad || e.look.array != nil }
	isBuried := func(t int32) bool { return r.buried[t] }
	return !r.scene.Nets[net].Supply && !slices.ContainsFunc(r.scene.TerminalsOf(net), isBuried) &&
		!slices.ContainsFunc(r.diff.before, isOdd) && !slices.ContainsFunc(r.diff.after, isOdd)
}

func (r *netReader) writtenDesign() *design.Design {
	file := r.previewer.Names()
	if names := len(file.LayerNames) + len(file.ViaNames); r.written == nil || names != r.names {
		r.written, r.names = r.scene.With(file), names
	}
	return r.written
}

func (r *netReader) appendPath(list []element, d *design.Design, path *def.Path, loose bool) []element {
	first := len(list)
	for piece := range d.Pieces(path) {
		list = r.appendPiece(list, &piece)
	}
	for i := first; i < len(list); i++ {
		list[i].loose = loose && !path.Status.Firm()
	}
	return list
}

func (r *netReader) appendPiece(list []element, piece *design.Piece) []element {
	switch {
	case piece.IsLargeArray() && !r.scene.IsTerminalVia(piece.Definition):
		e := r.newElement(piece, piece.From)
		e.look = new(*e.look)
		e.look.array = &design.Piece{Element: new(*piece.Element), Definition: piece.Definition}
		e.box, _ = piece.Box()
		return append(list, e)
	case piece.Kind == def.ViaElement:
		for origin := range piece.OriginsNear(design.Filter{}) {
			list = append(list, r.newElement(piece, origin))
		}
		return list
	}
	if r.shapes = piece.Append(r.shapes[:0], design.Filter{}); len(r.shapes) == 0 {
		return list
	}
	e := r.newElement(piece, piece.From)
	if poly := r.shapes[0].Poly; poly != nil {
		e.look = new(*e.look)
		e.look.poly = poly
	}
	if piece.Kind == def.WireElement {
		e.length = piece.From.Dist(piece.To)
	}
	return append(list, e)
}

func (r *netReader) newElement(piece *design.Piece, origin geom.Point) element {
	s, box := styleOf(piece, origin, r.shapes)
	return element{item: item{box: box, look: r.looks.of(s, piece)}}
}

// findTerminals marks the terminals' vias, and fails unless the text has each on its site.
func (r *netReader) findTerminals(net int) error {
	d := &r.diff
	isCandidate := func(e *element) bool {
		via := e.look.via
		return via != nil && (r.scene.IsTerminalVia(via) || r.scene.IsBondVia(via))
	}
	before, after := d.sorted(isCandidate)
	for _, index := range r.scene.TerminalsOf(net) {
		t := &r.scene.Terminals[index]
		for _, via := range t.Vias {
			if r.scene.NetOf(via.Entry) != net {
				continue
			}
			final := design.Transform{Orient: via.Orient, Offset: via.FinalOffset.Add(r.sites[index].Sub(t.From))}
			if !markPad(before, via.Definition, via.Transform) || !markPad(after, via.Final, final) {
				return misplaced(r.scene, t)
			}
		}
	}
	return nil
}

func markPad(sorted []*element, via *design.Via, t design.Transform) bool {
	box := t.Rect(via.Box)
	i, _ := slices.BinarySearchFunc(sorted, box, func(e *element, box geom.Rect) int { return compareBoxes(e.box, box) })
	for ; i < len(sorted) && sorted[i].box == box; i++ {
		if sorted[i].look.via == via && !sorted[i].pad {
			sorted[i].pad = true
			return true
		}
	}
	return false
}

// findLoneRemovals spares the check around the wiring of a net that is unrouted, and reports whether it is.
// Metal that goes can break a rule only by what it leaves of its own polygon: a terminal or a pin.
func (r *netReader) findLoneRemovals(net int) bool {
	s := r.scene
	if !slices.ContainsFunc(r.diff.before, func(e element) bool { return !e.pad }) ||
		slices.ContainsFunc(r.diff.before, func(e element) bool { return !e.pad && e.fate != gone }) {
		return false
	}
	left := r.shapes[:0]
	for _, t := range s.TerminalsOf(net) {
		left = s.AppendFinalTerminal(left, int(t), r.sites[t])
	}
	r.joints.walker.WalkPins(net, design.Filter{}, func(o *design.Object) { left = append(left, o.Shapes...) })
	r.shapes = left
	if len(left) > fewShapes {
		return true
	}
	for i := range r.diff.before {
		was := &r.diff.before[i]
		touches := func(s design.Shape) bool { return s.Box.Touches(was.box) && slices.Contains(was.look.layers, s.Layer) }
		if !was.pad && !slices.ContainsFunc(left, touches) {
			was.fate = goneAlone
		}
	}
	return true
}

// fewShapes bounds a search that takes time by the square.
const fewShapes = 256

func (r *netReader) sumUp(c *NetChange) {
	differs := func(e element) bool { return e.fate != same }
	c.Lost = slices.ContainsFunc(r.diff.before, differs)
	c.Edited = c.Lost || slices.ContainsFunc(r.diff.after, differs)
	for i := range r.diff.before {
		if was := &r.diff.before[i]; was.fate != same && !was.pad {
			c.LengthRemoved, c.ViasRemoved = c.LengthRemoved+was.length, c.ViasRemoved+was.vias()
			if !was.loose && c.Stray == nil {
				c.Stray = &Place{was.look.layers[0], was.box.Center()}
			}
		}
	}
	for i := range r.diff.after {
		is := &r.diff.after[i]
		switch {
		case is.fate == rest:
			c.LengthRemoved -= is.length
		case is.fate == come && !is.pad:
			c.LengthAdded, c.ViasAdded = c.LengthAdded+is.length, c.ViasAdded+is.vias()
			r.noteColour(c, is)
			if layer := r.forbiddenLayer(is); layer != design.NoLayer && c.Stray == nil {
				c.Stray = &Place{layer, is.box.Center()}
			}
		}
	}
}

// noteColour notes new wire that lies between the coloured tracks of its layer, and so has no mask.
func (r *netReader) noteColour(c *NetChange, e *element) {
	layer := e.look.layers[0]
	l := r.scene.Layers[layer]
	if e.length == 0 || !l.Coloured() {
		return
	}
	from := e.box.Center()
	to := from.Add(geom.Point{X: 1})
	if e.box.Dy() > e.box.Dx() {
		to = from.Add(geom.Point{Y: 1})
	}
	if (e.look.poly != nil || l.MaskAlong(from, to) == 0) && !slices.Contains(c.Uncoloured, layer) {
		c.Uncoloured = append(c.Uncoloured, layer)
	}
}

func (e *element) vias() int {
	switch {
	case e.look.array != nil:
		return int(e.look.array.Columns * e.look.array.Rows)
	case e.look.via != nil:
		return 1
	}
	return 0
}

// forbiddenLayer returns a layer that an added element must not be on, or design.NoLayer.
func (r *netReader) forbiddenLayer(e *element) int {
	for _, layer := range e.look.layers {
		outside := r.options.Allowed != nil && !r.options.Allowed[layer] && r.scene.Layers[layer].Routing
		if slices.Contains(r.scene.BondCuts, layer) || outside && !r.wasMetal(e) {
			return layer
		}
	}
	return design.NoLayer
}

// wasMetal reports whether an element lies within one that has gone, as the rest of a slanted wire does.
func (r *netReader) wasMetal(e *element) bool {
	return slices.ContainsFunc(r.diff.before, func(was element) bool {
		return was.fate != same && slices.Equal(was.look.layers, e.look.layers) && was.box.Union(e.box) == was.box
	})
}
