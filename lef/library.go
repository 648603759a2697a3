// Package lef reads LEF 5.3 to 5.8: the layers, vias and rules of a technology
// and the shapes of its cells. Lengths are exact decimals in microns, whatever
// the UNITS. It also reads antenna rules, parasitics and density limits.
package lef

// A Library is the content of one or more LEF files. Nothing in this package
// changes one after returning it, so goroutines may share it.
type Library struct {
	Version           string // as written; empty if the file has none
	DBUPerMicron      int64  // DATABASE MICRONS; zero if the file has none
	ManufacturingGrid Length // zero if the file has none

	// BusBitChars and DividerChar are empty if the file has none. Merge keeps the
	// technology's; each Macro has those of its own file.
	BusBitChars, DividerChar string

	MaxXY bool // CLEARANCEMEASURE MAXXY: a distance is the larger of dx and dy, not Euclidean
	// WideObstructions is USEMINSPACING OBS OFF: an obstruction needs the spacing
	// of its own width, not that of the narrowest wire.
	WideObstructions bool

	SameNet     []SameNetSpacing // the SPACING section of LEF before 5.7
	MaxViaStack int              // the most single cuts that may be stacked; zero for any number

	// DesignRules has the rules that belong to no layer, MAXVIASTACK among them. An unknown statement is an OtherRule.
	DesignRules []DesignRule

	// These areas, in square microns, hold for the pins of a direction that have none of their own.
	InputGateArea, InoutDiffArea, OutputDiffArea float64

	Layers   []*Layer // from the bottom up
	Vias     []*Via   // those inside non-default rules too
	ViaRules []*ViaRule
	Rules    []*NonDefaultRule
	Macros   []*Macro

	Warnings []string
}

// A Layer is a LAYER statement. Lengths that it does not give are zero.
type Layer struct {
	Name      string
	Type      string // ROUTING, CUT, MASTERSLICE, OVERLAP or IMPLANT
	Direction string // HORIZONTAL, VERTICAL, DIAG45, DIAG135 or empty

	Pitch, Offset Point
	Width         Length
	WrongWayWidth Length // of wires across Direction, from a LEF58 property
	MinArea       Area
	Masks         int // of a layer that is printed with several; otherwise zero

	// Spacing is the largest SPACING that holds without a condition. For a cut
	// layer that has none, it is the DEFAULT of a LEF58 spacing table.
	Spacing Length
	// CenterSpacing is a cut layer's SPACING CENTERTOCENTER.
	CenterSpacing Length
	RangeSpacings []RangeSpacing
	SpacingTables []SpacingTable

	// OtherRules names the geometric rules of the layer that have no field
	// above, such as MINSTEP, SPACING ENDOFLINE or LEF58_EOLKEEPOUT. It is sorted.
	OtherRules []string

	// DesignRules has every rule on the layer's geometry, in the file's order.
	// The fields above are a summary of them.
	DesignRules []DesignRule

	Thickness  Length
	Parasitics Parasitics
	Density    Density
	Antennas   []AntennaModel // one for each oxide that has a rule
	// OtherAntennaRules names the antenna statements that Antennas has no field for, or that are malformed.
	OtherAntennaRules []string
}

// A SameNetSpacing holds within a net, between the shapes of two layers or of one.
type SameNetSpacing struct {
	Layer1, Layer2 string
	Spacing        Length
	Stack          bool // cuts may lie on top of each other
}

// A RangeSpacing is kept around shapes whose width is from MinWidth to MaxWidth.
type RangeSpacing struct{ Spacing, MinWidth, MaxWidth Length }

// Keyword implements DesignRule.
func (RangeSpacing) Keyword() string { return "SPACING RANGE" }

// A SpacingTable is a PARALLELRUNLENGTH or a TWOWIDTHS table.
type SpacingTable struct {
	// RunLengths heads the columns. It is nil for TWOWIDTHS, where the columns
	// have the same heads as the rows.
	RunLengths []Length
	Rows       []SpacingRow
}

// Keyword implements DesignRule.
func (SpacingTable) Keyword() string { return "SPACINGTABLE" }

// A SpacingRow holds for shapes wider than Width.
type SpacingRow struct {
	Width     Length
	RunLength *Length  // the PRL of a TWOWIDTHS row, if it has one
	Spacings  []Length // by column; a faulty file may have too few, but the first row has some
}

// A Via is either fixed, with Figures, or generated, with an Array.
type Via struct {
	Name    string
	Default bool
	Figures []Figure
	Array   *CutArray

	Resistance float64 // in ohms, of all its cuts together; zero if the file does not say
	// Unchecked names its statements and properties that have no field, and may bear on wiring.
	Unchecked []string
}

// A CutArray holds the parameters of a generated via.
type CutArray struct {
	Rule                          string
	Bottom, Cut, Top              string // layers
	CutSize, CutSpacing           Point
	BottomEnclosure, TopEnclosure Point
	Rows, Columns                 int
	Origin                        Point
	BottomOffset, TopOffset       Point
	Pattern                       string // empty when every cut is there
}

// A ViaRule is a VIARULE statement.
type ViaRule struct {
	Name     string
	Generate bool
	Default  bool
	Layers   []ViaRuleLayer
	Vias     []string // the choices of a rule without GENERATE
}

// A ViaRuleLayer is what a via rule says about one layer.
type ViaRuleLayer struct {
	Layer     string
	Enclosure Point // on a routing layer
	CutSize   Point // on the cut layer
	CutPitch  Point // on the cut layer, from centre to centre
}

// A NonDefaultRule gives some nets other widths, spacings and vias.
type NonDefaultRule struct {
	Name   string
	Layers []RuleLayer
	Vias   []string // defined in the rule, or named by USEVIA

	MinCuts map[string]int // the least number of cuts of a via, by cut layer
	// Unchecked names its statements and properties that have no field, and may bear on wiring.
	Unchecked []string
}

// A RuleLayer is what a non-default rule says about one layer.
type RuleLayer struct {
	Layer          string
	Width, Spacing Length
	WireExtension  Length // past a via; zero if it is not given
}

// A Kind says how to read the points of a Figure.
type Kind uint8

// The kinds of figure.
const (
	Rect      Kind = iota // two opposite corners
	Polygon               // three corners or more
	Path                  // a centre line of one point or more
	PlacedVia             // one point
)

// A Figure is one RECT, POLYGON, PATH or VIA statement.
type Figure struct {
	Kind   Kind
	Name   string // of the layer, or of the via for a PlacedVia
	Points []Point
	Width  Length  // of a Path; zero stands for the layer's width
	Repeat *Repeat // of ITERATE

	// Spacing and DesignRuleWidth come from the LAYER statement above the
	// figure, and are nil if it has none.
	Spacing, DesignRuleWidth *Length
}

// A Repeat asks for Columns by Rows copies of a figure.
type Repeat struct {
	Columns, Rows int
	Step          Point
}
