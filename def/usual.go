package def

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/lex"
)

// Most of a routed DEF is a few forms, as routers print them. The functions here read those
// straight from the bytes, several times faster than by tokens, and give up at anything else.

// usualNumber reads plain digits with white space after them, and returns where they end, or 0.
// It works on eight bytes at once, since a loop would mispredict its end at every other number.
func usualNumber(text []byte, start int) (value int64, end int) {
	sign := int64(1)
	if start < len(text) && text[start] == '-' {
		sign = -1
		start++
	}
	if start+8 > len(text) {
		return 0, 0
	}
	word := binary.LittleEndian.Uint64(text[start:]) ^ '0'*everyByte
	count := bits.TrailingZeros64((word|(word+0x76*everyByte))&(0x80*everyByte)) / 8 // up to the first byte above 9
	if count == 8 {
		return longNumber(text, start, sign)
	}
	if count == 0 || !lex.IsSpace(text[start+count]) {
		return 0, 0
	}
	// The digits go to the top, and then neighbours are added up: to pairs, to fours, and to all eight.
	word <<= 64 - 8*count
	word = (word*10 + word>>8) & 0x00FF00FF00FF00FF
	word = (word*100 + word>>16) & 0x0000FFFF0000FFFF
	word = (word*10000 + word>>32) & 0xFFFFFFFF
	return sign * int64(word), start + count
}

const everyByte = 0x0101010101010101

// longNumber is usualNumber for eight digits or more.
func longNumber(text []byte, start int, sign int64) (value int64, end int) {
	const safeDigits = 12 // any such number is below maxNumber
	for end = start; end < len(text) && isDigit(text[end]); end++ {
		value = value*10 + int64(text[end]-'0')
	}
	if end-start > safeDigits || end == len(text) || !lex.IsSpace(text[end]) {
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
	key  uint64
	id   ID
}

// wordAt returns a hash of the word at start, and where the word ends. A short word is its own hash.
func wordAt(text []byte, start int) (key uint64, end int) {
	for end = start; end+8 <= len(text); end += 8 {
		word := binary.LittleEndian.Uint64(text[end:])
		count := bits.TrailingZeros64((word-(' '+1)*everyByte)&^word&(0x80*everyByte)) / 8 // up to the first blank or control
		if count < 8 {
			return key*hashFactor + word&(1<<(8*count)-1), end + count
		}
		key = key*hashFactor + word
	}
	return 0, start
}

const (
	hashFactor = 0x9E3779B97F4A7C15
	shortWord  = 7
)

func (u *usualNames[ID]) slot(key uint64) uint64 { return key * hashFactor >> 32 % uint64(len(u)) }

// add leaves out a name that could be taken for something else.
func (u *usualNames[ID]) add(name string, id ID) {
	word := lex.New("", []byte(name))
	t := word.Next()
	switch string(word.Upper(t)) {
	case "", "NEW", "MASK", "RECT", "VIRTUAL", "END":
	default:
		key, end := wordAt([]byte(name+"        "), 0)
		if entry := &u[u.slot(key)]; isLetter(name[0]) && word.Raw(t) == name && end == len(name) && entry.name == "" {
			entry.name, entry.key, entry.id = name, key, id
		}
	}
}

// find reads a known name with white space after it, and returns where it ends, or 0.
func (u *usualNames[ID]) find(text []byte, start int) (id ID, end int) {
	key, end := wordAt(text, start)
	entry := &u[u.slot(key)]
	if end == start || entry.key != key || len(entry.name) != end-start || !lex.IsSpace(text[end]) {
		return 0, 0
	}
	if end-start > shortWord && entry.name != string(text[start:end]) {
		return 0, 0
	}
	return entry.id, end
}

func skipSpace(text []byte, i int) int {
	for i < len(text) && lex.IsSpace(text[i]) {
		i++
		if i+8 <= len(text) { // an indentation at once
			i += bits.TrailingZeros64(binary.LittleEndian.Uint64(text[i:])^' '*everyByte) / 8
		}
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

// usualOptions reads "width " or "width + SHAPE shape " of a special path, and returns where that ends, or 0.
func (p *parser) usualOptions(start int) (width int64, shape string, end int) {
	const head = " + SHAPE "
	text := p.file.text
	width, end = usualNumber(text, start)
	if end == 0 || width < 0 {
		return 0, "", 0
	}
	if !bytes.HasPrefix(text[end:], []byte(head)) {
		return width, "", end + 1
	}
	rest := text[end+len(head):]
	for _, usual := range [...]string{"STRIPE ", "FOLLOWPIN ", "RING "} {
		if len(rest) > len(usual) && string(rest[:len(usual)]) == usual {
			return width, usual[:len(usual)-1], end + len(head) + len(usual)
		}
	}
	return 0, "", 0
}

// usualRoute reads a layer, the usual options, a point, and then one more point, one via or one patch, if NEW or ";" follows that.
// It reports whether it did, and otherwise changes nothing.
func (p *parser) usualRoute(source *pathSource) bool {
	text := p.file.text
	layer, i := p.file.usualLayers.find(text, skipSpace(text, p.Pos()))
	if i == 0 || p.inSubnet {
		return false
	}
	width, shape, first := int64(Unset), "", i+1
	if p.special {
		width, shape, first = p.usualOptions(first)
	}
	if first == 0 {
		return false
	}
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
	path.Width, path.Shape = width, shape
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
		if p.special {
			wire.FromExtension, wire.ToExtension = max(fromExtension, 0), max(toExtension, 0)
		}
	}
	p.Seek(next)
	p.endPath(end)
	return true
}
