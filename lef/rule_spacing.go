package lef

// A PlainSpacing is a SPACING that holds whatever the sizes of the shapes.
type PlainSpacing struct {
	Spacing        Length
	CenterToCenter bool // of cuts
	SameNet        bool // it replaces the other spacings within a net
	PGOnly         bool // but only within a power or ground net

	MaxXY bool // of cuts: the distance is the larger of the gaps in x and in y
	// SameMetal and SameVia are as SameNet, for cuts that share metal on one side, or on both.
	SameMetal, SameVia bool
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

// A NotchSpacing is the least width of a notch that is less deep than NotchLength, or of any if that is zero.
type NotchSpacing struct{ Spacing, NotchLength Length }

// Keyword implements DesignRule.
func (NotchSpacing) Keyword() string { return "SPACING NOTCHLENGTH" }

// A ThresholdSpacing is a RangeSpacing that depends on how far two shapes run side by side.
type ThresholdSpacing struct {
	RangeSpacing
	// It holds up to a run of Threshold. If Beyond is set, it holds for the runs
	// that are longer than the Threshold of the earlier rule for its widths.
	Threshold Length
	Beyond    bool
}

// Keyword implements DesignRule.
func (ThresholdSpacing) Keyword() string { return "SPACING LENGTHTHRESHOLD" }

// A SameMaskSpacing holds between the shapes of one mask.
type SameMaskSpacing struct{ Spacing Length }

// Keyword implements DesignRule.
func (SameMaskSpacing) Keyword() string { return "SPACING SAMEMASK" }

// A WrongDirectionSpacing holds between edges that run across the layer's direction, and side by side for more than PRL.
type WrongDirectionSpacing struct {
	Spacing Length
	NonEOL  Length // line ends that are shorter are exempt
	PRL     Length // may be negative
}

// Keyword implements DesignRule.
func (WrongDirectionSpacing) Keyword() string { return "SPACING WRONGDIRECTION" }

// A ForbiddenSpacing is a range of distances from a wire narrower than Width to one that runs beside it for more than PRL.
// It is measured between their left edges, or their right ones, and holds if a third wire lies between them.
type ForbiddenSpacing struct {
	Ranges     [][2]Length // each with both its ends
	SameMask   bool
	Width, PRL Length
	// With TwoEdges, the gap is measured instead, and the rule holds if the wire has neighbours that near on both sides.
	TwoEdges Length
	// With Within, the gap is measured instead, between any two wires that near to one that is at least Width wide.
	Within Length
}

// Keyword implements DesignRule.
func (ForbiddenSpacing) Keyword() string { return "FORBIDDENSPACING" }

// A TwoWiresForbiddenSpacing is a range of gaps between a wire of at least MinSpan
// and one of at most MaxSpan, which run side by side for more than PRL.
type TwoWiresForbiddenSpacing struct {
	Ranges             [][2]Length // each with both its ends
	SameMask           bool
	Direction          string // HORIZONTAL or VERTICAL, of the gap; empty for both
	IgnoreMiddle       bool   // it holds even with a wire between them
	MinSpan, MaxSpan   Length
	ExactMin, ExactMax bool // the span must be just that
	PRL                Length
}

// Keyword implements DesignRule.
func (TwoWiresForbiddenSpacing) Keyword() string { return "TWOWIRESFORBIDDENSPACING" }

// A CornerSpacing holds around convex corners, in x and in y.
type CornerSpacing struct {
	Within         Length // of CORNERONLY: replaces the spacing across the layer's direction
	CornerToCorner bool   // the distance is Euclidean
	ExceptEOL      Length // the corners of shorter edges are exempt
	ExceptSameNet  bool
	Rows           []CornerRow

	SameMask, ExceptSameMetal bool
}

// Keyword implements DesignRule.
func (CornerSpacing) Keyword() string { return "CORNERSPACING" }

// A ConcaveCornerSpacing keeps edges out of a square in front of each concave corner.
type ConcaveCornerSpacing struct {
	MinLength     Length // of both edges of the corner
	ExceptSameNet bool
	Rows          []CornerRow
}

// Keyword implements DesignRule.
func (ConcaveCornerSpacing) Keyword() string { return "CORNERSPACING CONCAVECORNER" }

// A CornerRow holds for the corners of shapes that are wider than Width.
type CornerRow struct{ Width, Spacing Length }

// readSpacing tells the forms of SPACING apart by the words after its length.
func readSpacing(r *ruleReader) DesignRule {
	plain := PlainSpacing{Spacing: r.size(), MaxXY: r.accept("MAXXY"), CenterToCenter: r.accept("CENTERTOCENTER")}
	plain.SameNet, plain.SameMetal, plain.SameVia = r.accept("SAMENET"), r.accept("SAMEMETAL"), r.accept("SAMEVIA")
	switch {
	case r.accept("SAMEMASK"):
		return SameMaskSpacing{plain.Spacing}
	case r.accept("WRONGDIRECTION"):
		rule := WrongDirectionSpacing{Spacing: plain.Spacing, NonEOL: r.optional("NONEOL")}
		if r.accept("PRL") {
			rule.PRL = r.signed()
		}
		return rule
	case r.accept("LENGTHTHRESHOLD"):
		rule := ThresholdSpacing{RangeSpacing: RangeSpacing{plain.Spacing, 0, maxLength}, Threshold: r.size()}
		if r.accept("RANGE") {
			rule.MinWidth, rule.MaxWidth = r.size(), r.size()
		}
		return rule
	case r.accept("RANGE"):
		return readRangeSpacing(r, plain.Spacing)
	case r.accept("ENDOFLINE"):
		return readEndOfLine(r, plain.Spacing)
	case r.accept("NOTCHLENGTH"):
		return NotchSpacing{plain.Spacing, r.size()}
	case r.accept("LAYER"):
		return readInterLayer(r, plain)
	case r.accept("ADJACENTCUTS"):
		return readAdjacentCuts(r, plain)
	case r.accept("PARALLELOVERLAP"):
		return ParallelOverlapSpacing{PlainSpacing: plain, Except: r.oneOf("EXCEPTSAMENET", "EXCEPTSAMEMETAL", "EXCEPTSAMEMETALOVERLAP", "EXCEPTSAMEVIA")}
	case r.accept("PARALLELWITHIN"):
		return ParallelOverlapSpacing{PlainSpacing: plain, Within: r.size(), Except: r.oneOf("EXCEPTSAMENET")}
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
	case r.accept("USELENGTHTHRESHOLD"):
		return ThresholdSpacing{RangeSpacing: one, Beyond: true}
	case r.accept("INFLUENCE"):
		rule := InfluenceSpacing{RangeSpacing: one, Influence: r.size()}
		if r.accept("RANGE") {
			rule.StubMinWidth, rule.StubMaxWidth = r.size(), r.size()
		}
		return rule
	}
	return one
}

func (r *ruleReader) ranges() [][2]Length {
	ranges := [][2]Length{{r.firstSize(), r.size()}}
	for r.atNumber() {
		ranges = append(ranges, [2]Length{r.size(), r.size()})
	}
	return ranges
}

func readForbiddenSpacing(r *ruleReader) DesignRule {
	rule := ForbiddenSpacing{Ranges: r.ranges(), SameMask: r.accept("SAMEMASK"), Width: r.sizeAfter("WIDTH"), Within: r.optional("WITHIN")}
	rule.PRL = r.signedAfter("PRL")
	if rule.Within == 0 {
		rule.TwoEdges = r.optional("TWOEDGES")
	}
	return rule
}

func readTwoWiresForbiddenSpacing(r *ruleReader) DesignRule {
	return TwoWiresForbiddenSpacing{
		SameMask: r.accept("SAMEMASK"), Ranges: r.ranges(), Direction: r.oneOf("HORIZONTAL", "VERTICAL"), IgnoreMiddle: r.accept("IGNOREMIDDLE"),
		MinSpan: r.sizeAfter("MINSPANLENGTH"), ExactMin: r.accept("EXACTSPANLENGTH"),
		MaxSpan: r.sizeAfter("MAXSPANLENGTH"), ExactMax: r.accept("EXACTSPANLENGTH"), PRL: r.signedAfter("PRL"),
	}
}

func readCornerSpacing(r *ruleReader) DesignRule {
	if r.accept("CONCAVECORNER") {
		return ConcaveCornerSpacing{r.optional("MINLENGTH"), r.accept("EXCEPTSAMENET"), list(r, "WIDTH", r.cornerRow)}
	}
	r.expect("CONVEXCORNER")
	return CornerSpacing{
		SameMask: r.accept("SAMEMASK"), Within: r.optional("CORNERONLY"), CornerToCorner: r.accept("CORNERTOCORNER"),
		ExceptEOL: r.optional("EXCEPTEOL"), ExceptSameNet: r.accept("EXCEPTSAMENET"), ExceptSameMetal: r.accept("EXCEPTSAMEMETAL"),
		Rows: list(r, "WIDTH", r.cornerRow),
	}
}

func (r *ruleReader) cornerRow() CornerRow {
	row := CornerRow{r.size(), r.sizeAfter("SPACING")}
	if r.atNumber() && r.size() != row.Spacing && !r.stopped() {
		r.option = "SPACING" // one for x and another for y
	}
	return row
}
