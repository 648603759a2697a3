package def

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/padsnap/padsnap/geom"
)

// A rewriter writes one net with its edits. A path that no edit bears on is copied. Any other is
// written anew as one path for each via, patch or run of wires, with every coordinate spelled out.
type rewriter struct {
	*splicer
	*netEdit
	fixed   []addition // the vias that are set apart
	pending []change   // for the elements still to come, in their order
	err     error
	shape   string // the SHAPE option of new special wiring, if any

	open       Status // what a NEW written here would go on with, or Unplaced if it cannot stand here
	lostStatus bool   // the path that stated the current status is gone
	touched    bool   // the last path was changed
	finished   bool   // no edit bears on the rest of the net
	clearing   bool   // it is to go, but for the vias that are kept
}

// A piece is what remains of an element, and its layer: "" after a via that is not defined.
type piece struct {
	Element
	layer   string
	via     string // the name of a via
	tapered bool   // TAPER holds for it
	pastVia bool   // its path has a via before it, which ends TAPER and TAPERRULE
}

func (s *splicer) rewrite(edit *netEdit) error {
	s.edits.unpack(edit.log, s.editor.names)
	w := rewriter{splicer: s, netEdit: edit, pending: s.edits.changes}
	slices.SortStableFunc(w.pending, func(a, b change) int { return cmp.Compare(a.id, b.id) })
	s.indent = ""
	s.adoptIndent(edit.net.offset)
	s.indent += "  "
	s.copyTo(edit.net.offset)
	s.parser.onPath = w.path
	s.parser.reread(*edit.net)
	if w.finished {
		return nil
	}
	if len(w.pending) > 0 {
		w.failf("it has no such element")
	}
	if additions := slices.Concat(w.fixed, s.edits.added); len(additions) > 0 && w.err == nil {
		semicolon := s.parser.Pos() - 1
		w.copyWordsBefore(semicolon)
		for i := range additions {
			w.addition(&additions[i])
		}
		s.endWord()
	}
	if w.err == nil {
		s.copyTo(s.parser.Pos())
	}
	return w.err
}

func (w *rewriter) failf(format string, args ...any) {
	if w.err == nil {
		w.err = fmt.Errorf("%s: cannot edit net %s: %s", w.parser.Where(w.net.offset), w.net.Name, fmt.Sprintf(format, args...))
	}
}

func (w *rewriter) path(path *Path) bool {
	if w.onInput != nil {
		w.onInput(path)
	}
	source := &path.source
	w.adoptIndent(source.start)
	w.adoptShape(path.Shape)
	w.lostStatus = w.lostStatus && !source.opens
	edited := len(w.pending) > 0 && w.pending[0].id < w.parser.nextID
	w.clearing = w.removal == removeAll || w.removal == removeLoose && !path.Status.Firm()
	w.touched = w.clearing || edited || w.touched && source.leansBack
	var pieces []piece
	if w.touched {
		if pieces = w.pieces(path); len(pieces) == 0 {
			w.drop(source)
			return w.err == nil
		}
	}
	w.lead(path)
	switch {
	case !w.touched:
	case w.onlyMoves(path, pieces):
		w.movePoint(source.points, pieces[0].From.Sub(path.Elements[0].From))
	case source.statement:
		w.writeStatement(source, pieces)
	default:
		w.writePieces(path, pieces)
	}
	w.copyTo(source.end)
	if w.open = path.Status; source.statement || source.inSubnet {
		w.open = Unplaced
	}
	w.finished = w.leavesRest && !w.touched && len(w.pending)+len(w.fixed)+len(w.edits.added) == 0 && w.removal == 0 && !w.inComment
	return w.err == nil && !w.finished
}

// onlyMoves reports whether a path is one via, of which only the point changes.
func (w *rewriter) onlyMoves(path *Path, pieces []piece) bool {
	if !path.source.onePoint || path.source.leansBack || len(path.Elements) != 1 || len(pieces) != 1 {
		return false
	}
	via := &pieces[0]
	return via.Kind == ViaElement && !w.isRestated(path, via)
}

// isRestated reports whether a via has another name or mask than in its path.
func (w *rewriter) isRestated(path *Path, via *piece) bool {
	old := &path.Elements[via.ID-path.Elements[0].ID]
	return via.via != w.parser.file.ViaNames[old.Via] || via.mask != old.mask
}

// adoptShape gives new wiring a SHAPE in a net that has any, since some routers
// take special wiring without one to be longer than it is.
func (w *rewriter) adoptShape(shape string) {
	switch {
	case shape == "" || w.editor.shapeless:
	case strings.EqualFold(shape, "IOWIRE"):
		w.shape = " + SHAPE IOWIRE"
	case w.shape == "":
		w.shape = " + SHAPE STRIPE"
	}
}

func (w *rewriter) drop(source *pathSource) {
	w.lostStatus = w.lostStatus || source.opens
	w.copyWordsBefore(source.start)
	w.dropTo(source.end)
}

// copyWordsBefore copies up to offset, but for the white space just before it.
func (w *rewriter) copyWordsBefore(offset int) {
	words := bytes.TrimRight(w.text()[w.done:offset], " \t\r\n")
	if len(words) == 0 {
		return
	}
	w.copyTo(w.done + len(words))
	w.inComment = bytes.IndexByte(words[bytes.LastIndexAny(words, "\r\n")+1:], '#') >= 0
	if code, _ := splitComments(words); strings.TrimSpace(code) != "" {
		w.open = Unplaced // another option stands between
	}
}

// lead writes what comes before a path's layer, and states the status if its statement is gone.
func (w *rewriter) lead(path *Path) {
	source := &path.source
	if w.copyTo(source.start); w.inComment {
		w.newLine()
	}
	if !w.lostStatus {
		w.copyTo(source.body)
		return
	}
	if !source.inSubnet {
		w.write("+ ")
	}
	w.write(path.Status.String())
	if path.Status == Shield {
		w.write(" ", source.shielded)
	}
	if source.statement {
		w.write(" ")
	}
	w.done, w.lostStatus = source.body, false
}

// pieces applies the edits to the elements of a path.
func (w *rewriter) pieces(path *Path) []piece {
	file := w.parser.file
	pieces, next := w.buffer[:0], piece{tapered: path.Rule == "" && path.NetRule != ""}
	if path.Layer != NoLayer {
		next.layer = file.LayerNames[path.Layer]
	}
	for _, e := range path.Elements {
		count := 0
		for count < len(w.pending) && w.pending[count].id == e.ID {
			count++
		}
		next.Element, next.via = e, ""
		if e.Kind == ViaElement {
			next.via = file.ViaNames[e.Via]
		}
		pieces, w.pending = w.apply(pieces, next, w.pending[:count]), w.pending[count:]
		if e.Kind == ViaElement {
			next = piece{layer: w.layerAfter(next.via, next.layer), pastVia: true}
		}
	}
	w.buffer = pieces
	if !w.clearing && !path.source.statement {
		return pieces
	}
	return slices.DeleteFunc(pieces, func(via piece) bool { return w.setApart(path, &via) })
}

// setApart gives a via a path of its own if its path goes, or is a statement that has no words for it.
func (w *rewriter) setApart(path *Path, via *piece) bool {
	status := path.Status
	if !w.clearing && (via.Kind != ViaElement || !w.isRestated(path, via)) {
		return false
	}
	if w.clearing || status == Shield {
		status = Fixed
	}
	w.fixed = append(w.fixed, addition{status: status, layer: via.layer, via: via.via, taper: via.tapered, element: via.Element})
	return true
}

func (w *rewriter) layerAfter(via, layer string) string {
	switch bottom, top := w.editor.technology.ViaMetals(via); {
	case bottom == "" || layer == "":
		return ""
	case layer == bottom:
		return top
	case layer == top:
		return bottom
	}
	return layer
}

// apply appends what some changes leave of an element.
func (w *rewriter) apply(list []piece, e piece, changes []change) []piece {
	var asked [trimWire + 1]bool
	for _, c := range changes {
		asked[c.action] = true
	}
	switch {
	case e.Kind != ViaElement && (asked[keepVia] || asked[moveVia]):
		w.failf("element %d is not a via", e.ID)
	case e.Kind != WireElement && asked[trimWire]:
		w.failf("element %d is not a wire", e.ID)
	case asked[removeElement] || w.clearing && !asked[keepVia]:
	case asked[moveVia]:
		return w.appendMoved(list, e, changes)
	case asked[trimWire]:
		return appendTrimmed(list, e, changes)
	default:
		return append(list, e)
	}
	return list
}

// appendMoved takes an array apart, since its vias no longer stand in rows.
func (w *rewriter) appendMoved(list []piece, array piece, changes []change) []piece {
	moves := make(map[geom.Point]change, len(changes))
	for _, c := range changes {
		if c.action == moveVia {
			moves[c.from] = c
		}
	}
	found := 0
	for at := range array.Origins {
		via := array
		if move, ok := moves[at]; ok {
			at, via.via = move.to, cmp.Or(move.via, via.via)
			via.mask = w.editor.viaMask(via.via, at, via.mask)
			found++
		}
		via.From, via.To, via.Columns, via.Rows = at, at, 1, 1
		list = append(list, via)
	}
	if found < len(moves) {
		w.failf("element %d has no via at the given place", array.ID)
	}
	return list
}

func appendTrimmed(list []piece, wire piece, stretches []change) []piece {
	extensionAt := func(p geom.Point, asked int64) int64 {
		switch {
		case asked != Unset:
			return asked
		case p == wire.From:
			return wire.FromExtension
		case p == wire.To:
			return wire.ToExtension
		}
		return Unset
	}
	part := wire
	part.ID, part.joined = math.MinInt32, false // so that no wire goes on from it
	for _, s := range stretches {
		part.From, part.FromExtension, part.To, part.ToExtension = s.from, extensionAt(s.from, s.ends.From), s.to, extensionAt(s.to, s.ends.To)
		list = append(list, part)
	}
	return list
}
