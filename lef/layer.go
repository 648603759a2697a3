package lef

import (
	"slices"
	"strings"
)

func (p *parser) layer() *Layer {
	l := &Layer{Name: p.name()}
	var classSpacing, extension Length
	oxide := 1
	for keyword := range p.block("LAYER", l.Name) {
		switch keyword {
		case "TYPE":
			l.Type = p.upper()
		case "DIRECTION":
			l.Direction = p.upper()
		case "PITCH":
			l.Pitch = p.oneOrTwo()
		case "OFFSET":
			l.Offset = p.oneOrTwo()
		case "WIDTH":
			l.Width = p.size()
		case "WIREEXTENSION":
			extension = p.size()
		case "AREA":
			l.MinArea = Area(p.size())
			p.addStatement(l, keyword)
		case "SPACING":
			p.spacing(l)
			p.addStatement(l, keyword)
		case "SPACINGTABLE":
			p.spacingTable(l)
		case "ACCURRENTDENSITY", "DCCURRENTDENSITY":
			p.currentDensity()
		case "PROPERTY":
			for name, value := range p.properties() {
				if name = intern(strings.ToUpper(name)); bearsOnWiring(name) {
					classSpacing = max(classSpacing, l.summarize(name, p.Text(value)))
					p.addProperty(l, name, p.Text(value), min(value.Start+1, value.End))
				} else if rule, ok := ruleOfProperty(name); ok && strings.HasPrefix(rule, "ANTENNA") {
					for _, words := range splitStatements(p.Text(value), min(value.Start+1, value.End)) {
						p.layerAntenna(l, oxide, words)
					}
				}
			}
		case "MINSTEP", "MINSIZE", "MINENCLOSEDAREA", "MINIMUMCUT", "MAXWIDTH", "PROTRUSIONWIDTH",
			"ARRAYSPACING", "ENCLOSURE", "DIAGSPACING", "DIAGWIDTH", "DIAGMINEDGELENGTH", "MASK":
			l.OtherRules = append(l.OtherRules, intern(keyword))
			p.skip()
			p.addStatement(l, keyword)
		default:
			p.skip()
			switch {
			case strings.HasPrefix(keyword, "ANTENNA"):
				oxide = p.layerAntenna(l, oxide, p.statement())
			case isProcessData(keyword):
				p.processData(l, p.statement())
			default:
				p.addStatement(l, keyword)
			}
		}
	}
	for _, rule := range l.DesignRules {
		if masks, ok := rule.(Masks); ok && masks.Count > 1 {
			l.Masks = masks.Count
		}
	}
	if l.Type == "CUT" && l.Spacing == 0 {
		l.Spacing = classSpacing
	}
	if 2*extension > l.Width {
		l.OtherRules = append(l.OtherRules, "WIREEXTENSION")
		l.DesignRules = append(l.DesignRules, OtherRule{"WIREEXTENSION", "WIREEXTENSION " + extension.String()})
	}
	slices.Sort(l.OtherRules)
	l.OtherRules = slices.Compact(l.OtherRules)
	return l
}

// oneOrTwo reads an x and a y, or one length that stands for both.
func (p *parser) oneOrTwo() Point {
	x := p.length()
	if !p.atNumber() {
		return Point{x, x}
	}
	return Point{x, p.length()}
}

// spacing reads a SPACING into the fields that sum a layer's rules up.
func (p *parser) spacing(l *Layer) {
	spacing := p.size()
	centers := p.Accept("CENTERTOCENTER")
	switch {
	case !p.more() && centers:
		l.CenterSpacing = max(l.CenterSpacing, spacing)
	case !p.more():
		l.Spacing = max(l.Spacing, spacing)
	case p.Accept("RANGE"):
		rule := RangeSpacing{spacing, p.bound(), p.bound()}
		if p.more() {
			l.OtherRules = append(l.OtherRules, "SPACING RANGE "+p.upper())
		} else {
			l.RangeSpacings = append(l.RangeSpacings, rule)
		}
	default:
		l.OtherRules = append(l.OtherRules, "SPACING "+p.upper())
	}
	p.skip()
}

func (p *parser) spacingTable(l *Layer) {
	var table SpacingTable
	kind := p.upper()
	switch kind {
	case "PARALLELRUNLENGTH":
		table.RunLengths = p.bounds()
	case "TWOWIDTHS":
	default:
		l.OtherRules = append(l.OtherRules, "SPACINGTABLE "+kind)
		p.skip()
		p.addStatement(l, "SPACINGTABLE")
		return
	}
	for p.Accept("WIDTH") {
		row := SpacingRow{Width: p.bound()}
		if p.Accept("PRL") {
			row.RunLength = new(p.bound())
		}
		row.Spacings = p.bounds()
		table.Rows = append(table.Rows, row)
	}
	columns := len(table.RunLengths)
	if kind == "TWOWIDTHS" {
		columns = len(table.Rows)
	}
	if columns == 0 || len(table.Rows) == 0 || len(table.Rows[0].Spacings) == 0 {
		p.fail("the %s table of layer %s needs WIDTH rows with one spacing for each column", kind, l.Name)
	}
	for i, row := range table.Rows {
		if len(row.Spacings) != columns {
			p.warn("the %s table of layer %s has %d columns, but a row of %d", kind, l.Name, columns, len(row.Spacings))
			table.Rows[i].Spacings = row.Spacings[:min(columns, len(row.Spacings))]
		}
	}
	l.SpacingTables = append(l.SpacingTables, table)
	l.DesignRules = append(l.DesignRules, table)
}

func (p *parser) bounds() (list []Length) {
	for p.atNumber() {
		list = append(list, p.bound())
	}
	return list
}

// currentDensity skips a limit, or a table of limits. A table spans several
// statements, and its WIDTH is not the layer's.
func (p *parser) currentDensity() {
	p.name()
	if !p.atNumber() {
		for p.more() && !p.Accept("TABLEENTRIES") {
			p.skip()
		}
	}
	p.skip()
}

// summarize notes a rule that is written as a property, whatever its options. It takes the
// width of wrong-way wires from it, and returns the DEFAULT of a table of cut classes,
// which stands in for a missing SPACING.
func (l *Layer) summarize(name, value string) (classSpacing Length) {
	l.OtherRules = append(l.OtherRules, name)
	for statement := range strings.SplitSeq(strings.ToUpper(value), ";") {
		switch words := strings.Fields(statement); {
		case len(words) < 3:
		case slices.Contains([]string{"WIDTH", "MINWIDTH", "WIDTHTABLE", "SPANLENGTHTABLE"}, words[0]) && slices.Contains(words, "WRONGDIRECTION"):
			l.WrongWayWidth = max(l.WrongWayWidth, quotedLength(words[1]))
		case len(words) > 3 && words[0] == "SPACINGTABLE" && words[1] == "DEFAULT" && words[3] == "CUTCLASS":
			classSpacing = max(classSpacing, quotedLength(words[2])) // any word before CUTCLASS is a condition
		}
	}
	return classSpacing
}

// quotedLength returns zero for a word that is no length: a property may hold any text.
func quotedLength(word string) Length {
	length, _ := parseLength([]byte(word))
	return min(length, maxLength)
}
