package lef

import "strings"

// maxRepeat bounds the copies of one ITERATE, and the cuts of one generated via.
const maxRepeat = 1 << 20

func (p *parser) macro() *Macro {
	m := &Macro{Name: p.name()}
	p.unchecked = nil
	for keyword := range p.block("MACRO", m.Name) {
		switch keyword {
		case "CLASS":
			var words []string
			for p.more() && len(words) < 2 {
				words = append(words, p.upper())
			}
			m.Class = strings.Join(words, " ")
		case "ORIGIN":
			m.Origin = p.point()
		case "SIZE":
			m.Size = p.by()
		case "PIN":
			m.Pins = append(m.Pins, p.pin())
		case "OBS":
			m.Obstructions = p.figures(keyword, m.Name, m.Obstructions)
		case "DENSITY":
			p.skipBlock(keyword, "")
		case "TIMING":
			p.skipSection(keyword)
		default:
			p.skipInMacro(keyword, "MACRO "+m.Name)
		}
	}
	m.Unchecked = sortedSet(p.unchecked)
	return m
}

func (p *parser) pin() Pin {
	pin, oxide := Pin{Name: p.name()}, 1
	for keyword := range p.block("PIN", pin.Name) {
		switch keyword {
		case "USE":
			pin.Use = p.upper()
		case "DIRECTION":
			if p.more() {
				pin.Direction = p.upper()
			}
			if p.Accept("TRISTATE") {
				pin.Direction += " TRISTATE"
			}
			p.skip()
		case "MUSTJOIN":
			if p.PeekByte() != ';' {
				pin.MustJoin = p.name()
			}
			p.skip()
		case "PORT":
			start := len(pin.Figures)
			if pin.Figures = p.figures(keyword, pin.Name, pin.Figures); len(pin.Figures) > start {
				pin.PortStarts = append(pin.PortStarts, start)
			}
		case "MUSTJOINALLPORTS":
			pin.MustJoinAllPorts = true
		case "PROPERTY":
			for _, name := range p.account(keyword) {
				if strings.HasSuffix(name, "_MUSTJOINALLPORTS") {
					pin.MustJoinAllPorts = true
				} else {
					p.unchecked = append(p.unchecked, name)
				}
			}
		default:
			if strings.HasPrefix(keyword, "ANTENNA") {
				oxide = p.pinAntenna(&pin, keyword, oxide)
			} else {
				p.skipInMacro(keyword, "PIN "+pin.Name)
			}
		}
	}
	return pin
}

// skipInMacro skips a statement, unless that would lose shapes without a word.
func (p *parser) skipInMacro(keyword, inside string) {
	switch keyword {
	case "MACRO", "PIN", "OBS":
		p.fail("%s has no END before this %s", inside, keyword)
	case "PORT", "RECT", "POLYGON", "PATH":
		p.fail("%s is out of place in %s: shapes belong in the PORT of a PIN, or in OBS", keyword, inside)
	default:
		p.unchecked = append(p.unchecked, p.account(keyword)...)
	}
}

// figures appends the body of a PORT or an OBS. The owner is the name of its pin or macro.
func (p *parser) figures(what, owner string, list []Figure) []Figure {
	var pen Figure
	for keyword := range p.block(what, "") {
		list = p.geometry(keyword, &pen, list)
	}
	// Its END should stand alone. Only the line end tells the mistakes from the start of the next statement.
	switch ahead := *p.Scanner; {
	case p.endsLine(what):
		if ahead.Next(); !ahead.At("LAYER") && !ahead.At("CLASS") && !ahead.At("VIA") {
			p.Next()
		}
	case p.endsLine(owner) && !p.atLandmark():
		p.warn("%s in %s has no END of its own", what, owner)
		p.Seek(p.start.Start)
	}
	return list
}

// geometry reads one statement that appends a figure or changes the pen, which
// holds what LAYER and WIDTH have set for the figures that follow.
func (p *parser) geometry(keyword string, pen *Figure, list []Figure) []Figure {
	switch keyword {
	case "LAYER":
		*pen = p.newPen()
	case "WIDTH":
		pen.Width = p.size()
	case "RECT", "POLYGON", "PATH":
		if pen.Name == "" {
			p.fail("%s needs a LAYER before it", keyword)
		}
		return append(list, p.figure(keyword, *pen))
	case "VIA":
		return append(list, p.figure(keyword, Figure{}))
	case "CLASS":
		p.skip()
	case "PROPERTY":
		p.unchecked = append(p.unchecked, p.account(keyword)...)
	case "MACRO", "PIN", "PORT", "OBS":
		p.fail("a PORT or OBS has no END before this %s", keyword)
	default:
		p.unchecked = append(p.unchecked, p.skipUnknown(keyword))
	}
	return list
}

func (p *parser) newPen() Figure {
	next := Figure{Name: p.name()}
	for {
		switch {
		case p.Accept("SPACING"):
			next.Spacing = new(p.size())
		case p.Accept("DESIGNRULEWIDTH"):
			next.DesignRuleWidth = new(p.size())
		case !p.Accept("EXCEPTPGNET"):
			return next
		}
	}
}

func (p *parser) figure(keyword string, f Figure) Figure {
	iterate := p.Accept("ITERATE") // tools disagree on whether it comes before or after MASK
	if p.Accept("MASK") {
		p.name()
	}
	iterate = p.Accept("ITERATE") || iterate
	switch keyword {
	case "RECT":
		f.Kind, f.Points = Rect, []Point{p.point(), p.point()}
	case "POLYGON":
		f.Kind, f.Points = Polygon, p.points(3)
	case "PATH":
		f.Kind, f.Points = Path, p.points(1)
	default:
		f.Kind, f.Points = PlacedVia, []Point{p.point()}
		f.Name = p.name()
	}
	if f.Kind != Path {
		f.Width = 0
	}
	if p.Accept("DO") {
		f.Repeat = p.repeat()
	} else if iterate {
		p.fail("ITERATE needs DO columns BY rows STEP x y")
	}
	return f
}

func (p *parser) points(least int) (list []Point) {
	for len(list) < least && !p.Failed() || p.atNumber() {
		list = append(list, p.point())
	}
	return list
}

func (p *parser) repeat() *Repeat {
	r := &Repeat{Columns: p.count()}
	p.Expect("BY")
	r.Rows = p.count()
	p.checkRepeat(r.Columns, r.Rows)
	p.Expect("STEP")
	r.Step = p.point()
	for _, side := range [][2]Length{{r.Step.X, Length(r.Columns)}, {r.Step.Y, Length(r.Rows)}} {
		if step, copies := side[0], side[1]; copies > 1 && max(step, -step) > maxLength/(copies-1) {
			p.fail("ITERATE reaches past the limit of %v um", maxLength)
		}
	}
	return r
}

func (p *parser) checkRepeat(a, b int) {
	if int64(a)*int64(b) > maxRepeat {
		p.fail("%d by %d copies are past the limit of %d for one ITERATE or ROWCOL", a, b, maxRepeat)
	}
}
