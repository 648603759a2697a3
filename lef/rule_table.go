package lef

// A ConditionalSpacingTable is a SpacingTable that holds only between some shapes, besides the layer's other spacing.
type ConditionalSpacingTable struct {
	Table          SpacingTable
	WrongDirection bool   // between edges that run across the layer's direction
	SameMask       bool   // between shapes of one mask
	ExceptEOL      Length // but not at a line end that is shorter than this
	// ExceptWithin has, by row, the least and the first too great distance that is allowed all the same.
	ExceptWithin map[int][2]Length
}

// Keyword implements DesignRule.
func (ConditionalSpacingTable) Keyword() string { return "SPACINGTABLE" }

// An InfluenceTable spaces the wires that stand square to a wide one.
type InfluenceTable struct{ Rows []InfluenceRow }

// Keyword implements DesignRule.
func (InfluenceTable) Keyword() string { return "SPACINGTABLE INFLUENCE" }

// An InfluenceRow holds closer than Within to a shape that is wider than Width.
type InfluenceRow struct{ Width, Within, Spacing Length }

// An OrthogonalTable keeps other cuts away from the flanks of two cuts that stand side by side.
type OrthogonalTable struct{ Rows []OrthogonalRow }

// Keyword implements DesignRule.
func (OrthogonalTable) Keyword() string { return "SPACINGTABLE ORTHOGONAL" }

// An OrthogonalRow holds beside two cuts that are closer than Within.
type OrthogonalRow struct{ Within, Spacing Length }

// readSpacingTable reads any table but the two statements that are in Layer.SpacingTables.
func readSpacingTable(r *ruleReader) DesignRule {
	switch {
	case r.accept("INFLUENCE"):
		return InfluenceTable{list(r, "WIDTH", func() InfluenceRow {
			return InfluenceRow{r.size(), r.sizeAfter("WITHIN"), r.sizeAfter("SPACING")}
		})}
	case r.accept("ORTHOGONAL"):
		return OrthogonalTable{list(r, "WITHIN", func() OrthogonalRow { return OrthogonalRow{r.size(), r.sizeAfter("SPACING")} })}
	case r.accept("PARALLELRUNLENGTH"):
		return readWidthSpacings(r, true)
	case r.accept("TWOWIDTHS"):
		return readWidthSpacings(r, false)
	}
	return readCutSpacingTable(r)
}

func readWidthSpacings(r *ruleReader, byRunLength bool) DesignRule {
	rule := ConditionalSpacingTable{WrongDirection: r.accept("WRONGDIRECTION"), SameMask: r.accept("SAMEMASK"), ExceptEOL: r.optional("EXCEPTEOL")}
	table := &rule.Table
	for byRunLength && r.atNumber() {
		table.RunLengths = append(table.RunLengths, r.signed())
	}
	row := -1
	table.Rows = list(r, "WIDTH", func() SpacingRow {
		row++
		next := SpacingRow{Width: r.size()}
		if !byRunLength && r.accept("PRL") {
			next.RunLength = new(r.signed())
		}
		if r.accept("EXCEPTWITHIN") {
			if rule.ExceptWithin == nil {
				rule.ExceptWithin = map[int][2]Length{}
			}
			rule.ExceptWithin[row] = [2]Length{r.size(), r.size()}
		}
		next.Spacings = r.sizes()
		return next
	})
	columns := len(table.Rows)
	if byRunLength {
		columns = len(table.RunLengths)
	}
	for _, row := range table.Rows {
		if len(row.Spacings) != columns && !r.stopped() && !r.more() {
			r.fault = "each row needs one spacing for each column"
		}
	}
	if !rule.WrongDirection && !rule.SameMask && rule.ExceptEOL == 0 && rule.ExceptWithin == nil {
		return rule.Table
	}
	return rule
}

// A CutSpacingTable gives the spacing between cuts by their classes.
type CutSpacingTable struct {
	Default        Length
	CenterToCenter [][2]string // the pairs of classes that are measured so; either may be ALL
	Columns        []CutEdge
	Rows           []CutSpacingRow

	SameMask bool
	Same     string // SAMENET, SAMEMETAL or SAMEVIA if the table is for such cuts only
	Layer    string // if it is given, the rows are for the cuts of that layer
	NoStack  bool   // cuts of one net on the two layers may not lie on top of each other

	// CenterAndEdge has the pairs of classes whose larger spacing is between centres, and whose smaller is between edges.
	CenterAndEdge [][2]string
	NoPRL         bool // but only for cuts that do not run side by side
	// Cuts run side by side if they do so for more than PRL, which may be negative.
	PRL          Length
	PRLDirection string // HORIZONTAL or VERTICAL if PRL holds only for a run in that direction
	PRLMaxXY     bool
	ClassPRL     map[[2]string]Length // replaces PRL for a pair of classes

	ExactAligned     map[string]Length // by class: the spacing of two cuts that are exactly in line
	AlignedDirection string            // HORIZONTAL or VERTICAL if that holds only for such a line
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

func readCutSpacingTable(r *ruleReader) DesignRule {
	table := CutSpacingTable{Default: r.optional("DEFAULT"), SameMask: r.accept("SAMEMASK"), Same: r.oneOf("SAMENET", "SAMEMETAL", "SAMEVIA")}
	table.Layer, table.NoStack = r.optionalName("LAYER"), r.accept("NOSTACK")
	if r.accept("CENTERTOCENTER") {
		table.CenterToCenter = r.classPairs()
	}
	if r.accept("CENTERANDEDGE") {
		table.NoPRL, table.CenterAndEdge = r.accept("NOPRL"), r.classPairs()
	}
	if r.accept("PRL") {
		r.cutRunLengths(&table)
	}
	if r.accept("EXACTALIGNEDSPACING") {
		table.AlignedDirection, table.ExactAligned = r.oneOf("HORIZONTAL", "VERTICAL"), map[string]Length{}
		for isNumber(r.second()) {
			class := r.name()
			table.ExactAligned[class] = r.size()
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

func (r *ruleReader) classPairs() (pairs [][2]string) {
	for r.second() == "TO" {
		pairs = append(pairs, [2]string{r.name(), r.nameAfter("TO")})
	}
	return pairs
}

func (r *ruleReader) cutRunLengths(table *CutSpacingTable) {
	if !r.accept("USEDEFAULT") {
		table.PRL = r.signed()
	}
	table.PRLDirection, table.PRLMaxXY = r.oneOf("HORIZONTAL", "VERTICAL"), r.accept("MAXXY")
	for r.second() == "TO" {
		if table.ClassPRL == nil {
			table.ClassPRL = map[[2]string]Length{}
		}
		pair := [2]string{r.name(), r.nameAfter("TO")}
		table.ClassPRL[pair] = r.signed()
	}
}

func (r *ruleReader) cutEdge() CutEdge { return CutEdge{r.name(), r.oneOf("SIDE", "END")} }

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
