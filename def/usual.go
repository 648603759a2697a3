package def

import (
	"bytes"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/lex"
)

// Most of a routed DEF is a few forms, as routers print them. The functions here read those
// straight from the bytes, several times faster than by tokens, and give up at anything else.

// usualNumber reads plain digits with white space after them, and returns where they end, or 0.
func usualNumber(text []byte, start int) (value int64, end int) {
	const safeDigits = 12 // any such number is below maxNumber
	sign := int64(1)
	if start < len(text) && text[start] == '-' {
		sign = -1
		start++
	}
	for end = start; end < len(text) && isDigit(text[end]); end++ {
		value = value*10 + int64(text[end]-'0')
	}
	if end == start || end-start > safeDigits || end == len(text) || !lex.IsSpace(text[end]) {
		return 0, 0
	}
	return sign * value, end
}

// usualPoint reads "( x y )" or "( x y extension )" with single blanks, and returns where it ends, or 0.
func usualPoint(text []byte, start int, last geom.Point) (at geom.Point, extension int64, starred bool, end int) {
	if start+1 >= len(text) || text[start] != '(' || text[start+1] != ' ' {
		return at, 0, false, 0
	}
	numbers, i := [...]int64{last.X, last.Y, Unset}, start+2
	for k := 0; i+1 < len(text); k++ {
		switch {
		case k >= 2 && text[i] == ')':
			return geom.Point{X: numbers[0], Y: numbers[1]}, numbers[2], starred, i + 1
		case k < 2 && text[i] == '*' && text[i+1] == ' ':
			starred, i = true, i+2
		case k < 2 || k == 2 && text[i] != '-':
			if numbers[k], i = usualNumber(text, i); i == 0 {
				return at, 0, false, 0
			}
			i++
		default:
			return at, 0, false, 0
		}
	}
	return at, 0, false, 0
}

// usualNames finds the layers or the vias that have been met, faster than a map. Of two names with
// one slot it knows only the first.
type usualNames[ID ~int32] [512]struct {
	name string
	id   ID
}

// slot returns that of the word at start, and where the word ends.
func (u *usualNames[ID]) slot(text []byte, start int) (slot, end int) {
	for end = start; end < len(text) && text[end] > ' '; end++ {
		slot = slot*31 + int(text[end])
	}
	return slot & (len(u) - 1), end
}

// add leaves out a name that could be taken for something else.
func (u *usualNames[ID]) add(name string, id ID) {
	word := lex.New("", []byte(name))
	t := word.Next()
	switch string(word.Upper(t)) {
	case "", "NEW", "MASK", "RECT", "VIRTUAL", "END":
	default:
		if slot, _ := u.slot([]byte(name), 0); isLetter(name[0]) && word.Raw(t) == name && u[slot].name == "" {
			u[slot].name, u[slot].id = name, id
		}
	}
}

// find reads a known name with white space after it, and returns where it ends, or 0.
func (u *usualNames[ID]) find(text []byte, start int) (id ID, end int) {
	slot, end := u.slot(text, start)
	if end == start || end == len(text) || !lex.IsSpace(text[end]) || u[slot].name != string(text[start:end]) {
		return 0, 0
	}
	return u[slot].id, end
}

func skipSpace(text []byte, i int) int {
	for i < len(text) && lex.IsSpace(text[i]) {
		i++
	}
	return i
}

// usualPatch reads "RECT ( x y x y )" with single blanks, and returns where it ends, or 0.
func usualPatch(text []byte, start int) (box geom.Rect, end int) {
	const head = "RECT ( "
	if !bytes.HasPrefix(text[start:], []byte(head)) {
		return box, 0
	}
	var n [4]int64
	end = start + len(head)
	for k := range n {
		if n[k], end = usualNumber(text, end); end == 0 {
			return box, 0
		}
		end++
	}
	if end == len(text) || text[end] != ')' {
		return box, 0
	}
	return geom.R(n[0], n[1], n[2], n[3]), end + 1
}

// usualRoute reads " layer point" and then one more point, one via or one patch, if NEW or ";" follows that.
// It reports whether it did, and otherwise changes nothing.
func (p *parser) usualRoute(source *pathSource) bool {
	text := p.file.text
	layer, i := p.file.usualLayers.find(text, skipSpace(text, p.Pos()))
	if i == 0 || p.special || p.inSubnet {
		return false
	}
	first := i + 1
	from, fromExtension, leansBack, i := usualPoint(text, first, p.at)
	if i == 0 || leansBack {
		return false
	}
	i = skipSpace(text, i)
	var via ViaID
	var patch geom.Rect
	kind := WireElement
	to, toExtension, _, end := usualPoint(text, i, from)
	if end == 0 {
		kind, to, toExtension = ViaElement, from, Unset
		via, end = p.file.usualVias.find(text, i)
	}
	if end == 0 {
		kind, toExtension = RectElement, fromExtension
		patch, end = usualPatch(text, i)
	}
	next := skipSpace(text, end)
	if rest := text[next:]; end == 0 || len(rest) < 4 || rest[0] != ';' && string(rest[:4]) != "NEW " {
		return false
	}

	path := p.beginPath(source)
	path.Layer, path.source.points, path.source.onePoint = layer, first, kind != WireElement
	p.at, p.extension, p.hasPoint, p.tokenEnd = to, toExtension, true, end
	switch kind {
	case ViaElement:
		p.addVia(via, "")
	case RectElement:
		p.addElement(kind, patch.Min.Add(from), patch.Max.Add(from), "")
	default:
		wire := p.addElement(kind, from, to, "")
		wire.FromExtension, wire.ToExtension = fromExtension, toExtension
	}
	p.Seek(next)
	p.endPath(end)
	return true
}
