package lef

// A PlainSpacing is a SPACING that holds whatever the sizes of the shapes.
type PlainSpacing struct {
	Spacing        Length
	CenterToCenter bool // of cuts
	SameNet        bool // it replaces the other spacings within a net
	PGOnly         bool // but only within a power or ground net
}

// Keyword implements DesignRule.
func (PlainSpacing) Keyword() string { return "SPACING" }

// A TwoRangeSpacing holds between a shape with a width in one range and a shape with a width in the other.
type TwoRangeSpacing struct {
	RangeSpacing
	OtherMinWidth, OtherMaxWidth Length
}

// An InfluenceSpacing is inherited by a stub, as far as Influence from a shape whose width is in the range.
type InfluenceSpacing struct {
	RangeSpacing
	Influence                  Length
	StubMinWidth, StubMaxWidth Length // both zero for any stub
}

// Keyword implements DesignRule.
func (InfluenceSpacing) Keyword() string { return "SPACING RANGE INFLUENCE" }

// An InfluenceTable spaces the wires that stand square to a wide one.
type InfluenceTable struct{ Rows []InfluenceRow }

// Keyword implements DesignRule.
func (InfluenceTable) Keyword() string { return "SPACINGTABLE INFLUENCE" }

// An InfluenceRow holds closer than Within to a shape that is wider than Width.
type InfluenceRow struct{ Width, Within, Spacing Length }

// A NotchSpacing is the least width of a notch that is less deep than NotchLength, or of any if that is zero.
type NotchSpacing struct{ Spacing, NotchLength Length }

// Keyword implements DesignRule.
func (NotchSpacing) Keyword() string { return "SPACING NOTCHLENGTH" }

// An EndOfLineSpacing holds ahead of an edge shorter than Width, and as far as Within to its sides.
type EndOfLineSpacing struct {
	Spacing, Width, Within Length
	EndToEnd               Length // replaces Spacing if the facing edge is a line end too
	OtherEndWidth          Length // replaces Width for that edge

	// With a ParallelSpace, the rule holds only if an edge runs closer than that
	// beside the wire, less than ParallelWithin behind its end.
	ParallelSpace, ParallelWithin Length
	TwoEdges                      bool // on both sides
}

// Keyword implements DesignRule.
func (EndOfLineSpacing) Keyword() string { return "SPACING ENDOFLINE" }

// An EOLKeepout is a region around each edge shorter than Width.
type EOLKeepout struct {
	Width                   Length
	Backward, Side, Forward Length
	CornerOnly              bool // wires may pass through it, but have no corner there
}

// Keyword implements DesignRule.
func (EOLKeepout) Keyword() string { return "EOLKEEPOUT" }

// A CornerSpacing holds around convex corners, in x and in y.
type CornerSpacing struct {
	Within         Length // of CORNERONLY: replaces the spacing across the layer's direction
	CornerToCorner bool   // the distance is Euclidean
	ExceptEOL      Length // the corners of shorter edges are exempt
	ExceptSameNet  bool
	Rows           []CornerRow
}

// Keyword implements DesignRule.
func (CornerSpacing) Keyword() string { return "CORNERSPACING" }

// A CornerRow holds for the corners of shapes that are wider than Width.
type CornerRow struct{ Width, Spacing Length }

// readSpacing tells the forms of SPACING apart by the words after its length.
func readSpacing(r *ruleReader) DesignRule {
	plain := PlainSpacing{Spacing: r.size(), CenterToCenter: r.accept("CENTERTOCENTER"), SameNet: r.accept("SAMENET")}
	switch {
	case r.accept("RANGE"):
		return readRangeSpacing(r, plain.Spacing)
	case r.accept("ENDOFLINE"):
		return readEndOfLine(r, plain.Spacing)
	case r.accept("NOTCHLENGTH"):
		return NotchSpacing{plain.Spacing, r.size()}
	case r.accept("LAYER"):
		return InterLayerSpacing{plain, r.name(), r.accept("STACK")}
	case r.accept("ADJACENTCUTS"):
		return AdjacentCutsSpacing{plain, r.count(), r.sizeAfter("WITHIN"), r.accept("EXCEPTSAMEPGNET")}
	case r.accept("PARALLELOVERLAP"):
		return ParallelOverlapSpacing{plain}
	case r.accept("AREA"):
		return CutAreaSpacing{plain, Area(r.size())}
	}
	plain.PGOnly = plain.SameNet && r.accept("PGONLY")
	return plain
}

func readRangeSpacing(r *ruleReader, spacing Length) DesignRule {
	one := RangeSpacing{spacing, r.size(), r.size()}
	switch {
	case r.accept("RANGE"):
		return TwoRangeSpacing{one, r.size(), r.size()}
	case r.accept("INFLUENCE"):
		rule := InfluenceSpacing{RangeSpacing: one, Influence: r.size()}
		if r.accept("RANGE") {
			rule.StubMinWidth, rule.StubMaxWidth = r.size(), r.size()
		}
		return rule
	}
	return one
}

func readEndOfLine(r *ruleReader, spacing Length) DesignRule {
	rule := EndOfLineSpacing{Spacing: spacing, Width: r.size(), Within: r.sizeAfter("WITHIN")}
	if r.accept("ENDTOEND") {
		rule.EndToEnd, rule.OtherEndWidth = r.size(), r.optional("OTHERENDWIDTH")
	}
	if r.accept("PARALLELEDGE") {
		rule.ParallelSpace, rule.ParallelWithin, rule.TwoEdges = r.firstSize(), r.sizeAfter("WITHIN"), r.accept("TWOEDGES")
	}
	return rule
}

func readEOLKeepout(r *ruleReader) DesignRule {
	return EOLKeepout{r.size(), r.sizeAfter("EXTENSION"), r.size(), r.size(), r.accept("CORNERONLY")}
}

func readCornerSpacing(r *ruleReader) DesignRule {
	r.expect("CONVEXCORNER")
	return CornerSpacing{
		r.optional("CORNERONLY"), r.accept("CORNERTOCORNER"), r.optional("EXCEPTEOL"), r.accept("EXCEPTSAMENET"),
		list(r, "WIDTH", func() CornerRow { return CornerRow{r.size(), r.sizeAfter("SPACING")} }),
	}
}

// readSpacingTable reads the tables other than the two that are in Layer.SpacingTables.
func readSpacingTable(r *ruleReader) DesignRule {
	if !r.accept("INFLUENCE") {
		return readCutSpacingTable(r)
	}
	return InfluenceTable{list(r, "WIDTH", func() InfluenceRow {
		return InfluenceRow{r.size(), r.sizeAfter("WITHIN"), r.sizeAfter("SPACING")}
	})}
}
