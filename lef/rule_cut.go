package lef

import (
	"cmp"
	"strings"
)

// A CutClass names the cuts of one size.
type CutClass struct {
	Name          string
	Width, Length Length // equal for a square
	Cuts          int    // how many plain cuts one of them counts for; at least 1
}

// Keyword implements DesignRule.
func (CutClass) Keyword() string { return "CUTCLASS" }

// A CutSpacingTable gives the spacing between cuts by their classes.
type CutSpacingTable struct {
	Default        Length
	CenterToCenter [][2]string // the pairs of classes that are measured so; either may be ALL
	Columns        []CutEdge
	Rows           []CutSpacingRow
}

// Keyword implements DesignRule.
func (CutSpacingTable) Keyword() string { return "SPACINGTABLE CUTCLASS" }

// A CutEdge heads a row or a column of a CutSpacingTable.
type CutEdge struct {
	Class string
	Edge  string // SIDE for the long edges, END for the short ones, empty for both
}

// A CutSpacingRow has two spacings for each column: for cuts that do not run
// side by side, and for those that do. A dash is read as the table's Default.
type CutSpacingRow struct {
	CutEdge
	Spacings [][2]Length
}

// An InterLayerSpacing holds between cuts and the shapes of another layer.
type InterLayerSpacing struct {
	PlainSpacing
	Layer string
	Stack bool // cuts of one net may lie on top of each other
}

// Keyword implements DesignRule.
func (InterLayerSpacing) Keyword() string { return "SPACING LAYER" }

// An AdjacentCutsSpacing holds around a cut that has at least Cuts others closer than Within.
type AdjacentCutsSpacing struct {
	PlainSpacing
	Cuts            int
	Within          Length
	ExceptSamePGNet bool
}

// Keyword implements DesignRule.
func (AdjacentCutsSpacing) Keyword() string { return "SPACING ADJACENTCUTS" }

// A ParallelOverlapSpacing holds between cuts that run side by side and share no metal.
type ParallelOverlapSpacing struct{ PlainSpacing }

// Keyword implements DesignRule.
func (ParallelOverlapSpacing) Keyword() string { return "SPACING PARALLELOVERLAP" }

// A CutAreaSpacing holds around a cut that has at least the Area.
type CutAreaSpacing struct {
	PlainSpacing
	Area Area
}

// Keyword implements DesignRule.
func (CutAreaSpacing) Keyword() string { return "SPACING AREA" }

// An ArraySpacing splits large vias into arrays.
type ArraySpacing struct {
	LongArray  bool   // an array may have any length
	Width      Length // the rule holds in metal at least so wide
	CutSpacing Length // within an array
	Arrays     []ArraySize
}

// Keyword implements DesignRule.
func (ArraySpacing) Keyword() string { return "ARRAYSPACING" }

// An ArraySize allows arrays of Cuts by Cuts that are Spacing apart.
type ArraySize struct {
	Cuts    int
	Spacing Length
}

// An Enclosure is one way for metal to overhang a cut: by Overhang1 on two
// opposite sides, and by Overhang2 on the others.
type Enclosure struct {
	Class                string // empty for every cut
	Above, Below         bool   // the metal that it holds for; one or both
	Overhang1, Overhang2 Length

	// Sides says where Overhang1 is: END at the cut's short edges, HORIZONTAL at its left and
	// right, EOL towards a line end shorter than EOLWidth. If it is empty, either way will do.
	Sides    string
	EOLWidth Length
	EOLOnly  bool // at such a line end, no enclosure of another kind will do

	MinWidth       Length // it holds in metal at least so wide, and replaces those for narrower metal
	ExceptExtraCut Length // unless the same metals have another cut within this distance
	MinLength      Length // it will do only in metal at least so long
}

// Keyword implements DesignRule.
func (Enclosure) Keyword() string { return "ENCLOSURE" }

// A MinimumCut is the least number of cuts of a via on metal that is wider than Width.
type MinimumCut struct {
	Cuts                 int
	Width                Length
	CutDistance          Length // cuts count together only if they are closer than this
	FromAbove, FromBelow bool   // one or both

	// With a Length, it holds for the thin wires that leave such metal, if that is longer.
	Length, Within Length
}

// Keyword implements DesignRule.
func (MinimumCut) Keyword() string { return "MINIMUMCUT" }

func readCutClass(r *ruleReader) DesignRule {
	class := CutClass{Name: r.name(), Width: r.sizeAfter("WIDTH"), Cuts: 1}
	class.Length = cmp.Or(r.optional("LENGTH"), class.Width)
	if r.accept("CUTS") {
		class.Cuts = max(r.count(), 1)
	}
	return class
}

func readCutSpacingTable(r *ruleReader) DesignRule {
	table := CutSpacingTable{Default: r.optional("DEFAULT")}
	if r.accept("CENTERTOCENTER") {
		for r.more() && len(r.rest) > 2 && strings.EqualFold(r.rest[1].text, "TO") {
			table.CenterToCenter = append(table.CenterToCenter, [2]string{r.name(), r.nameAfter("TO")})
		}
	}
	r.expect("CUTCLASS")
	// Nothing parts the heads of the columns from that of the first row.
	var heads []CutEdge
	for r.more() && !r.atNumber() && r.peek() != "-" {
		heads = append(heads, r.cutEdge())
	}
	if len(heads) < 2 {
		r.stop("a cut class")
		return table
	}
	table.Columns = heads[:len(heads)-1]
	table.Rows = append(table.Rows, r.cutSpacingRow(heads[len(heads)-1], &table))
	for r.more() {
		table.Rows = append(table.Rows, r.cutSpacingRow(r.cutEdge(), &table))
	}
	return table
}

func (r *ruleReader) cutEdge() CutEdge {
	head := CutEdge{Class: r.name()}
	if edge := r.peek(); r.accept("SIDE") || r.accept("END") {
		head.Edge = intern(edge)
	}
	return head
}

func (r *ruleReader) cutSpacingRow(head CutEdge, table *CutSpacingTable) CutSpacingRow {
	entry := func() Length {
		if r.accept("-") {
			return table.Default
		}
		return r.size()
	}
	row := CutSpacingRow{CutEdge: head}
	for range table.Columns {
		row.Spacings = append(row.Spacings, [2]Length{entry(), entry()})
	}
	return row
}

func readArraySpacing(r *ruleReader) DesignRule {
	return ArraySpacing{
		r.accept("LONGARRAY"), r.optional("WIDTH"), r.sizeAfter("CUTSPACING"),
		list(r, "ARRAYCUTS", func() ArraySize { return ArraySize{r.count(), r.sizeAfter("SPACING")} }),
	}
}

func readEnclosure(r *ruleReader) DesignRule {
	var rule Enclosure
	if r.accept("CUTCLASS") {
		rule.Class = r.name()
	}
	rule.Above, rule.Below = r.oneOrBoth("ABOVE", "BELOW")
	switch {
	case r.accept("EOL"):
		rule.Sides, rule.EOLWidth, rule.EOLOnly = "EOL", r.size(), r.accept("EOLONLY")
		rule.Overhang1, rule.Overhang2 = r.firstSize(), r.size()
	case r.accept("END"):
		rule.Sides, rule.Overhang1, rule.Overhang2 = "END", r.size(), r.sizeAfter("SIDE")
	case r.accept("HORIZONTAL"):
		rule.Sides, rule.Overhang1, rule.Overhang2 = "HORIZONTAL", r.size(), r.sizeAfter("VERTICAL")
	default:
		rule.Overhang1, rule.Overhang2 = r.firstSize(), r.size()
	}
	rule.MinWidth, rule.ExceptExtraCut, rule.MinLength = r.optional("WIDTH"), r.optional("EXCEPTEXTRACUT"), r.optional("LENGTH")
	return rule
}

func readMinimumCut(r *ruleReader) DesignRule {
	if !r.atNumber() {
		r.stop("a number")
	}
	rule := MinimumCut{Cuts: r.count(), Width: r.sizeAfter("WIDTH"), CutDistance: r.optional("WITHIN")}
	rule.FromAbove, rule.FromBelow = r.oneOrBoth("FROMABOVE", "FROMBELOW")
	if r.accept("LENGTH") {
		rule.Length, rule.Within = r.size(), r.sizeAfter("WITHIN")
	}
	return rule
}

// oneOrBoth reads one of two keywords. Neither stands for both.
func (r *ruleReader) oneOrBoth(first, second string) (bool, bool) {
	if r.accept(first) {
		return true, false
	}
	return !r.accept(second), true
}
