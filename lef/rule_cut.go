package lef

import "cmp"

// A CutClass names the cuts of one size.
type CutClass struct {
	Name          string
	Width, Length Length // equal for a square
	Cuts          int    // how many plain cuts one of them counts for; at least 1
}

// Keyword implements DesignRule.
func (CutClass) Keyword() string { return "CUTCLASS" }

// An InterLayerSpacing holds between cuts and the shapes of another layer.
type InterLayerSpacing struct {
	PlainSpacing
	Layer string
	Stack bool // cuts of one net may lie on top of each other

	// With a Class, it holds from the cuts of that class to the metal of other nets,
	// or else to the corners of the metal that a cut lies in.
	Class string
	// To is SHORTEDGEONLY for metal that faces a short edge of the cut, CONCAVECORNER, NONEOLCONVEXCORNER or empty.
	To string
	// A convex corner is exempt at a line end that is shorter than EOLWidth, and whose sides are at least MinLength long.
	EOLWidth, MinLength Length
}

// Keyword implements DesignRule.
func (InterLayerSpacing) Keyword() string { return "SPACING LAYER" }

// An AdjacentCutsSpacing holds around a cut that has at least Cuts others closer than Within.
type AdjacentCutsSpacing struct {
	PlainSpacing
	Cuts            int
	Within          Length
	ExceptSamePGNet bool

	TwoCuts int    // it holds only towards a cut that has at least so many neighbours itself
	Class   string // it holds among the cuts of this class; empty for all
	ToAll   bool   // the neighbours may be of any class
}

// Keyword implements DesignRule.
func (AdjacentCutsSpacing) Keyword() string { return "SPACING ADJACENTCUTS" }

// A ParallelOverlapSpacing holds between cuts that run side by side and share no metal.
type ParallelOverlapSpacing struct {
	PlainSpacing
	Within Length // of PARALLELWITHIN: they may miss each other by less than this, and shared metal does not exempt them
	Except string // EXCEPTSAMENET, EXCEPTSAMEMETAL, EXCEPTSAMEMETALOVERLAP, EXCEPTSAMEVIA or empty
}

// Keyword implements DesignRule.
func (ParallelOverlapSpacing) Keyword() string { return "SPACING PARALLELOVERLAP" }

// A CutAreaSpacing holds around a cut that has at least the Area.
type CutAreaSpacing struct {
	PlainSpacing
	Area Area
}

// Keyword implements DesignRule.
func (CutAreaSpacing) Keyword() string { return "SPACING AREA" }

// A KeepoutZone is a region around the cuts of a class, in which no other cut may lie.
type KeepoutZone struct {
	Class, OtherClass string    // the second is empty for every cut
	End, Side         Extension // of the short edges, and of the long ones
	Spiral            Length    // a plain distance besides

	// With an AlignedSpacing, a cut that is exactly in line may be that near.
	AlignedSpacing *Length
	AlignedEdge    string // SIDE or END if that holds only at such an edge
}

// Keyword implements DesignRule.
func (KeepoutZone) Keyword() string { return "KEEPOUTZONE" }

// An Extension makes a region of an edge: past both its ends, and away from its shape.
type Extension struct{ Side, Forward Length }

// A MaxSpacing is the greatest distance from a cut to the nearest other one.
type MaxSpacing struct {
	Spacing Length
	Class   string // empty for every cut
}

// Keyword implements DesignRule.
func (MaxSpacing) Keyword() string { return "MAXSPACING" }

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
	IncludeAbutted bool   // metal of MinWidth counts even if it only abuts the cut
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
	// With an Area, it holds only if the metal has more than that; Within may go with it too.
	Area Area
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

func readInterLayer(r *ruleReader, plain PlainSpacing) DesignRule {
	rule := InterLayerSpacing{PlainSpacing: plain, Layer: r.name(), Stack: r.accept("STACK"), Class: r.optionalName("CUTCLASS")}
	if rule.To = r.oneOf("SHORTEDGEONLY", "CONCAVECORNER", "NONEOLCONVEXCORNER"); rule.To == "NONEOLCONVEXCORNER" {
		rule.EOLWidth, rule.MinLength = r.size(), r.optional("MINLENGTH")
	}
	return rule
}

func readAdjacentCuts(r *ruleReader, plain PlainSpacing) DesignRule {
	rule := AdjacentCutsSpacing{PlainSpacing: plain, Cuts: r.count()}
	if r.accept("TWOCUTS") {
		rule.TwoCuts = r.count()
	}
	rule.Within, rule.ExceptSamePGNet, rule.Class = r.sizeAfter("WITHIN"), r.accept("EXCEPTSAMEPGNET"), r.optionalName("CUTCLASS")
	if rule.ToAll = r.accept("TO"); rule.ToAll {
		r.expect("ALL")
	}
	return rule
}

func readKeepoutZone(r *ruleReader) DesignRule {
	rule := KeepoutZone{Class: r.nameAfter("CUTCLASS"), OtherClass: r.optionalName("TO")}
	if r.accept("EXCEPTEXACTALIGNED") {
		rule.AlignedEdge, rule.AlignedSpacing = r.oneOf("SIDE", "END"), new(r.size())
	}
	if r.accept("EXTENSION") {
		rule.End = Extension{r.size(), r.size()}
		rule.Side = rule.End
	} else {
		rule.End, rule.Side = Extension{r.sizeAfter("ENDEXTENSION"), r.size()}, Extension{r.sizeAfter("SIDEEXTENSION"), r.size()}
	}
	rule.Spiral = r.optional("SPIRALEXTENSION")
	return rule
}

func readMaxSpacing(r *ruleReader) DesignRule {
	return MaxSpacing{r.size(), r.optionalName("CUTCLASS")}
}

func readArraySpacing(r *ruleReader) DesignRule {
	return ArraySpacing{
		r.accept("LONGARRAY"), r.optional("WIDTH"), r.sizeAfter("CUTSPACING"),
		list(r, "ARRAYCUTS", func() ArraySize { return ArraySize{r.count(), r.sizeAfter("SPACING")} }),
	}
}

func readEnclosure(r *ruleReader) DesignRule {
	rule := Enclosure{Class: r.optionalName("CUTCLASS")}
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
	rule.MinWidth, rule.IncludeAbutted = r.optional("WIDTH"), r.accept("INCLUDEABUTTED")
	rule.ExceptExtraCut, rule.MinLength = r.optional("EXCEPTEXTRACUT"), r.optional("LENGTH")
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
	} else if r.accept("AREA") {
		rule.Area, rule.Within = Area(r.size()), r.optional("WITHIN")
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
