package lef

import "cmp"

// A MinWidth is the least width of metal. A layer without one takes its WIDTH.
type MinWidth struct {
	Width          Length
	WrongDirection bool // it holds for wires across the layer's direction
}

// Keyword implements DesignRule.
func (MinWidth) Keyword() string { return "MINWIDTH" }

// A MaxWidth is the greatest width of metal.
type MaxWidth struct{ Width Length }

// Keyword implements DesignRule.
func (MaxWidth) Keyword() string { return "MAXWIDTH" }

// A WidthTable lists the widths that wires may have. Any above the last is allowed too.
type WidthTable struct {
	Widths         []Length
	WrongDirection bool // it holds for wires across the layer's direction
	Orthogonal     bool // two inside corners must be the first width apart, in x or in y
}

// Keyword implements DesignRule.
func (WidthTable) Keyword() string { return "WIDTHTABLE" }

// A SpanLengthTable lists how far metal may span across the layer's direction.
// Any span above the last is allowed too.
type SpanLengthTable struct {
	Lengths        []Length
	WrongDirection bool   // the spans are along the direction
	Orthogonal     Length // the least distance between two inside corners
}

// Keyword implements DesignRule.
func (SpanLengthTable) Keyword() string { return "SPANLENGTHTABLE" }

// A MinArea is the least area of a polygon.
type MinArea struct{ Area Area }

// Keyword implements DesignRule.
func (MinArea) Keyword() string { return "AREA" }

// A ConditionalArea is the least area of only some polygons.
type ConditionalArea struct {
	Area Area
	// With a RectWidth, it holds for rectangles that are no wider, and replaces the other rules on their area.
	RectWidth Length

	// It does not hold for a polygon that meets any of these.
	ExceptRectangle bool
	ExceptMinWidth  Length    // it is at least so wide everywhere
	ExceptEdges     [2]Length // all its edges are shorter than the first, or one is as long as the second
	ExceptSizes     []Point   // one of them fits in it
	ExceptStep      [2]Length // an edge as long as the first is next to one shorter than the second
}

// Keyword implements DesignRule.
func (ConditionalArea) Keyword() string { return "AREA" }

// A Diagonal is a least size of metal at 45 degrees.
type Diagonal struct {
	Kind   string // DIAGWIDTH, DIAGSPACING or DIAGMINEDGELENGTH
	Length Length
}

// Keyword implements DesignRule.
func (d Diagonal) Keyword() string { return d.Kind }

// A LayerGrid replaces the library's manufacturing grid on one layer.
type LayerGrid struct{ Grid Length }

// Keyword implements DesignRule.
func (LayerGrid) Keyword() string { return "MANUFACTURINGGRID" }

// A MinSize lists rectangles, one of which must fit in each polygon that lacks the MinArea.
type MinSize struct{ Sizes []Point }

// Keyword implements DesignRule.
func (MinSize) Keyword() string { return "MINSIZE" }

// A MinEnclosedArea is the least area of a hole beside metal that is wider than Width.
type MinEnclosedArea struct {
	Area  Area
	Width Length
}

// Keyword implements DesignRule.
func (MinEnclosedArea) Keyword() string { return "MINENCLOSEDAREA" }

// A MinStep limits the runs of edges that are shorter than Length.
type MinStep struct {
	Length    Length
	Kind      string // INSIDECORNER, OUTSIDECORNER, STEP, MAXEDGES or empty
	LengthSum Length // a run that is no longer than this is allowed
	MaxEdges  int

	Options MinStepOptions
}

// MinStepOptions are the parts of a MinStep with MAXEDGES that only a property can have.
type MinStepOptions struct {
	ExceptRectangle bool

	// Adjacent has the least lengths of the two edges beside a run. With a Corner, which is CONVEXCORNER or
	// CONCAVECORNER, the rule is on the two edges of such a corner: one must have this length, or the other that of the rule.
	Adjacent [2]Length
	Corner   string

	Between           Length // the least length of an edge between two short ones
	ExceptSameCorners bool   // unless both its corners are convex, or both concave
	NoBetweenEOL      Length // no shorter line end may lie between two short edges

	// No line end shorter than NoAdjacentEOL may be beside a short edge, if the edge
	// on its other side is longer than OtherAbove, and shorter than any OtherBelow.
	NoAdjacentEOL, OtherAbove, OtherBelow Length
	ConcaveCorners                        bool // and if both sides of the line end lead to concave corners
}

// Keyword implements DesignRule.
func (MinStep) Keyword() string { return "MINSTEP" }

// RectOnly allows no polygon but a rectangle.
type RectOnly struct{ ExceptNonCorePins bool }

// Keyword implements DesignRule.
func (RectOnly) Keyword() string { return "RECTONLY" }

// RightWayOnGridOnly allows wires only in the layer's direction, and on its tracks.
type RightWayOnGridOnly struct {
	CheckMask   bool   // a wire has the mask of its track
	ExceptWidth Length // wider wires are exempt
}

// Keyword implements DesignRule.
func (RightWayOnGridOnly) Keyword() string { return "RIGHTWAYONGRIDONLY" }

// A RowPitch is a LEF58_PITCH. It tells a floorplanner how to lay the tracks in a row of cells.
type RowPitch struct {
	Pitch     Point
	FirstLast Length // from the edge of the row to the tracks beside it
}

// Keyword implements DesignRule.
func (RowPitch) Keyword() string { return "PITCH" }

func readMinWidth(r *ruleReader) DesignRule { return MinWidth{r.size(), r.accept("WRONGDIRECTION")} }

func readMaxWidth(r *ruleReader) DesignRule { return MaxWidth{r.size()} }

func readWidthTable(r *ruleReader) DesignRule {
	return WidthTable{r.sizes(), r.accept("WRONGDIRECTION"), r.accept("ORTHOGONAL")}
}

func readSpanLengthTable(r *ruleReader) DesignRule {
	return SpanLengthTable{r.sizes(), r.accept("WRONGDIRECTION"), r.optional("ORTHOGONAL")}
}

func readMinArea(r *ruleReader) DesignRule {
	area := Area(r.size())
	if !r.more() {
		return MinArea{area}
	}
	rule := ConditionalArea{Area: area, ExceptMinWidth: r.optional("EXCEPTMINWIDTH")}
	if r.accept("EXCEPTEDGELENGTH") {
		rule.ExceptEdges[1] = r.size()
		if r.atNumber() {
			rule.ExceptEdges = [2]Length{rule.ExceptEdges[1], r.size()}
		}
	}
	if r.accept("EXCEPTMINSIZE") {
		rule.ExceptSizes = r.sizePairs()
	}
	if r.accept("EXCEPTSTEP") {
		rule.ExceptStep = [2]Length{r.size(), r.size()}
	}
	rule.RectWidth, rule.ExceptRectangle = r.optional("RECTWIDTH"), r.accept("EXCEPTRECTANGLE")
	return rule
}

func readMinSize(r *ruleReader) DesignRule { return MinSize{r.sizePairs()} }

func (r *ruleReader) sizePairs() (sizes []Point) {
	for _, pair := range r.ranges() {
		sizes = append(sizes, Point{pair[0], pair[1]})
	}
	return sizes
}

func readDiagonal(kind string) func(*ruleReader) DesignRule {
	return func(r *ruleReader) DesignRule { return Diagonal{kind, r.size()} }
}

func readLayerGrid(r *ruleReader) DesignRule { return LayerGrid{r.size()} }

func readMinEnclosedArea(r *ruleReader) DesignRule {
	return MinEnclosedArea{Area(r.size()), r.optional("WIDTH")}
}

func readMinStep(r *ruleReader) DesignRule {
	rule := MinStep{Length: r.size(), Kind: r.oneOf("INSIDECORNER", "OUTSIDECORNER", "STEP", "MAXEDGES")}
	if rule.Kind == "MAXEDGES" {
		rule.MaxEdges = r.count()
	} else {
		rule.LengthSum = r.optional("LENGTHSUM")
	}
	if rule.Options = readMinStepOptions(r); rule.Kind == "" && rule.Options != (MinStepOptions{}) {
		rule.Kind, rule.MaxEdges = "MAXEDGES", 1 // which these options imply
	}
	return rule
}

func readMinStepOptions(r *ruleReader) MinStepOptions {
	o := MinStepOptions{ExceptRectangle: r.accept("EXCEPTRECTANGLE")}
	switch {
	case r.accept("MINADJACENTLENGTH"):
		first := r.size()
		o.Adjacent, o.Corner = [2]Length{first, cmp.Or(r.secondSize(), first)}, r.oneOf("CONVEXCORNER", "CONCAVECORNER")
	case r.accept("MINBETWEENLENGTH"):
		o.Between, o.ExceptSameCorners = r.size(), r.accept("EXCEPTSAMECORNERS")
	case r.accept("NOADJACENTEOL"):
		o.NoAdjacentEOL, o.OtherBelow, o.OtherAbove = r.size(), r.optional("EXCEPTADJACENTLENGTH"), r.optional("MINADJACENTLENGTH")
		o.ConcaveCorners = r.accept("CONCAVECORNERS")
	default:
		o.NoBetweenEOL = r.optional("NOBETWEENEOL")
	}
	return o
}

func readRectOnly(r *ruleReader) DesignRule { return RectOnly{r.accept("EXCEPTNONCOREPINS")} }

func readRightWayOnGridOnly(r *ruleReader) DesignRule {
	return RightWayOnGridOnly{r.accept("CHECKMASK"), r.optional("EXCEPTWIDTH")}
}

func readRowPitch(r *ruleReader) DesignRule {
	x := r.size()
	pitch := Point{x, x}
	if r.atNumber() {
		pitch.Y = r.size()
	}
	return RowPitch{pitch, r.optional("FIRSTLASTPITCH")}
}

// Masks is the MASK of a layer: its shapes are shared out among so many masks.
type Masks struct{ Count int }

// Keyword implements DesignRule.
func (Masks) Keyword() string { return "MASK" }

func readMasks(r *ruleReader) DesignRule { return Masks{r.count()} }
