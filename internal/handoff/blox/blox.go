// Package blox reads and writes 3DBlox: the chiplets of a .3dbv, the stack and the connections
// of a .3dbx, and bump maps. It knows where things are, and opens no LEF or DEF.
package blox

import (
	"fmt"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/decimal"
)

// An Assembly is chiplets that are stacked and bonded. Its lengths are in the units of Scale.
type Assembly struct {
	Name        string
	Scale       decimal.Scale
	Verilog     File
	Chiplets    []*Chiplet
	Instances   []*Instance
	Connections []*Connection

	documents []*document // the first is the one that was asked for
}

// A Position is a line of a file.
type Position struct {
	Path string
	Line int
}

// Errorf returns an error that starts with the position.
func (p Position) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", p.Path, p.Line, fmt.Errorf(format, args...))
}

// A File is a path, and where it is named. The path is empty if there is none.
type File struct {
	Path  string
	Named Position
}

// A Chiplet is the design of a die.
type Chiplet struct {
	Name      string
	Size      geom.Point // with the seal ring and the scribe line
	Offset    geom.Point // the point of the DEF that is (0, 0) of the regions and their bump maps
	Thickness int64      // zero if it is not given
	Precision int64      // the units per micron that its file asks for
	Regions   []*Region
	LEF       []File // the technology first
	DEF       File
	Defined   Position
}

// A Side is where a region is on its chiplet.
type Side string

// A region may also be "internal" or "internal_ext", which faces neither way.
const (
	Front Side = "front"
	Back  Side = "back"
)

// A Region is a part of a chiplet's surface that may be bonded.
type Region struct {
	Name    string
	Side    Side
	Box     geom.Rect
	Layer   string
	BumpMap File
}

// An Instance is a chiplet in the stack.
type Instance struct {
	Name     string
	Chiplet  *Chiplet
	At       geom.Point // the lower left corner, after turning
	Z        int64
	Orient   geom.Orient
	FaceDown bool
	DEF      File // its own, or else that of its chiplet
	Defined  Position
}

// Transform returns what takes the chiplet's coordinates to those of the assembly.
func (i *Instance) Transform() design.Transform {
	turned := design.Transform{Orient: i.Orient}.Rect(geom.Rect{Max: i.Chiplet.Size})
	return design.Transform{Orient: i.Orient, Offset: i.At.Sub(turned.Min)}
}

// Outline returns where the instance is in the assembly.
func (i *Instance) Outline() geom.Rect { return i.Transform().Rect(geom.Rect{Max: i.Chiplet.Size}) }

// A Face is a region of an instance. The zero value is the world outside, such as the package.
type Face struct {
	Instance *Instance
	Region   *Region
}

// String returns the face as a connection names it.
func (f Face) String() string { return f.Instance.Name + ".regions." + f.Region.Name }

// Box returns where the face is in the assembly.
func (f Face) Box() geom.Rect { return f.Instance.Transform().Rect(f.Region.Box) }

// A Connection bonds two faces.
type Connection struct {
	Name        string
	Top, Bottom Face
	Thickness   int64
	Defined     Position
}

// IsBond reports whether the connection has a die on each side.
func (c *Connection) IsBond() bool { return c.Top.Instance != nil && c.Bottom.Instance != nil }

// orientNames has the 3DBlox name of each geom.Orient. A mirror comes before a rotation.
var orientNames = [...]string{
	geom.N: "R0", geom.W: "R90", geom.S: "R180", geom.E: "R270", geom.FN: "MY", geom.FS: "MX", geom.FW: "MX_R90", geom.FE: "MY_R90",
}
