package design

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/text/glob"
	"github.com/padsnap/padsnap/lef"
)

// A Master is a macro, with its ORIGIN applied: its outline runs from (0, 0) to Size.
type Master struct {
	Name   string
	Class  string // upper case, such as "COVER BUMP"
	Size   geom.Point
	Origin geom.Point // the ORIGIN of the LEF: where the macro's own (0, 0) now lies
	Pins   []Pin
	Obs    Group
	Group  // all its shapes: those of the pins, then the obstructions

	unchecked []string // see lef.Macro
	pins      nameTable
	spelling  spelling // of the DEF
}

// A Pin is a pin of a macro.
type Pin struct {
	Name      string
	Use       def.Use
	Direction string // INPUT, OUTPUT, OUTPUT TRISTATE, INOUT or FEEDTHRU; empty if the LEF does not say
	Group

	PortStarts    []int // where in Shapes each port but the first starts
	MustJoinPorts bool  // the cell does not join its ports, so wiring must

	mustJoin []int32 // the pins that MUSTJOIN ties it to
}

// IsBump reports whether the macro is of CLASS COVER BUMP.
func (m *Master) IsBump() bool { return m.Class == "COVER BUMP" }

// Pin returns the index in Pins of the pin that the DEF calls name, or -1.
func (m *Master) Pin(name string) int { return m.pins.find(m.spelling, name) }

// Transform returns what takes the master's shapes to a placement, whose
// point is the lower left corner of the outline after turning.
func (m *Master) Transform(p def.Placement) Transform {
	corner := p.Orient.Apply(m.Size)
	return Transform{p.Orient, p.At.Sub(geom.Point{X: min(corner.X, 0), Y: min(corner.Y, 0)})}
}

// findMacros returns the macro of each def.MacroID, or nil.
func (d *Design) findMacros() []*lef.Macro {
	byName := make(map[string]*lef.Macro, len(d.LEF.Macros))
	for _, macro := range d.LEF.Macros {
		byName[macro.Name] = macro
		if plain := glob.Plain(macro.Name); byName[plain] == nil {
			byName[plain] = macro
		}
	}
	macros := make([]*lef.Macro, len(d.DEF.MacroNames))
	for id, name := range d.DEF.MacroNames {
		if macros[id] = cmp.Or(byName[name], byName[glob.Plain(name)]); macros[id] == nil {
			d.UndefinedMacros = append(d.UndefinedMacros, name)
		}
	}
	return macros
}

func (d *Design) addMasters(macros []*lef.Macro) {
	d.Masters = make([]*Master, len(macros))
	for id, macro := range macros {
		if macro != nil {
			d.Masters[id] = d.convertMacro(macro)
		}
	}
}

func (d *Design) convertMacro(macro *lef.Macro) *Master {
	m := &Master{Name: macro.Name, Class: macro.Class, Size: d.point(macro.Size), spelling: d.spelling, unchecked: macro.Unchecked}
	own := newSpelling(macro.BusBitChars, macro.DividerChar)
	m.pins = newNameTable(len(macro.Pins))
	origin := d.point(macro.Origin)
	m.Origin = origin
	var shapes [][]Shape // of each pin, then of OBS
	for _, pin := range macro.Pins {
		index := m.pins.add(own, pin.Name, len(m.Pins))
		if index == len(m.Pins) { // some files give each port a PIN of its own
			m.Pins, shapes = append(m.Pins, Pin{Name: pin.Name, Use: def.Use(pin.Use), Direction: pin.Direction}), append(shapes, nil)
		}
		shapes[index] = d.appendPorts(shapes[index], &m.Pins[index], &pin, origin)
	}
	m.Group = newGroup(slices.Concat(append(shapes, d.obstructions(macro, origin))...))
	rest := m.Shapes
	for i, own := range shapes {
		m.Pins[i].Group, rest = newGroup(rest[:len(own):len(own)]), rest[len(own):]
	}
	m.Obs = newGroup(rest)
	m.tiePins(macro, own)
	return m
}

func (d *Design) obstructions(macro *lef.Macro, origin geom.Point) (shapes []Shape) {
	for _, s := range d.figures(macro.Obstructions, origin) {
		for _, s.Shape = range cutLargePolygons([]geom.Shape{s.Shape}) {
			shapes = append(shapes, s)
		}
	}
	return shapes
}

// appendPorts appends the shapes of a pin of the LEF to those that the pin has so far.
func (d *Design) appendPorts(shapes []Shape, pin *Pin, source *lef.Pin, origin geom.Point) []Shape {
	pin.MustJoinPorts = pin.MustJoinPorts || source.MustJoinAllPorts
	start := 0
	for _, end := range append(slices.Clip(source.PortStarts), len(source.Figures)) {
		port := d.figures(source.Figures[start:end], origin)
		if len(port) > 0 && len(shapes) > 0 {
			pin.PortStarts = append(pin.PortStarts, len(shapes))
		}
		shapes, start = append(shapes, port...), end
	}
	return shapes
}

// tiePins follows MUSTJOIN, which holds both ways and along chains.
func (m *Master) tiePins(macro *lef.Macro, own spelling) {
	groups := planar.NewGroups(len(m.Pins))
	for _, pin := range macro.Pins {
		if other := m.pins.find(own, pin.MustJoin); pin.MustJoin != "" && other != notFound {
			groups.Join(m.pins.find(own, pin.Name), other)
		}
	}
	members := map[int][]int32{}
	for i := range m.Pins {
		if first := groups.Of(i); first != i {
			members[first] = append(members[first], int32(i))
		}
	}
	for first, all := range members {
		all = append(all, int32(first))
		for _, i := range all {
			m.Pins[i].mustJoin = all
		}
	}
}
