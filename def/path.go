package def

import "github.com/padsnap/padsnap/geom"

// A Connection is a pin that a net joins. Component is "PIN" for a pin of the design,
// and in special nets may be a pattern such as "*".
type Connection struct{ Component, Pin string }

// A Path is one stretch of wiring: what follows ROUTED or NEW, or one RECT, POLYGON or VIA
// statement of a special net. It starts on Layer, and each via takes it to that via's other metal.
type Path struct {
	Status   Status
	Layer    LayerID // NoLayer for the VIA statement of a special net
	Width    int64   // in special nets; otherwise Unset, and the rule or the layer decides
	Rule     string  // the non-default rule on Layer: that of TAPERRULE, the subnet or the net; none under TAPER
	NetRule  string  // that of the subnet or the net, which holds again after the first via
	Style    int     // a key of File.Styles, or Unset
	Shape    string  // the SHAPE of special wiring, as written
	Elements []Element

	source pathSource
}

// A pathSource says how a path is written, so that an Editor can write it anew.
type pathSource struct {
	// Offsets in the text: of "+ ROUTED" or NEW, of what follows that, of the first point, and past the last token.
	start, body, points, end int

	shielded  string // the net named after SHIELD
	opens     bool   // it states its status; otherwise it goes on with that of the path before
	statement bool   // it is a RECT, POLYGON or VIA statement
	inSubnet  bool
	leansBack bool // its first point has a "*", which tools take from the path before
	onePoint  bool
}

// A Kind is a kind of Element.
type Kind uint8

// The kinds of element, and the fields that each uses.
const (
	WireElement    Kind = iota // a centre line From, To, with FromExtension and ToExtension; From may equal To
	ViaElement                 // Via, turned by Orient, with its origin at From (and To); Columns, Rows, Step
	RectElement                // a rectangle with the lower left corner From and the upper right corner To
	PolygonElement             // Polygon, with the bounding box From, To
	VirtualElement             // a connection without metal between From and To
)

// An ElementID numbers the elements of one net from 0, in the order of the file.
type ElementID int32

// An Element is one piece of a path, with absolute coordinates.
type Element struct {
	Kind     Kind
	Orient   geom.Orient
	ID       ElementID
	From, To geom.Point

	// How far a wire's metal reaches past each end; Unset stands for half its width.
	// A special wire has 0 at the ends of its path, unless the file says otherwise.
	FromExtension, ToExtension int64

	Via           ViaID
	Columns, Rows int32 // of an array of vias; 1 and 1 for a single via
	Step          geom.Point

	Polygon []geom.Point

	mask   string // as written
	joined bool   // a wire that goes on from the one before, at a point with no stated extension
}

// Origins calls yield with the origin of each via of a ViaElement. It can be ranged over.
func (e *Element) Origins(yield func(geom.Point) bool) {
	for row := range int64(e.Rows) {
		for column := range int64(e.Columns) {
			if !yield(e.From.Add(geom.Point{X: column * e.Step.X, Y: row * e.Step.Y})) {
				return
			}
		}
	}
}

func (e *Element) isArray() bool { return e.Columns > 1 || e.Rows > 1 }

func (e *Element) lastOrigin() geom.Point {
	return e.From.Add(geom.Point{X: int64(e.Columns-1) * e.Step.X, Y: int64(e.Rows-1) * e.Step.Y})
}
