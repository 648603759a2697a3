package def

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/padsnap/padsnap/geom"
)

// writePieces writes the pieces of a path whose lead has been written. Each gets the path's options.
func (w *rewriter) writePieces(path *Path, pieces []piece) {
	source := &path.source
	head := w.parser.file.parserAt(source.body)
	head.layer()
	options := w.words(head.Pos(), source.points)
	goesOn := func(i int) bool {
		return i > 0 && i < len(pieces) && pieces[i].joined && pieces[i-1].ID == pieces[i].ID-1
	}
	for i := range pieces {
		e := &pieces[i].Element
		if pieces[i].layer == "" {
			w.failf("a path goes on after a via that is not defined, so its layer is not known")
		}
		if !goesOn(i) {
			if i > 0 {
				w.newLine()
				w.write("NEW")
			}
			w.write(" ", pieces[i].layer, w.optionsOf(&pieces[i], path, options))
			w.writeStart(e, path.Width)
		}
		w.writeStep(e, pieces[i].via, path.Width, goesOn(i+1))
	}
	w.dropTo(source.end)
}

// optionsOf returns the options of a path, for a piece of it that starts a path of its own.
func (w *rewriter) optionsOf(p *piece, path *Path, options string) string {
	if !p.pastVia || w.net.Special && path.Rule == path.NetRule {
		return options
	}
	var kept strings.Builder
	if w.needsTaper(path.NetRule, p.layer) {
		kept.WriteString(" TAPER")
	}
	for words := strings.Fields(options); len(words) > 0; words = words[1:] {
		switch strings.ToUpper(strings.TrimPrefix(words[0], "+")) {
		case "TAPER":
		case "TAPERRULE":
			words = words[min(1, len(words)-1):]
		case "":
			if w.net.Special {
				kept.WriteString(" +")
			}
		default:
			kept.WriteString(" " + words[0])
		}
	}
	return kept.String()
}

// needsTaper reports whether a path would start on a layer that its rule omits, at which some readers fail.
func (w *rewriter) needsTaper(rule, layer string) bool {
	return !w.net.Special && rule != "" && w.editor.technology.RuleOmits(rule, layer)
}

// writeStatement writes the vias that are left of a special net's VIA statement.
func (w *rewriter) writeStatement(source *pathSource, vias []piece) {
	if w.copyTo(source.points); w.inComment {
		w.newLine()
	}
	for i := range vias {
		if i > 0 {
			w.write(" ")
		}
		fmt.Fprintf(w.out, "( %d %d )", vias[i].From.X, vias[i].From.Y)
	}
	w.dropTo(source.end)
}

func (w *rewriter) addition(a *addition) {
	e := &a.element
	if a.layer == "" {
		if a.layer, _ = w.editor.technology.ViaMetals(a.via); a.layer == "" {
			w.failf("via %q is not defined", a.via)
		}
	}
	if e.Kind == RectElement && w.editor.patchesAreWires(w.net, a.layer) {
		w.patchOfWires(a)
		return
	}
	if a.status == Routed {
		e.mask = w.editor.colour(a)
	}
	w.newLine()
	if w.net.Special && e.Kind == RectElement {
		w.write("+ ", a.status.String(), w.shape)
		if e.mask != "" {
			w.write(" + MASK ", e.mask)
		}
		w.write(" + RECT ", a.layer)
		w.writePoint(e.From)
		w.writePoint(e.To)
		w.open = Unplaced
		return
	}
	if w.open == a.status {
		w.write("NEW ", a.layer)
	} else {
		w.write("+ ", a.status.String(), " ", a.layer)
	}
	w.open = a.status
	if w.net.Special {
		fmt.Fprintf(w.out, " %d%s", a.width, w.shape)
	} else if a.taper || w.needsTaper(w.net.Rule, a.layer) {
		w.write(" TAPER")
	}
	w.writeStart(e, a.width)
	w.writeStep(e, a.via, a.width, false)
}

// writeStart writes the first point of a path that starts with e.
func (w *rewriter) writeStart(e *Element, width int64) {
	if e.Kind == WireElement {
		w.writeWireEnd(e.From, e.To, e.FromExtension, width)
	} else {
		w.writePoint(e.From)
	}
}

// writeStep writes an element, given that its path has come to e.From.
func (w *rewriter) writeStep(e *Element, via string, width int64, goesOn bool) {
	if e.mask != "" {
		w.write(" MASK ", e.mask)
	}
	switch {
	case e.Kind == WireElement && goesOn:
		w.writePoint(e.To)
	case e.Kind == WireElement:
		w.writeWireEnd(e.To, e.From, e.ToExtension, width)
	case e.Kind == RectElement:
		fmt.Fprintf(w.out, " RECT ( 0 0 %d %d )", e.To.X-e.From.X, e.To.Y-e.From.Y)
	case e.Kind == VirtualElement:
		w.write(" VIRTUAL")
		w.writePoint(e.To)
	case e.Kind == ViaElement:
		w.write(" ", via)
		if e.Orient != geom.N {
			w.write(" ", e.Orient.String())
		}
		if e.isArray() {
			fmt.Fprintf(w.out, " DO %d BY %d STEP %d %d", e.Columns, e.Rows, e.Step.X, e.Step.Y)
		}
	}
}

// writeWireEnd states the extension unless it is the default: half the width, or 0 in a special net.
func (w *rewriter) writeWireEnd(at, other geom.Point, extension, width int64) {
	if w.net.Special && extension == Unset {
		extension = max(width, 0) / 2
	}
	switch {
	case extension == Unset || w.net.Special && extension == 0:
		w.writePoint(at)
	case w.net.Special && w.editor.version < specialExtensionsSince && (at.X == other.X) != (at.Y == other.Y):
		w.writePoint(at.Add(geom.Point{X: extension * int64(cmp.Compare(at.X, other.X)), Y: extension * int64(cmp.Compare(at.Y, other.Y))}))
	default:
		w.writeNumbers(at.X, at.Y, extension)
	}
}

func (w *rewriter) writePoint(at geom.Point) { w.writeNumbers(at.X, at.Y) }

func (w *rewriter) writeNumbers(numbers ...int64) {
	text := append(w.out.AvailableBuffer(), " ("...)
	for _, number := range numbers {
		text = strconv.AppendInt(append(text, ' '), number, 10)
	}
	w.out.Write(append(text, " )"...))
}
