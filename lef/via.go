package lef

func (p *parser) via() *Via {
	v := &Via{Name: p.name()}
	var pen Figure
	var array CutArray
	for keyword := range p.block("VIA", v.Name) {
		switch keyword {
		case "DEFAULT":
			v.Default = true
		case "GENERATED", "TOPOFSTACKONLY": // no semicolon follows
		case "LAYER", "RECT", "POLYGON":
			v.Figures = p.geometry(keyword, &pen, v.Figures)
		case "RESISTANCE":
			v.Resistance = p.lastNumber()
		default:
			if !p.cutArray(keyword, &array) {
				v.Unchecked = append(v.Unchecked, p.account(keyword)...)
			}
		}
	}
	if array != (CutArray{Rule: array.Rule}) {
		if array.Cut == "" || array.CutSize.X == 0 || array.CutSize.Y == 0 {
			p.fail("generated via %s needs LAYERS and a CUTSIZE", v.Name)
		}
		array.Rows, array.Columns = max(array.Rows, 1), max(array.Columns, 1)
		v.Array = &array
	}
	return v
}

// cutArray reads one parameter of a generated via, if the keyword starts one.
func (p *parser) cutArray(keyword string, a *CutArray) bool {
	switch keyword {
	case "VIARULE":
		a.Rule = p.name()
	case "LAYERS":
		a.Bottom, a.Cut, a.Top = p.name(), p.name(), p.name()
	case "CUTSIZE":
		a.CutSize = Point{p.size(), p.size()}
	case "CUTSPACING":
		a.CutSpacing = Point{p.size(), p.size()}
	case "ENCLOSURE":
		a.BottomEnclosure, a.TopEnclosure = p.point(), p.point()
	case "ROWCOL":
		a.Rows, a.Columns = p.count(), p.count()
		p.checkRepeat(a.Rows, a.Columns)
	case "ORIGIN":
		a.Origin = p.point()
	case "OFFSET":
		a.BottomOffset, a.TopOffset = p.point(), p.point()
	case "PATTERN":
		a.Pattern = p.name()
	default:
		return false
	}
	return true
}

func (p *parser) viaRule() *ViaRule {
	r := &ViaRule{Name: p.name()}
	layer := new(ViaRuleLayer) // takes what comes before the first LAYER
	for keyword := range p.block("VIARULE", r.Name) {
		switch keyword {
		case "GENERATE":
			r.Generate = true
		case "DEFAULT":
			r.Default = true
		case "VIA":
			r.Vias = append(r.Vias, p.name())
		case "LAYER":
			r.Layers = append(r.Layers, ViaRuleLayer{Layer: p.name()})
			layer = &r.Layers[len(r.Layers)-1]
		case "ENCLOSURE":
			layer.Enclosure = p.point()
		case "RECT":
			a, b := p.point(), p.point()
			layer.CutSize = Point{max(a.X-b.X, b.X-a.X), max(a.Y-b.Y, b.Y-a.Y)}
		case "SPACING":
			layer.CutPitch = p.by()
		default:
			p.skip()
		}
	}
	return r
}

// nonDefaultRule adds the vias that the rule defines to the library.
func (p *parser) nonDefaultRule() *NonDefaultRule {
	r := &NonDefaultRule{Name: p.name()}
	for keyword := range p.block("NONDEFAULTRULE", r.Name) {
		switch keyword {
		case "LAYER":
			r.Layers = append(r.Layers, p.ruleLayer(r))
		case "VIA":
			via := p.via()
			p.lib.Vias = append(p.lib.Vias, via)
			r.Vias = append(r.Vias, via.Name)
		case "USEVIA":
			r.Vias = append(r.Vias, p.name())
		case "MINCUTS":
			if r.MinCuts == nil {
				r.MinCuts = map[string]int{}
			}
			layer := p.name()
			r.MinCuts[layer] = p.count()
		case "SPACING":
			if p.At("SAMENET") {
				r.Unchecked = append(r.Unchecked, "SPACING SAMENET")
			}
			p.skipSection(keyword)
		case "HARDSPACING", "USEVIARULE": // every spacing is taken as hard, and no via is generated
			p.skip()
		default:
			r.Unchecked = append(r.Unchecked, p.account(keyword)...)
		}
	}
	r.Unchecked = sortedSet(r.Unchecked)
	return r
}

func (p *parser) ruleLayer(r *NonDefaultRule) RuleLayer {
	l := RuleLayer{Layer: p.name()}
	for keyword := range p.block("LAYER", l.Layer) {
		switch keyword {
		case "WIDTH":
			l.Width = p.size()
		case "SPACING":
			l.Spacing = p.size()
		case "WIREEXTENSION":
			l.WireExtension = p.size()
		default:
			r.Unchecked = append(r.Unchecked, p.account(keyword)...)
		}
	}
	return l
}
