package lef

import "slices"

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
}

// Keyword implements DesignRule.
func (WidthTable) Keyword() string { return "WIDTHTABLE" }

// A SpanLengthTable lists how far metal may span across the layer's direction.
// Any span above the last is allowed too.
type SpanLengthTable struct {
	Lengths        []Length
	WrongDirection bool // the spans are along the direction
}

// Keyword implements DesignRule.
func (SpanLengthTable) Keyword() string { return "SPANLENGTHTABLE" }

// A MinArea is the least area of a polygon.
type MinArea struct{ Area Area }

// Keyword implements DesignRule.
func (MinArea) Keyword() string { return "AREA" }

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
}

// Keyword implements DesignRule.
func (MinStep) Keyword() string { return "MINSTEP" }

// RectOnly allows no polygon but a rectangle.
type RectOnly struct{ ExceptNonCorePins bool }

// Keyword implements DesignRule.
func (RectOnly) Keyword() string { return "RECTONLY" }

// RightWayOnGridOnly allows wires only in the layer's direction, and on its tracks.
type RightWayOnGridOnly struct{}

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
	return WidthTable{r.sizes(), r.accept("WRONGDIRECTION")}
}

func readSpanLengthTable(r *ruleReader) DesignRule {
	return SpanLengthTable{r.sizes(), r.accept("WRONGDIRECTION")}
}

func readMinArea(r *ruleReader) DesignRule { return MinArea{Area(r.size())} }

func readMinSize(r *ruleReader) DesignRule {
	sizes := []Point{{r.firstSize(), r.size()}}
	for r.atNumber() {
		sizes = append(sizes, Point{r.size(), r.size()})
	}
	return MinSize{sizes}
}

func readMinEnclosedArea(r *ruleReader) DesignRule {
	return MinEnclosedArea{Area(r.size()), r.optional("WIDTH")}
}

func readMinStep(r *ruleReader) DesignRule {
	rule := MinStep{Length: r.size()}
	if kind := r.peek(); slices.Contains([]string{"INSIDECORNER", "OUTSIDECORNER", "STEP", "MAXEDGES"}, kind) {
		rule.Kind = intern(kind)
		r.next()
	}
	if rule.Kind == "MAXEDGES" {
		rule.MaxEdges = r.count()
	} else {
		rule.LengthSum = r.optional("LENGTHSUM")
	}
	return rule
}

func readRectOnly(r *ruleReader) DesignRule { return RectOnly{r.accept("EXCEPTNONCOREPINS")} }

func readRightWayOnGridOnly(*ruleReader) DesignRule { return RightWayOnGridOnly{} }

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
