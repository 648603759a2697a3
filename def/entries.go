package def

import (
	"strings"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/lex"
)

// Each method here that returns an entry reads from after its "-" through its ";".

var noClearance = Clearance{Unset, Unset}

func (p *parser) via() Via {
	via := Via{ID: p.viaName()}
	generated := GeneratedVia{Cut: NoLayer, Rows: 1, Columns: 1}
	for t := range p.options {
		if p.Is(t, "RECT") || p.Is(t, "POLYGON") {
			via.Shapes = append(via.Shapes, p.layerShape(t))
		} else {
			p.viaParameter(t, &generated)
		}
	}
	switch {
	case generated.Cut != NoLayer:
		via.Generated = &generated
	case generated.Rule != "" && via.Shapes == nil:
		p.Failf(lex.Token{Start: p.entryStart}, "this via has a VIARULE but no LAYERS")
	}
	return via
}

func (p *parser) viaParameter(t lex.Token, via *GeneratedVia) {
	switch string(p.Upper(t)) {
	case "VIARULE":
		via.Rule = p.name("a via rule name")
	case "CUTSIZE":
		via.CutSize = geom.Point{X: p.length(), Y: p.length()}
	case "LAYERS":
		via.Bottom, via.Cut, via.Top = p.layer(), p.layer(), p.layer()
	case "CUTSPACING":
		via.CutSpacing = p.pair()
	case "ENCLOSURE":
		via.BottomEnclosure, via.TopEnclosure = p.pair(), p.pair()
	case "ROWCOL":
		rows, columns := p.within(0, maxCuts, "the rows of cuts"), p.within(0, maxCuts, "the columns of cuts")
		if rows*columns > maxCuts {
			p.Failf(t, "%d by %d cuts are more than the limit of %d for one via", rows, columns, maxCuts)
		}
		via.Rows, via.Columns = int(max(rows, 1)), int(max(columns, 1))
	case "ORIGIN":
		via.Origin = p.pair()
	case "OFFSET":
		via.BottomOffset, via.TopOffset = p.pair(), p.pair()
	case "PATTERN":
		via.Pattern = p.name("a cut pattern")
	default:
		p.skipOption(t)
	}
}

// layerShape reads a layer, its options and the points of a shape, after the keyword t.
func (p *parser) layerShape(t lex.Token) Shape {
	shape := Shape{Layer: p.layer(), Clearance: noClearance}
	for more := true; more; {
		more = p.AcceptByte('+') || p.mask() != "" || p.clearance(&shape.Clearance)
	}
	if p.Is(t, "POLYGON") {
		shape.Shape = p.polygon()
	} else {
		shape.Shape = p.rect()
	}
	return shape
}

// clearance reads SPACING or DESIGNRULEWIDTH, if one comes next.
func (p *parser) clearance(c *Clearance) bool {
	switch {
	case p.Accept("SPACING"):
		c.Spacing = p.length()
	case p.Accept("DESIGNRULEWIDTH"):
		c.DesignRuleWidth = p.length()
	default:
		return false
	}
	return true
}

type style struct {
	number int
	pen    []geom.Point
}

func (p *parser) style() style {
	p.Expect("STYLE")
	s := style{p.styleNumber(), p.points()}
	p.Expect(";")
	return s
}

func (p *parser) styleNumber() int { return int(p.within(0, 1<<31-1, "a style number")) }

func (p *parser) rule() Rule {
	rule := Rule{Name: p.name("a rule name")}
	for t := range p.options {
		switch string(p.Upper(t)) {
		case "HARDSPACING":
			rule.HardSpacing = true
		case "LAYER":
			rule.Layers = append(rule.Layers, p.ruleLayer())
		case "VIA":
			rule.Vias = append(rule.Vias, p.viaName())
		case "MINCUTS":
			rule.MinCuts = append(rule.MinCuts, RuleCuts{p.layer(), int(p.within(0, maxCuts, "a number of cuts"))})
		default:
			p.skipOption(t)
		}
	}
	return rule
}

func (p *parser) ruleLayer() RuleLayer {
	layer := RuleLayer{p.layer(), Unset, Unset, Unset}
	for {
		switch {
		case p.Accept("WIDTH"):
			layer.Width = p.length()
		case p.Accept("SPACING"):
			layer.Spacing = p.length()
		case p.Accept("WIREEXT"):
			layer.Extension = p.length()
		case p.Accept("DIAGWIDTH"):
			if p.length() != layer.Width && !p.Failed() {
				name := p.file.LayerNames[layer.Layer]
				p.noteUnread(Unread{"DIAGWIDTH", name, name})
			}
		default:
			return layer
		}
	}
}

func (p *parser) component() Component {
	c := Component{Name: p.name("a component name")}
	c.Macro = intern(p, p.required("a macro name"), p.file.macros, &p.file.MacroNames, nil)
	p.skipWords() // old versions list the nets here
	for t := range p.options {
		if !p.placement(t, &c.Placement) {
			p.skipOption(t)
		}
	}
	return c
}

// status returns the status that t names, if it does.
func (p *parser) status(t lex.Token) (Status, bool) {
	for status, keyword := range &statusKeywords {
		if p.Is(t, keyword) {
			return Status(status), true
		}
	}
	return Unplaced, false
}

// placement reads a placement, if the keyword t starts one.
func (p *parser) placement(t lex.Token, placement *Placement) bool {
	status, ok := p.status(t)
	switch {
	case !ok || status > Cover:
		return false
	case status == Unplaced:
		*placement = Placement{}
		p.skipWords() // some tools write a point even so
		return true
	}
	*placement = Placement{Status: status, offset: p.Pos()}
	placement.At = p.point()
	if placement.Orient, ok = p.acceptOrient(); !ok {
		p.Unexpected(p.Peek(), "an orientation, such as N or FS")
	}
	return true
}

func (p *parser) pin() Pin {
	pin := Pin{Name: p.name("a pin name")}
	var port Port
	oxide := 1
	for t := range p.options {
		switch string(p.Upper(t)) {
		case "NET":
			pin.Net = p.name("a net name")
		case "SPECIAL":
			pin.Special = true
		case "USE":
			pin.Use = p.use()
		case "DIRECTION":
			if p.inOption() {
				pin.Direction = strings.ToUpper(p.name("a direction"))
			}
			if p.Accept("TRISTATE") {
				pin.Direction += " TRISTATE"
			}
			p.skipWords()
		case "PORT":
			// A placement that comes before any shape belongs to the first port.
			if port.Shapes != nil || port.Vias != nil {
				pin.Ports, port = append(pin.Ports, port), Port{}
			}
		case "LAYER", "POLYGON":
			port.Shapes = append(port.Shapes, p.layerShape(t))
		case "VIA":
			via := p.viaName()
			p.mask()
			port.Vias = p.placedVias(port.Vias, via)
		default:
			if !p.placement(t, &port.Placement) && !p.pinAntenna(t, &pin.Antennas, &oxide) {
				p.skipOption(t)
			}
		}
	}
	if port.Shapes != nil || port.Vias != nil || port.Status != Unplaced {
		pin.Ports = append(pin.Ports, port)
	}
	return pin
}

func (p *parser) placedVias(list []PlacedVia, via ViaID) []PlacedVia {
	for _, at := range p.points() {
		list = append(list, PlacedVia{via, at})
	}
	return list
}

func (p *parser) blockage() Blockage {
	b := Blockage{Layer: NoLayer, Clearance: noClearance, offset: p.entryStart}
	if p.Accept("LAYER") {
		b.Layer = p.layer()
	} else if !p.Accept("PLACEMENT") {
		p.Unexpected(p.Peek(), "LAYER or PLACEMENT")
	}
	for p.More() && p.PeekByte() != ';' {
		if p.AcceptByte('+') || p.clearance(&b.Clearance) {
			continue
		}
		switch t := p.Next(); string(p.Upper(t)) {
		case "SLOTS":
			b.Slots = true
		case "FILLS":
			b.Fills = true
		case "EXCEPTPGNET":
			b.ExceptPGNet = true
		case "COMPONENT":
			b.Component = p.name("a component name")
		case "RECT", "POLYGON":
			b.Shapes = append(b.Shapes, p.shape(t))
		default:
			p.skipAmongShapes(t)
		}
	}
	p.Expect(";")
	return b
}

func (p *parser) fill() Fill {
	fill, via := Fill{Layer: NoLayer}, ViaID(Unset)
	switch {
	case p.Accept("LAYER"):
		fill.Layer = p.layer()
	case p.Accept("VIA"):
		via = p.viaName()
	default:
		p.Unexpected(p.Peek(), "LAYER or VIA")
	}
	for p.More() && p.PeekByte() != ';' {
		switch {
		case p.AcceptByte('+'):
		case via != Unset && p.PeekByte() == '(':
			fill.Vias = p.placedVias(fill.Vias, via)
		case via == Unset && p.Accept("RECT"):
			fill.Shapes = append(fill.Shapes, p.rect())
		case via == Unset && p.Accept("POLYGON"):
			fill.Shapes = append(fill.Shapes, p.polygon())
		default:
			p.skipAmongShapes(p.Next())
		}
	}
	p.Expect(";")
	return fill
}

// skipAmongShapes skips one word of a blockage or a fill, where no "+" marks the end of an option.
func (p *parser) skipAmongShapes(t lex.Token) {
	switch string(p.Upper(t)) {
	case "PUSHDOWN", "SOFT", "OPC":
	case "MASK", "PARTIAL":
		p.name("a number")
	case "-", "END", "(", ")":
		p.Unexpected(t, `RECT, POLYGON or ";"`)
	default:
		p.warnUnknown(t)
	}
}
