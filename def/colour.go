package def

import (
	"strconv"

	"github.com/padsnap/padsnap/geom"
)

// A Colouring is a Technology that knows the masks of layers with several.
// An Editor that has one gives a MASK to new wiring, and to the metals of a via that moves.
type Colouring interface {
	// Mask returns the mask of metal on a layer whose centre line runs between two points, or 0 for none.
	Mask(layer string, from, to geom.Point) int
}

func (e *Editor) maskAt(layer string, from, to geom.Point) int {
	colouring, ok := e.technology.(Colouring)
	if !ok || e.version < masksSince {
		return 0
	}
	return colouring.Mask(layer, from, to)
}

// colour returns the MASK of an element that is added, or "" for none.
func (e *Editor) colour(a *addition) string {
	from, to := a.element.From, a.element.To
	switch a.element.Kind {
	case ViaElement:
		return e.viaMask(a.via, from, a.element.mask)
	case RectElement:
		from = geom.Rect{Min: from, Max: to}.Center()
		to = from
	}
	if mask := e.maskAt(a.layer, from, to); mask > 0 {
		return strconv.Itoa(mask)
	}
	return ""
}

// viaMask returns the three digits for a via's top metal, cut and bottom metal.
// Those that the place does not decide stay as in the old ones, which may be empty.
func (e *Editor) viaMask(via string, at geom.Point, old string) string {
	bottom, top := e.technology.ViaMetals(via)
	upper, lower := e.maskAt(top, at, at), e.maskAt(bottom, at, at)
	if upper == 0 && lower == 0 {
		return old
	}
	padded := "000" + old
	digits := []byte(padded[len(padded)-3:])
	for i, mask := range [...]int{upper, 0, lower} {
		if mask > 0 && mask < 10 {
			digits[i] = '0' + byte(mask)
		}
	}
	return string(digits)
}
