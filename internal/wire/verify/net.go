package verify

import (
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
)

// A netReader compares nets before and after. It holds the buffers of one goroutine.
type netReader struct {
	*Verifier
	decoder *def.Decoder
	looks   map[style]*look
	shapes  []design.Shape

	before, after []element // in the order of their boxes
	items         []item
	joints        joints
}

// An element is an item with what only the comparison of its net needs.
type element struct {
	item
	length   int64 // of a wire
	origin   int32 // after: the element before that it is, or is a part of
	terminal bool  // it is a terminal's via
	loose    bool  // before: it may be removed
}

func (v *Verifier) newNetReader() *netReader {
	s := v.scene
	return &netReader{
		Verifier: v, decoder: s.DEF.NewDecoder(), looks: map[style]*look{},
		joints: joints{walker: s.NewWalker(), before: s.NewIslands(), after: s.NewIslands()},
	}
}

func (r *netReader) read(nets []int) error {
	s := r.scene
	var entries []*def.Net
	for _, net := range nets {
		entries = append(entries, s.Nets[net].Entries...)
	}
	file, err := r.editor.Preview(entries...)
	if err != nil {
		return err
	}
	edited, decoder := s.With(file), file.NewDecoder()
	unread := map[bool][]def.Net{false: file.Nets, true: file.SpecialNets}
	for _, net := range nets {
		r.before, r.after = r.before[:0], r.after[:0]
		for _, entry := range s.Nets[net].Entries {
			loose := s.MayRemove(entry, def.Routed)
			r.before = r.appendEntry(r.before, s.Design, r.decoder, entry, loose)
			r.after = r.appendEntry(r.after, edited, decoder, &unread[entry.Special][0], loose)
			unread[entry.Special] = unread[entry.Special][1:]
		}
		if r.nets[net], err = r.compare(net); err != nil {
			return err
		}
	}
	return nil
}

func (r *netReader) appendEntry(list []element, d *design.Design, decoder *def.Decoder, entry *def.Net, loose bool) []element {
	for path := range decoder.Paths(entry) {
		first := len(list)
		for piece := range d.Pieces(path) {
			list = r.appendPiece(list, &piece)
		}
		for i := first; i < len(list); i++ {
			list[i].loose = loose && !path.Status.Firm()
		}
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
	l := r.looks[s]
	if l == nil {
		l = newLook(s)
		r.looks[s] = l
	}
	return element{item: item{box: box, look: l}}
}

// compare works out what became of the elements that have been read.
func (r *netReader) compare(net int) (*NetChange, error) {
	slices.SortFunc(r.before, compareElements)
	slices.SortFunc(r.after, compareElements)
	if err := r.findTerminals(net); err != nil {
		return nil, err
	}
	r.items = r.items[:0]
	r.match()
	r.findTrims()
	change := &NetChange{unrouted: r.findLoneRemovals(net)}
	r.sumUp(change)
	r.checkJoints(net, change)
	// What only a picture needs is most of an unrouted net, and of one that is mended.
	shown := r.options.Shapes && !r.scene.Nets[net].Supply
	for i := range r.before {
		if was := &r.before[i]; was.fate != same && (shown || was.fate != goneAlone) {
			r.items = append(r.items, was.item)
		}
	}
	for i := range r.after {
		if shown || r.after[i].fate != same {
			r.items = append(r.items, r.after[i].item)
		}
	}
	for i := range r.items {
		r.items[i].owner = int32(net)
	}
	change.items = slices.Clone(r.items)
	return change, nil
}

// compareElements puts a firm wire before its loose twin, so that it is the one taken to have stayed.
func compareElements(a, b element) int {
	switch order := compareBoxes(a.box, b.box); {
	case order != 0 || a.loose == b.loose:
		return order
	case a.loose:
		return 1
	}
	return -1
}

// findTerminals marks the terminals' vias, and fails unless the text has each on its site.
func (r *netReader) findTerminals(net int) error {
	for _, index := range r.scene.TerminalsOf(net) {
		t := &r.scene.Terminals[index]
		for _, via := range t.Vias {
			box := via.Rect(via.Definition.Box)
			if r.scene.NetOf(via.Entry) == net &&
				(!markVia(r.before, via.Definition, box) || !markVia(r.after, via.Definition, box.Add(r.sites[index].Sub(t.From)))) {
				return r.misplaced(t)
			}
		}
	}
	return nil
}

func markVia(list []element, via *design.Via, box geom.Rect) bool {
	i, _ := slices.BinarySearchFunc(list, box, func(e element, box geom.Rect) int { return compareBoxes(e.box, box) })
	for ; i < len(list) && list[i].box == box; i++ {
		if list[i].look.via == via && !list[i].terminal {
			list[i].terminal = true
			return true
		}
	}
	return false
}

// match pairs the elements that have not changed.
func (r *netReader) match() {
	for i := range r.before {
		r.before[i].fate = gone
	}
	first := 0 // of those before that are not paired, and not passed
	for k := range r.after {
		is := &r.after[k]
		for first < len(r.before) && (r.before[first].fate == same || compareBoxes(r.before[first].box, is.box) < 0) {
			first++
		}
		is.fate = come
		for i := first; i < len(r.before) && r.before[i].box == is.box; i++ {
			if was := &r.before[i]; was.fate == gone && was.look.equals(is.look) {
				was.fate, is.fate, is.origin = same, same, int32(i)
				break
			}
		}
	}
}

// findTrims finds the wires that are what is left of others, so that only the stretches that were cut away count as changed.
func (r *netReader) findTrims() {
	var parts map[int][]geom.Rect
	for k := range r.after {
		is := &r.after[k]
		for i := 0; is.fate == come && is.length > 0 && i < len(r.before) && r.before[i].box.Min.X <= is.box.Min.X; i++ {
			if was := &r.before[i]; was.fate != same && was.length > 0 && was.look == is.look && isStretchOf(is.box, was.box) {
				if parts == nil {
					parts = map[int][]geom.Rect{}
				}
				was.fate, is.fate, is.origin, parts[i] = trimmed, rest, int32(i), append(parts[i], is.box)
			}
		}
	}
	for i := 0; parts != nil && i < len(r.before); i++ {
		if r.before[i].fate == trimmed {
			r.addCutAway(r.before[i].item, parts[i])
		}
	}
}

func isStretchOf(part, whole geom.Rect) bool {
	return whole.Union(part) == whole && (whole.Dx() >= whole.Dy() && part.Dy() == whole.Dy() || whole.Dx() < whole.Dy() && part.Dx() == whole.Dx())
}

// addCutAway lists what lies between the parts of a wire, which come in order.
func (r *netReader) addCutAway(whole item, parts []geom.Rect) {
	add := func(gap geom.Rect) {
		if gap.Dx() > 0 && gap.Dy() > 0 {
			r.items = append(r.items, item{box: gap, look: whole.look, fate: cutAway})
		}
	}
	left := whole.box
	for _, part := range parts {
		gap := left
		if whole.box.Dx() >= whole.box.Dy() {
			gap.Max.X, left.Min.X = part.Min.X, max(left.Min.X, part.Max.X)
		} else {
			gap.Max.Y, left.Min.Y = part.Min.Y, max(left.Min.Y, part.Max.Y)
		}
		add(gap)
	}
	add(left)
}

// findLoneRemovals spares the check around the wiring of a net that is unrouted, and reports whether it is.
// Metal that goes can break a rule only by what it leaves of its own polygon.
func (r *netReader) findLoneRemovals(net int) bool {
	s := r.scene
	if !slices.ContainsFunc(r.before, func(e element) bool { return !e.terminal }) ||
		slices.ContainsFunc(r.before, func(e element) bool { return !e.terminal && e.fate != gone }) {
		return false
	}
	left := r.shapes[:0]
	for _, t := range s.TerminalsOf(net) {
		left = s.AppendTerminal(left, int(t), r.sites[t])
	}
	if r.shapes = left; len(left) > fewShapes {
		return true
	}
	for i := range r.before {
		was := &r.before[i]
		touches := func(s design.Shape) bool { return s.Box.Touches(was.box) && slices.Contains(was.look.layers, s.Layer) }
		if !was.terminal && !slices.ContainsFunc(left, touches) {
			was.fate = goneAlone
		}
	}
	return true
}

// fewShapes bounds a search that takes time by the square.
const fewShapes = 256

func (r *netReader) sumUp(c *NetChange) {
	c.Edited = len(r.before) != len(r.after) || slices.ContainsFunc(r.after, func(e element) bool { return e.fate != same })
	for i := range r.before {
		if was := &r.before[i]; was.fate != same && !was.terminal {
			c.LengthRemoved, c.ViasRemoved = c.LengthRemoved+was.length, c.ViasRemoved+was.vias()
			if !was.loose && c.Stray == nil {
				c.Stray = &Place{was.look.layers[0], was.box.Center()}
			}
		}
	}
	for i := range r.after {
		is := &r.after[i]
		switch {
		case is.fate == rest:
			c.LengthRemoved -= is.length
		case is.fate == come && !is.terminal:
			c.LengthAdded, c.ViasAdded = c.LengthAdded+is.length, c.ViasAdded+is.vias()
			if layer := r.forbiddenLayer(is); layer != design.NoLayer && c.Stray == nil {
				c.Stray = &Place{layer, is.box.Center()}
			}
		}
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
		if slices.Contains(r.scene.BondLayers, layer) || outside && !r.wasMetal(e) {
			return layer
		}
	}
	return design.NoLayer
}

// wasMetal reports whether an element lies within one that has gone, as the rest of a slanted wire does.
func (r *netReader) wasMetal(e *element) bool {
	return slices.ContainsFunc(r.before, func(was element) bool {
		return was.fate != same && slices.Equal(was.look.layers, e.look.layers) && was.box.Union(e.box) == was.box
	})
}
