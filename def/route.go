package def

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/lex"
)

// wiringState is what a parser knows within a net.
type wiringState struct {
	special, inSubnet bool
	netRule           string
	path              Path
	nextID            ElementID
	tokenEnd          int // of the last token read, where that matters

	hasPoint  bool
	at        geom.Point // the last point
	extension int64      // stated at the last point, or Unset
}

func (p *parser) beginPath(source *pathSource) *Path {
	path := &p.path
	path.Layer, path.Width, path.Rule, path.Style, path.Shape = NoLayer, Unset, p.netRule, Unset, ""
	path.NetRule, path.Elements, path.source = p.netRule, path.Elements[:0], *source
	return path
}

func (p *parser) endPath(end int) {
	p.path.source.end = end
	if !p.Failed() && !p.onPath(&p.path) {
		p.stop()
	}
}

func (p *parser) addElement(kind Kind, from, to geom.Point, mask string) *Element {
	p.path.Elements = append(p.path.Elements, Element{})
	e := &p.path.Elements[len(p.path.Elements)-1]
	e.Kind, e.ID, e.From, e.To, e.mask = kind, p.nextID, from, to, mask
	p.nextID++
	return e
}

// route reads a path from its layer on, and stops at the first token that is not its own.
func (p *parser) route(source *pathSource) {
	if p.usualRoute(source) {
		return
	}
	path := p.beginPath(source)
	path.Layer = p.layer()
	for p.PeekByte() != '(' && !p.Failed() {
		p.routeOption(path)
	}
	path.source.points, path.source.onePoint = p.Pos(), true
	path.source.leansBack = p.routePoint()
	end := p.Pos()
	for p.routeStep() {
		end = p.tokenEnd
	}
	p.endPath(end)
}

func (p *parser) routeOption(path *Path) {
	if p.atNumber() {
		path.Width = p.length()
		return
	}
	p.AcceptByte('+')
	switch t := p.Next(); string(p.Upper(t)) {
	case "SHAPE":
		path.Shape = p.name("a shape, such as STRIPE")
	case "TAPER":
		path.Rule = ""
	case "TAPERRULE":
		path.Rule = p.usedRule()
	case "STYLE":
		path.Style = p.usedStyle()
	case "MASK":
		p.name("a mask number")
	default:
		p.Unexpected(t, "the first point of the path")
	}
}

// routePoint reads "( x y [extension] )", and reports whether it had a "*".
func (p *parser) routePoint() (starred bool) {
	if at, extension, starred, end := usualPoint(p.file.text, p.Pos(), p.at); end > 0 && (p.hasPoint || !starred) {
		p.at, p.extension, p.hasPoint, p.tokenEnd = at, extension, true, end
		p.Seek(end)
		return starred
	}
	p.extension = Unset
	p.expectByte('(')
	for _, coordinate := range [...]*int64{&p.at.X, &p.at.Y} {
		if p.hasPoint && p.AcceptByte('*') {
			starred = true
		} else {
			*coordinate = p.number()
		}
	}
	p.hasPoint = true
	if !p.AcceptByte(')') {
		if p.atNumber() {
			p.extension = max(p.number(), 0)
		}
		p.expectByte(')')
	}
	p.tokenEnd = p.Pos()
	return starred
}

// routeStep reads a point, a via or a patch, and reports whether there was one.
func (p *parser) routeStep() bool {
	switch p.PeekByte() {
	case '(':
		p.wire("")
		return true
	case '+', ';', ' ':
		return false
	}
	if p.At("NEW") {
		return false
	}
	t := p.Peek()
	if p.inSubnet {
		if _, ok := p.status(t); ok || p.Is(t, "NONDEFAULTRULE") {
			return false
		}
	}
	mask := ""
	if p.Is(t, "MASK") {
		mask = p.mask()
		t = p.Peek()
	}
	switch {
	case p.PeekByte() == '(':
		p.wire(mask)
	case p.Is(t, "RECT"):
		p.Next()
		p.patch(mask)
	case p.Is(t, "VIRTUAL"):
		p.Next()
		from := p.at
		p.routePoint()
		p.addElement(VirtualElement, from, p.at, "")
		p.path.source.onePoint = false
	case p.Is(t, "-") || p.Is(t, "END"):
		p.Failf(t, `the entry before this lacks its ";"`)
	default:
		p.routeVia(t, mask)
	}
	return true
}

func (p *parser) wire(mask string) {
	from, fromExtension := p.at, p.extension
	p.routePoint()
	p.path.source.onePoint = false
	count := len(p.path.Elements)
	if count > 0 && p.path.Elements[count-1].Kind == ViaElement && p.at == from {
		return // "via ( * * 30 )" only sets the extension on the new layer
	}
	e := p.addElement(WireElement, from, p.at, mask)
	e.FromExtension, e.ToExtension = fromExtension, p.extension
	if count > 0 {
		before := &p.path.Elements[count-1]
		e.joined = before.Kind == WireElement && before.To == from && fromExtension == Unset
	}
	if !p.special {
		return
	}
	e.FromExtension, e.ToExtension = max(e.FromExtension, 0), max(e.ToExtension, 0)
	if e.joined {
		if before := &p.path.Elements[count-1]; atRightAngle(before, e) {
			before.ToExtension, e.FromExtension = Unset, Unset // they fill the corner
		}
	}
}

func atRightAngle(a, b *Element) bool {
	return a.From.X == a.To.X && b.From.Y == b.To.Y || a.From.Y == a.To.Y && b.From.X == b.To.X
}

func (p *parser) patch(mask string) {
	p.expectByte('(')
	a, b := p.pair().Add(p.at), p.pair().Add(p.at)
	p.expectByte(')')
	box := geom.R(a.X, a.Y, b.X, b.Y)
	p.addElement(RectElement, box.Min, box.Max, mask)
	p.tokenEnd = p.Pos()
}

func (p *parser) routeVia(t lex.Token, mask string) {
	if p.PeekByte() == ')' || p.atNumber() && !hasLetter(p.Raw(t)) {
		p.Unexpected(t, "a point or a via")
	}
	e := p.addVia(p.viaFrom(t), mask)
	p.tokenEnd, p.extension = p.Pos(), Unset
	var turned bool
	if e.Orient, turned = p.acceptOrient(); turned {
		p.tokenEnd = p.Pos()
	}
	if p.Accept("DO") {
		p.viaArray(t, e)
		p.tokenEnd = p.Pos()
	}
}

func (p *parser) addVia(via ViaID, mask string) *Element {
	e := p.addElement(ViaElement, p.at, p.at, mask)
	e.Via, e.Columns, e.Rows = via, 1, 1
	return e
}

func (p *parser) viaArray(t lex.Token, e *Element) {
	columns := p.within(1, maxArray, "the columns of a via array")
	p.Expect("BY")
	rows := p.within(1, maxArray, "the rows of a via array")
	p.Expect("STEP")
	e.Columns, e.Rows, e.Step = int32(columns), int32(rows), p.pair()
	if columns*rows > maxArray {
		p.Failf(t, "%d by %d vias are more than the limit of %d for one array", columns, rows, maxArray)
	}
	if last := e.lastOrigin(); max(last.X, -last.X, last.Y, -last.Y) > maxNumber {
		p.Failf(t, "this via array leaves the coordinate range: the limit is ±%d", int64(maxNumber))
	}
}

// statement reads a special net's "[+ SHAPE s] [+ MASK m] + RECT, POLYGON or VIA ...", if that
// comes next. SHAPE and MASK are consumed even if nothing follows them.
func (p *parser) statement(source pathSource) bool {
	source.statement = true
	shape, mask, from := "", "", p.Pos()
	for at := from; ; at = p.Pos() {
		plus := p.AcceptByte('+')
		t := p.Next()
		switch keyword := string(p.Upper(t)); {
		case plus && keyword == "SHAPE":
			shape = p.name("a shape, such as STRIPE")
		case plus && keyword == "MASK":
			mask = p.name("a mask number")
		case plus && (keyword == "RECT" || keyword == "POLYGON" || keyword == "VIA"):
			p.beginPath(&source).Shape = shape
			p.statementBody(t, mask)
			return true
		default:
			p.Seek(at)
			return at != from
		}
	}
}

func (p *parser) statementBody(t lex.Token, mask string) {
	if !p.Is(t, "VIA") {
		p.path.Layer = p.layer()
		p.skipStatementMask()
		kind, shape := RectElement, p.shape(t)
		if shape.Poly != nil {
			kind = PolygonElement
		}
		p.addElement(kind, shape.Box.Min, shape.Box.Max, mask).Polygon = shape.Poly
		p.endPath(p.tokenEnd)
		return
	}
	via := p.viaName()
	p.skipStatementMask()
	orient, _ := p.acceptOrient()
	p.PeekByte()
	p.path.source.points = p.Pos()
	for _, p.at = range p.points() {
		p.addVia(via, mask).Orient = orient
	}
	p.hasPoint, p.path.source.onePoint = true, len(p.path.Elements) == 1
	p.endPath(p.tokenEnd)
}

// skipStatementMask allows for tools that write the mask after the name.
func (p *parser) skipStatementMask() {
	p.AcceptByte('+')
	p.mask()
}

func hasLetter(word string) bool {
	for i := range len(word) {
		if isLetter(word[i]) {
			return true
		}
	}
	return false
}
