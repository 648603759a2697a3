package lef

// An EndOfLineSpacing holds ahead of an edge shorter than Width, and as far as Within to its sides.
type EndOfLineSpacing struct {
	Spacing, Width, Within Length
	EndToEnd               Length // replaces Spacing if the facing edge is a line end too
	OtherEndWidth          Length // replaces Width for that edge

	// With a ParallelSpace, the rule holds only if an edge runs closer than that
	// beside the wire, less than ParallelWithin behind its end.
	ParallelSpace, ParallelWithin Length
	TwoEdges                      bool // on both sides

	Options EndOfLineOptions
}

// Keyword implements DesignRule.
func (EndOfLineSpacing) Keyword() string { return "SPACING ENDOFLINE" }

// EndOfLineOptions are the parts of an EndOfLineSpacing that only a property can have.
type EndOfLineOptions struct {
	ExactWidth     bool // the edge must be as long as the rule's Width
	EqualRectWidth bool // it must be no longer than its wire is wide
	SameMask       bool
	Sides          SideLengths

	// These replace the rule's own values at an edge that runs in the layer's direction.
	WrongDirSpacing, WrongDirWithin, WrongDirExtension Length

	Extension     Length // lengthens two line ends before it is told whether they face each other
	OppositeWidth Length // the metal ahead must be narrower than this
	// An edge of ExceptWidth is exempt from one that is no longer than ExceptOtherWidth.
	ExceptWidth, ExceptOtherWidth Length
	// EndPRLSpacing holds towards an edge that faces the line end for no more than EndPRL.
	EndPRLSpacing, EndPRL Length

	SubtractEOLWidth  bool   // ParallelSpace includes the length of the edge
	ParallelMinLength Length // a shorter side has no parallel edge

	// With an EncloseDistance, the rule holds only if a cut is nearer than that to
	// the line end, and nearer than CutSpacing to the metal ahead.
	EncloseDistance, CutSpacing Length
	CutBelow, CutAbove          bool
	AllCuts                     bool // it is not enough that one cut of a via is clear
}

// SideLengths limits a rule to the line ends of which one side is at least Min long, or at most Max.
type SideLengths struct {
	Min, Max Length
	Both     bool // both sides must be
}

// An EOLKeepout is a region around each edge shorter than Width.
type EOLKeepout struct {
	Width                   Length
	Backward, Side, Forward Length
	CornerOnly              bool // wires may pass through it, but have no corner there

	MinWidth Length // it does not hold for a shorter edge
	// With ExceptWithin, metal is exempt if it comes between Low and High from a side of the line end.
	ExceptWithin    bool
	Low, High       Length
	ExceptSameMetal bool
	Class           string // there is a fault only where all the rules of the class are broken
}

// Keyword implements DesignRule.
func (EOLKeepout) Keyword() string { return "EOLKEEPOUT" }

// An EOLExtensionSpacing holds around line ends that have first been extended.
type EOLExtensionSpacing struct {
	Spacing      Length
	SameMask     bool
	ParallelOnly bool   // it holds only towards an edge that faces the line end
	NonEOL       bool   // and that is no line end itself
	OtherWidth   Length // it holds only towards narrower metal
	Rows         []EOLExtension
	Sides        SideLengths
}

// Keyword implements DesignRule.
func (EOLExtensionSpacing) Keyword() string { return "EOLEXTENSIONSPACING" }

// An EOLExtension is for the edges shorter than Width. EndToEnd replaces Extension towards another line end.
type EOLExtension struct{ Width, Extension, EndToEnd Length }

// An EOLEnclosure is the least overhang of a line end over a cut.
type EOLEnclosure struct {
	MinWidth, Width Length // the line end is at least MinWidth long, and shorter than Width
	Direction       string // HORIZONTAL or VERTICAL, of the line end; empty for both
	EqualRectWidth  bool   // it is no longer than its wire is wide
	Class           string // empty for every cut
	Above, Below    bool   // the metal that it holds for; one or both
	Edges           string // LONGEDGEONLY or SHORTEDGEONLY, of the cut; empty for all

	Overhang Length
	Exact    *Length // a smaller overhang that is allowed too

	MinLength Length // of both sides of the line end; with a ParallelSpace, of the side that has the neighbour
	// With a ParallelSpace, the rule holds only if the line end's length and the gap to
	// an edge beside it are less than that. Backward and Forward bound the search.
	ParallelSpace, Backward, Forward Length
}

// Keyword implements DesignRule.
func (EOLEnclosure) Keyword() string { return "EOLENCLOSURE" }

func readEndOfLine(r *ruleReader, spacing Length) DesignRule {
	rule := EndOfLineSpacing{Spacing: spacing, Width: r.size()}
	o := &rule.Options
	o.ExactWidth, o.WrongDirSpacing, o.OppositeWidth = r.accept("EXACTWIDTH"), r.optional("WRONGDIRSPACING"), r.optional("OPPOSITEWIDTH")
	rule.Within, o.WrongDirWithin, o.SameMask = r.sizeAfter("WITHIN"), r.secondSize(), r.accept("SAMEMASK")
	if r.accept("EXCEPTEXACTWIDTH") {
		o.ExceptWidth, o.ExceptOtherWidth = r.size(), r.size()
	}
	if r.accept("ENDPRLSPACING") {
		o.EndPRLSpacing, o.EndPRL = r.size(), r.sizeAfter("PRL")
	}
	if r.accept("ENDTOEND") {
		rule.EndToEnd = r.size()
		o.Extension, o.WrongDirExtension = r.optional("EXTENSION"), r.secondSize()
		rule.OtherEndWidth = r.optional("OTHERENDWIDTH")
	}
	o.Sides, o.EqualRectWidth = r.sideLengths(), r.accept("EQUALRECTWIDTH")
	if r.accept("PARALLELEDGE") {
		o.SubtractEOLWidth, rule.ParallelSpace, rule.ParallelWithin = r.accept("SUBTRACTEOLWIDTH"), r.firstSize(), r.sizeAfter("WITHIN")
		o.ParallelMinLength, rule.TwoEdges = r.optional("MINLENGTH"), r.accept("TWOEDGES")
	}
	if r.accept("ENCLOSECUT") {
		o.CutBelow, o.CutAbove = r.oneOrBoth("BELOW", "ABOVE")
		o.EncloseDistance, o.CutSpacing, o.AllCuts = r.size(), r.sizeAfter("CUTSPACING"), r.accept("ALLCUTS")
	}
	return rule
}

func (r *ruleReader) sideLengths() SideLengths {
	return SideLengths{Max: r.optional("MAXLENGTH"), Min: r.optional("MINLENGTH"), Both: r.accept("TWOSIDES")}
}

func readEOLKeepout(r *ruleReader) DesignRule {
	rule := EOLKeepout{Width: r.size()}
	if r.atNumber() {
		rule.MinWidth, rule.Width = rule.Width, r.size()
	}
	rule.Backward, rule.Side, rule.Forward = r.sizeAfter("EXTENSION"), r.size(), r.size()
	if rule.ExceptWithin = r.accept("EXCEPTWITHIN"); rule.ExceptWithin {
		rule.Low, rule.High = r.signed(), r.signed()
	}
	rule.Class, rule.CornerOnly, rule.ExceptSameMetal = r.optionalName("CLASS"), r.accept("CORNERONLY"), r.accept("EXCEPTSAMEMETAL")
	return rule
}

func readEOLExtensionSpacing(r *ruleReader) DesignRule {
	return EOLExtensionSpacing{
		r.size(), r.accept("SAMEMASK"), r.accept("PARALLELONLY"), r.accept("NONEOL"), r.optional("OTHERWIDTH"),
		list(r, "ENDOFLINE", func() EOLExtension { return EOLExtension{r.size(), r.sizeAfter("EXTENSION"), r.optional("ENDTOEND")} }),
		r.sideLengths(),
	}
}

func readEOLEnclosure(r *ruleReader) DesignRule {
	rule := EOLEnclosure{Width: r.size(), MinWidth: r.optional("MINEOLWIDTH"), Direction: r.oneOf("HORIZONTAL", "VERTICAL")}
	rule.EqualRectWidth, rule.Class = r.accept("EQUALRECTWIDTH"), r.optionalName("CUTCLASS")
	rule.Above, rule.Below = r.oneOrBoth("ABOVE", "BELOW")
	rule.Edges, rule.Overhang = r.oneOf("LONGEDGEONLY", "SHORTEDGEONLY"), r.firstSize()
	if r.atNumber() {
		rule.Exact = new(r.size())
	}
	if r.accept("PARALLELEDGE") {
		rule.ParallelSpace, rule.Backward, rule.Forward = r.size(), r.sizeAfter("EXTENSION"), r.size()
	}
	rule.MinLength = r.optional("MINLENGTH")
	return rule
}
