// Package def reads, edits and writes DEF 5.3 to 5.8. It keeps the file's bytes and a small
// record of each object; wiring is decoded on demand by a [Decoder], and an [Editor] splices
// changes into the original text. Lengths are database units, and names keep their escapes.
package def

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// A File is a DEF that has been read. It must not be changed, and may be shared by goroutines.
type File struct {
	Path    string
	Gzipped bool
	Version string
	Design  string
	Units   int64       // database units per micron; 0 if the file does not say
	Die     *geom.Shape // nil if the file does not say
	Rows    int         // the number of ROW statements

	// The characters that mark bus bits and hierarchy in names; empty if the file does not say.
	BusBitChars, DividerChar string

	Tracks      []Tracks
	Vias        []Via
	Styles      map[int][]geom.Point // the pen polygons of Path.Style
	Rules       []Rule
	Components  []Component
	Pins        []Pin
	Blockages   []Blockage
	Fills       []Fill
	SpecialNets []Net
	Nets        []Net

	// The names that LayerID, ViaID and MacroID stand for, in order of first appearance.
	LayerNames, ViaNames, MacroNames []string

	// The non-default rules and the styles that nets name, whether or not anything defines them, each once.
	UsedRules  []string
	UsedStyles []int
	Unread     []Unread // each once, and no more than a hundred

	Warnings []string // each starts with "file:line: "

	statements []Statement

	text     []byte
	encoding textfile.Encoding
	layers   map[string]LayerID
	vias     map[string]ViaID
	macros   map[string]MacroID
	warned   map[string]bool // the kinds of warning given so far

	mentioned map[mention]bool

	usualLayers *usualNames[LayerID]
	usualVias   *usualNames[ViaID]

	oddComponents map[string]bool // those named "pin" or the like, which is then no keyword
}

// Source returns the text of the file, with UTF-16 turned into UTF-8, and its statements
// before END DESIGN. Neither may be changed.
func (f *File) Source() (text []byte, statements []Statement) { return f.text, f.statements }

type (
	// A LayerID is an index into File.LayerNames.
	LayerID int32
	// A ViaID is an index into File.ViaNames. The via may be defined in the DEF, in a LEF or nowhere.
	ViaID int32
	// A MacroID is an index into File.MacroNames.
	MacroID int32
)

// NoLayer is the layer of a placement blockage, and of fills and paths that are only vias.
const NoLayer LayerID = -1

// Unset is the value of an optional length or number that the file leaves out.
const Unset = -1

// Tracks are Count routing tracks, Step apart.
type Tracks struct {
	Vertical           bool // TRACKS X: Start is an x coordinate
	Start, Count, Step int64
	Layers             []LayerID // empty for all layers

	Mask     int  // of the first track, or 0 if they have none; the others take the layer's masks in turn
	SameMask bool // all have that of the first
}

// A Shape is a rectangle or polygon on a layer.
type Shape struct {
	geom.Shape
	Layer LayerID
	Clearance
}

// A Clearance overrides the spacing that a pin shape or a blockage needs. Each field may be Unset.
type Clearance struct {
	Spacing         int64
	DesignRuleWidth int64 // the width at which to look the spacing up
}

// A Via is an entry of VIAS: either fixed shapes or the parameters of a via rule.
type Via struct {
	ID        ViaID
	Shapes    []Shape
	Generated *GeneratedVia
}

// A GeneratedVia is an array of cuts between two metal rectangles.
type GeneratedVia struct {
	Rule                            string
	Bottom, Cut, Top                LayerID
	CutSize, CutSpacing             geom.Point
	BottomEnclosure, TopEnclosure   geom.Point
	Rows, Columns                   int // at least 1
	Origin, BottomOffset, TopOffset geom.Point
	Pattern                         string // which cuts exist, as written; empty for all
}

// A Rule is an entry of NONDEFAULTRULES.
type Rule struct {
	Name        string
	HardSpacing bool
	Layers      []RuleLayer
	Vias        []ViaID
	MinCuts     []RuleCuts
}

// RuleCuts is the least number of cuts that a Rule asks of each via on a cut layer.
type RuleCuts struct {
	Layer LayerID
	Cuts  int
}

// A RuleLayer is what a Rule asks of one layer. Each length may be Unset.
type RuleLayer struct {
	Layer                     LayerID
	Width, Spacing, Extension int64
}

// A Status says how a thing was placed or wired, and so who may change it.
type Status uint8

// Components and ports are Unplaced, Placed, Fixed or Cover. Paths are Fixed or any later value.
const (
	Unplaced Status = iota
	Placed
	Fixed
	Cover
	Routed
	NoShield
	Shield
)

var statusKeywords = [...]string{"UNPLACED", "PLACED", "FIXED", "COVER", "ROUTED", "NOSHIELD", "SHIELD"}

// String returns the DEF keyword.
func (s Status) String() string { return statusKeywords[s] }

// Firm reports whether automatic tools must leave wiring of the status alone: FIXED, COVER or SHIELD.
func (s Status) Firm() bool { return s != Routed && s != NoShield }

// A Placement is where a component or a port is. At and Orient mean nothing while it is Unplaced.
type Placement struct {
	At     geom.Point
	offset int // of the point in the text
	Orient geom.Orient
	Status Status
}

// A Component is an instance of a macro. At is the lower left corner of its outline after turning.
type Component struct {
	Name string
	Placement
	Macro MacroID
}

// A Use is the purpose of a net or a pin, in upper case, or empty if the file does not say.
type Use string

// Supply reports whether u is POWER or GROUND.
func (u Use) Supply() bool { return u == "POWER" || u == "GROUND" }

// A Pin is an entry of PINS.
type Pin struct {
	Name, Net string
	Use       Use
	Direction string // INPUT, OUTPUT, OUTPUT TRISTATE, INOUT or FEEDTHRU; empty if the file does not say
	Special   bool
	Ports     []Port
	Antennas  []PinAntenna
}

// A Port is a part of a pin with its own placement. Its shapes and vias are turned
// about the origin by Orient and then moved to At.
type Port struct {
	Placement
	Shapes []Shape
	Vias   []PlacedVia
}

// A PlacedVia is a via with its origin at a point.
type PlacedVia struct {
	Via ViaID
	At  geom.Point
}

// A Blockage is an entry of BLOCKAGES.
type Blockage struct {
	Layer        LayerID // NoLayer for a placement blockage
	Slots, Fills bool    // it keeps out only slots, or only fill
	ExceptPGNet  bool    // it lets power and ground through
	Component    string  // the instance that it belongs to, if any; the shapes are absolute even so
	Clearance
	Shapes []geom.Shape

	offset int // of the entry in the text
}

// A Fill is an entry of FILLS: shapes on a layer, or vias.
type Fill struct {
	Layer  LayerID
	Shapes []geom.Shape
	Vias   []PlacedVia
}

// A Net is an entry of NETS or SPECIALNETS. A name may have an entry in both.
// A Decoder gives its connections and paths.
type Net struct {
	Name    string
	Use     Use
	Rule    string  // its non-default rule, if any
	Wiring  *Wiring // nil if it has none
	offset  int     // of the entry in the text
	index   int32   // in its section
	Special bool

	lateConnections bool // some connections follow the first "+"
	hasVirtualPins  bool
}

// Index returns the position of the entry in File.Nets or File.SpecialNets.
func (n *Net) Index() int { return int(n.index) }

// MustJoin reports whether the entry has no name, and wires a cell's MUSTJOIN pins together.
func (n *Net) MustJoin() bool { return !n.Special && n.Name == "MUSTJOIN" }

// A Wiring sums up the paths of a net, so that a pass can skip the net without decoding it.
type Wiring struct {
	// Box holds every element, with the widths and extensions that the paths state.
	// Widths from rules, style polygons and the shapes of vias may reach beyond it.
	Box geom.Rect
	// Layers are those that the paths start on. A via may lead to others.
	Layers []LayerID
	Vias   []ViaID
	// LargestArray is the number of vias in its largest array, or 0 if it has none.
	LargestArray   int32
	Elements       int32 // how many it has
	LargestPolygon int32 // the corners of the one with most
	// Firm and Loose say whether it has paths whose status is Status.Firm, and others.
	Firm, Loose bool

	arrayVias int64 // how many vias its arrays stand for
}
