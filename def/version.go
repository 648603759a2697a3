package def

import (
	"strconv"
	"strings"

	"github.com/padsnap/padsnap/geom"
)

// The versions of DEF that brought some words.
const (
	specialExtensionsSince = 5.6 // a third number in a point of special wiring
	patchesSince           = 5.8 // RECT among routing points, and a status before a special net's RECT
	masksSince             = 5.8
)

// versionNumber takes a file that names no version for the newest.
func (f *File) versionNumber() float64 {
	parts := strings.SplitN(strings.Trim(f.Version, `"`), ".", 3)
	number, err := strconv.ParseFloat(strings.Join(parts[:min(len(parts), 2)], "."), 64)
	if err != nil {
		return patchesSince
	}
	return number
}

// CanAddRect reports whether the file's version has words for a patch. Before 5.8 one is drawn with
// wires, so in a regular net it must be as large as a wire is wide, one way or the other.
func (e *Editor) CanAddRect(net *Net, layer string, r geom.Rect) bool {
	if !e.patchesAreWires(net, layer) {
		return true
	}
	_, _, ok := e.patchWire(net, layer, r)
	return ok
}

func (e *Editor) patchesAreWires(net *Net, layer string) bool {
	return e.version < patchesSince && (net.Special || e.technology.DefaultWidth(layer, false) > 0)
}

// patchWire chooses the wires that cover a patch exactly, when laid side by side. It takes the fewest.
func (e *Editor) patchWire(net *Net, layer string, r geom.Rect) (vertical bool, width int64, ok bool) {
	var fewest int64
	for _, upright := range [...]bool{r.Dy() > r.Dx(), r.Dy() <= r.Dx()} {
		across := turned(r, upright).Dy()
		own := across &^ 1 // the centre line must lie on a whole unit
		if !net.Special {
			own = (e.technology.DefaultWidth(layer, upright) + 1) &^ 1
		}
		if own == 0 || own > across {
			continue
		}
		if count := (across + own - 1) / own; !ok || count < fewest {
			vertical, width, ok, fewest = upright, own, true, count
		}
	}
	return vertical, width, ok
}

// turned swaps x and y if asked to.
func turned(r geom.Rect, swap bool) geom.Rect {
	if swap {
		return geom.R(r.Min.Y, r.Min.X, r.Max.Y, r.Max.X)
	}
	return r
}

func (w *rewriter) patchOfWires(patch *addition) {
	r := geom.Rect{Min: patch.element.From, Max: patch.element.To}
	vertical, width, ok := w.editor.patchWire(w.net, patch.layer, r)
	if !ok {
		w.failf("DEF %s has no way to write a patch of %d by %d on %s", w.parser.file.Version, r.Dx(), r.Dy(), patch.layer)
		return
	}
	r = turned(r, vertical)
	for low := r.Min.Y; low < r.Max.Y; low += width {
		centre := min(low, r.Max.Y-width) + width/2
		line := turned(geom.R(r.Min.X, centre, r.Max.X, centre), vertical)
		w.addition(&addition{
			status: patch.status, layer: patch.layer, width: width, taper: w.net.Rule != "",
			element: Element{Kind: WireElement, From: line.Min, To: line.Max},
		})
	}
}
