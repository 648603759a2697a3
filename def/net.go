package def

import (
	"slices"
	"strings"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/lex"
)

// summedNet reads a net, and keeps of its wiring only a summary.
func (p *parser) summedNet(special bool) Net {
	s := &p.summary
	if p.onPath == nil {
		p.onPath = s.add
	}
	net := Net{Special: special, offset: p.entryStart}
	p.net(&net)
	net.Wiring = s.take()
	return net
}

// net reads a net after its "-", and hands on its connections and paths.
// If the net has been read before, the paths get a rule that is only named after them.
func (p *parser) net(net *Net) {
	p.beginNet(net)
	net.Name = p.name("a net name")
	p.connections()
	for !p.AcceptByte(';') {
		start := p.Pos()
		switch {
		case p.AcceptByte('+'):
			p.netOption(net, start)
		case p.PeekByte() == '(':
			net.lateConnections = true
			p.connections()
		default:
			p.Unexpected(p.Peek(), `"+" or ";"`)
			return
		}
	}
}

func (p *parser) beginNet(net *Net) {
	p.wiringState = wiringState{special: net.Special, netRule: net.Rule, path: Path{Status: Routed, Elements: p.path.Elements}}
}

func (p *parser) netOption(net *Net, start int) {
	t := p.Peek()
	if p.wiring(start, t) {
		return
	}
	switch p.Next(); string(p.Upper(t)) {
	case "USE":
		net.Use = p.use()
	case "NONDEFAULTRULE":
		net.Rule = p.usedRule()
	case "VPIN":
		net.hasVirtualPins = true
		p.virtualPin()
	case "SUBNET":
		net.lateConnections = true
		p.subnet()
	default:
		p.skipOption(t)
	}
}

func (p *parser) subnet() {
	p.name("a subnet name")
	p.connections()
	netRule := p.netRule
	p.inSubnet = true
	for p.More() {
		if t := p.Peek(); p.Accept("NONDEFAULTRULE") {
			p.netRule = p.usedRule()
		} else if !p.wiring(t.Start, t) {
			break
		}
	}
	p.netRule, p.inSubnet = netRule, false
}

func (p *parser) connections() {
	for p.AcceptByte('(') {
		c := Connection{p.name("a component name or PIN"), p.name("a pin name")}
		if synthesized := p.PeekByte() == '+' && p.synthesized(); !synthesized && !p.AcceptByte(')') {
			var tight bool // as in "(u1 A)"
			if c.Pin, tight = strings.CutSuffix(c.Pin, ")"); !tight {
				p.expectByte(')')
			}
		}
		if p.onConnection != nil && !p.Failed() && !p.onConnection(c) {
			p.stop()
		}
	}
}

// synthesized reads "+ SYNTHESIZED )", if that comes next.
func (p *parser) synthesized() bool {
	ahead := p.Scanner
	ahead.AcceptByte('+')
	found := ahead.Accept("SYNTHESIZED)") || ahead.Accept("SYNTHESIZED") && ahead.AcceptByte(')')
	if found {
		p.Seek(ahead.Pos())
	}
	return found
}

// wiring reads the paths of one option, if its keyword t, which has not been consumed, starts any.
func (p *parser) wiring(start int, t lex.Token) bool {
	source := pathSource{start: start, body: start, shielded: p.path.source.shielded, inSubnet: p.inSubnet}
	status, ok := p.status(t)
	if !ok || status < Fixed {
		p.Seek(start)
		if !p.inSubnet && p.statement(source) {
			return true
		}
		p.Seek(t.Start)
		return false
	}
	p.Next()
	p.path.Status, source.opens, source.shielded = status, true, ""
	if status == Shield {
		source.shielded = p.required("the name of the shielded net")
	}
	source.body = p.Pos()
	if c := p.PeekByte(); c == '+' || c == ';' {
		p.path.source.shielded = source.shielded
		p.Seek(source.body)
		if !p.inSubnet {
			p.statement(source)
		}
		return true
	}
	for p.route(&source); p.acceptNew(); p.route(&source) {
		source.start, source.body, source.opens = p.Pos()-len("NEW"), p.Pos(), false
	}
	return true
}

func (p *parser) acceptNew() bool {
	if rest := p.Rest(); len(rest) > 4 && string(rest[:4]) == "NEW " { // as usualRoute leaves it
		p.Seek(p.Pos() + len("NEW"))
		return true
	}
	return p.Accept("NEW")
}

// A summary gathers the Wiring of one net after another.
type summary struct {
	box         geom.Rect
	elements    int
	layers      idSet[LayerID]
	vias        idSet[ViaID]
	arrayVias   int64
	largest     int32
	corners     int32
	firm, loose bool
}

func (s *summary) add(path *Path) bool {
	if path.Layer != NoLayer {
		s.layers.add(path.Layer)
	}
	for i := range path.Elements {
		e := &path.Elements[i]
		s.firm, s.loose = s.firm || path.Status.Firm(), s.loose || !path.Status.Firm()
		box := geom.R(e.From.X, e.From.Y, e.To.X, e.To.Y)
		switch {
		case e.Kind == WireElement:
			// The corner of a slanted wire reaches further than its half width or its extension, but not than their sum.
			half := (path.Width + 1) / 2
			box = box.Grow(half + max(half, e.FromExtension, e.ToExtension))
		case e.Kind == PolygonElement:
			s.corners = max(s.corners, int32(len(e.Polygon)))
		case e.Kind == ViaElement && e.isArray():
			last := e.lastOrigin()
			box = geom.R(e.From.X, e.From.Y, last.X, last.Y)
			s.arrayVias, s.largest = s.arrayVias+int64(e.Columns*e.Rows), max(s.largest, e.Columns*e.Rows)
			fallthrough
		case e.Kind == ViaElement:
			s.vias.add(e.Via)
		}
		if s.elements++; s.elements > 1 {
			box = box.Union(s.box)
		}
		s.box = box
	}
	return true
}

// take returns the summary so far, or nil if there were no elements, and starts anew.
func (s *summary) take() *Wiring {
	layers, vias := s.layers.take(), s.vias.take()
	if s.elements == 0 {
		return nil
	}
	wiring := &Wiring{s.box, layers, vias, s.largest, int32(s.elements), s.corners, s.firm, s.loose, s.arrayVias}
	s.elements, s.largest, s.corners, s.arrayVias, s.firm, s.loose = 0, 0, 0, 0, false, false
	return wiring
}

// An idSet lists distinct IDs in the order of their arrival.
type idSet[ID ~int32] struct {
	list []ID
	has  []bool
}

func (s *idSet[ID]) add(id ID) {
	if int(id) >= len(s.has) {
		s.has = append(s.has, make([]bool, int(id)+1-len(s.has))...)
	}
	if !s.has[id] {
		s.has[id], s.list = true, append(s.list, id)
	}
}

// take returns the list, and empties the set.
func (s *idSet[ID]) take() []ID {
	if len(s.list) == 0 {
		return nil
	}
	list := slices.Clone(s.list)
	for _, id := range list {
		s.has[id] = false
	}
	s.list = s.list[:0]
	return list
}
