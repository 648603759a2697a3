package def

import (
	"math"
	"strconv"
	"strings"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/lex"
)

// Limits, each well above real use. docs/limits.md lists them.
const (
	maxNumber    = 1 << 40 // DEF itself has 32-bit integers
	maxUnits     = 1_000_000
	maxArray     = 1 << 22 // vias in one array
	maxArrayVias = 1 << 26 // vias in all arrays of a section
	maxCuts      = 1 << 20 // cuts in one generated via
)

// atNumber reports whether the next token starts like a number.
func (p *parser) atNumber() bool {
	c := p.PeekByte()
	if rest := p.Rest(); len(rest) > 1 && (c == '-' || c == '+' || c == '.') {
		return isDigit(rest[1]) || rest[1] == '.'
	}
	return isDigit(c)
}

// number reads a whole number.
func (p *parser) number() int64 {
	p.PeekByte()
	value, end := usualNumber(p.file.text, p.Pos())
	if end == 0 {
		return p.unusualNumber()
	}
	p.Seek(end)
	return value
}

// unusualNumber reads forms such as "100.0", "1e+06" and the "20" of "20)".
func (p *parser) unusualNumber() int64 {
	t := p.Peek()
	word := p.Raw(t)
	if i := strings.IndexAny(word, ");"); i > 0 {
		word = word[:i]
	}
	value, err := strconv.ParseFloat(word, 64)
	switch {
	case strings.Trim(word, "0123456789+-.eE") != "" || strings.Contains(word, "_") || err != nil && !math.IsInf(value, 0):
		p.Unexpected(t, "a number")
		return 0
	case math.Abs(value) > maxNumber:
		p.Failf(t, "%s is beyond the coordinate range: the limit is ±%d", p.Quote(t), int64(maxNumber))
		return 0
	case value != math.Round(value):
		p.warn(t.Start, "%s is not a whole number of database units; it and any others like it are rounded", word)
	}
	p.Seek(t.Start + len(word))
	return int64(math.Round(value))
}

// within reads a number in a closed range; what names it in the error.
func (p *parser) within(least, most int64, what string) int64 {
	p.PeekByte()
	start := p.Pos()
	n := p.number()
	if n < least || n > most {
		p.Failf(lex.Token{Start: start}, "%s must be from %d to the limit of %d, not %d", what, least, most, n)
		return least
	}
	return n
}

func (p *parser) length() int64 { return p.within(0, maxNumber, "a width or a distance") }

// pair reads two numbers without brackets.
func (p *parser) pair() geom.Point { return geom.Point{X: p.number(), Y: p.number()} }

// point reads "( x y )". Some writers leave the brackets out.
func (p *parser) point() geom.Point {
	bracket := p.beginPoint()
	return p.endPoint(p.pair(), bracket)
}

func (p *parser) beginPoint() (bracket bool) {
	if p.onPoint != nil {
		p.onPoint(p.Pos())
	}
	return p.AcceptByte('(')
}

func (p *parser) endPoint(at geom.Point, bracket bool) geom.Point {
	if bracket {
		p.expectByte(')')
	}
	p.tokenEnd = p.Pos()
	return at
}

// pointAfter reads a point in which "*" repeats a coordinate of the last one.
func (p *parser) pointAfter(last geom.Point) geom.Point {
	bracket := p.beginPoint()
	return p.endPoint(geom.Point{X: p.coordinate(last.X), Y: p.coordinate(last.Y)}, bracket)
}

func (p *parser) coordinate(last int64) int64 {
	if p.AcceptByte('*') {
		return last
	}
	return p.number()
}

func (p *parser) expectByte(c byte) {
	if !p.AcceptByte(c) {
		p.Unexpected(p.Peek(), `"`+string(rune(c))+`"`)
	}
}

// points reads one or more points.
func (p *parser) points() []geom.Point {
	points := []geom.Point{p.point()}
	for p.PeekByte() == '(' {
		points = append(points, p.pointAfter(points[len(points)-1]))
	}
	return points
}

func (p *parser) rect() geom.Shape {
	a := p.point()
	b := p.pointAfter(a)
	return geom.Shape{Box: geom.R(a.X, a.Y, b.X, b.Y)}
}

func (p *parser) polygon() geom.Shape {
	corners := p.points()
	if len(corners) < 3 {
		p.Unexpected(p.Peek(), "another point of the polygon")
	}
	return geom.Polygon(corners)
}

// shape reads the points that follow the keyword t, which is RECT or POLYGON.
func (p *parser) shape(t lex.Token) geom.Shape {
	if p.Is(t, "RECT") {
		return p.rect()
	}
	return p.polygon()
}

// acceptOrient reads an orientation, if one comes next; otherwise it returns N and false.
func (p *parser) acceptOrient() (geom.Orient, bool) {
	// Most tokens are ruled out by their first bytes, which is cheaper than finding their end.
	if c, rest := p.PeekByte(), p.Rest(); !isLetter(c) || len(rest) > 2 && isLetter(rest[1]) && isLetter(rest[2]) {
		return geom.N, false
	}
	t := p.Peek()
	for o := geom.N; o <= geom.FE; o++ {
		if p.Is(t, o.String()) {
			p.Seek(t.End)
			return o, true
		}
	}
	return geom.N, false
}
