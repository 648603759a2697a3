package split

import (
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/handoff/deftext"
	"github.com/padsnap/padsnap/lef"
)

// A bump's macro has its landing in one pin and its cut in another, which MUSTJOIN ties to the first.
// Nets name only the landing, since OpenROAD's router asks for a via up to each layer that a net has a pin on.
const (
	padPin = "PAD"
	cutPin = "CUT"
)

// A pad is a bond via as two macros. The centre of their SIZE is that of the cut,
// so all readers of a bump map that go by a centre agree.
type pad struct {
	via    *design.Via
	macro  string // without the name of the die
	centre geom.Point
	half   geom.Point // of the SIZE
}

// A crossing is a net with bonds. Each die gets one pin for it, with a shape on each bump. The shapes
// of a pin are joined beyond the design, which is just what holds if the net leaves a die and comes back.
// They are one port unless the net is a supply, since OpenROAD's router takes no more on a signal.
type crossing struct {
	net    int
	pin    string
	driver dies // neither if that is not known
	bonds  []bondVia
}

// A bondVia is one via on the bond layer.
type bondVia struct {
	bump   string // the name of its component
	pad    *pad
	entry  *def.Net
	centre geom.Point
	orient geom.Orient
}

type bondFinder struct {
	plan    *Plan
	decoder *def.Decoder
	pads    map[*design.Via]*pad
	macros  names
	pins    names
	bumps   names
}

func (p *Plan) newBondFinder() *bondFinder {
	x := p.index
	macros := lo.Keyify(lo.Map(x.LEF.Macros, func(m *lef.Macro, _ int) string { return m.Name }))
	return &bondFinder{
		plan: p, decoder: x.DEF.NewDecoder(), pads: map[*design.Via]*pad{},
		macros: newNames(func(name string) bool { return lo.HasKey(macros, name+"_lower") || lo.HasKey(macros, name+"_upper") }),
		pins:   newNames(func(name string) bool { return lo.HasKey(p.pinNamed, name) }),
		bumps:  newNames(func(name string) bool { return x.FindComponent(name) >= 0 }),
	}
}

// find adds the bonds in an entry of a net to the plan.
func (f *bondFinder) find(net int, entry *def.Net) {
	p, x := f.plan, f.plan.index
	if entry.Wiring == nil || !slices.ContainsFunc(entry.Wiring.Vias, func(id def.ViaID) bool { return p.isBond(x.ViaOf(id)) }) {
		return
	}
	name := identifier(x.Nets[net].Name)
	c := p.crossing[net]
	if c == nil {
		c = &crossing{net: net, pin: f.pins.fresh("bond_" + name), driver: p.driverOf(net)}
		p.crossing[net], p.crossings = c, append(p.crossings, c)
	}
	// Routers repeat a via now and then, and two bumps in one place would be a fault.
	type place struct {
		pad    *pad
		centre geom.Point
	}
	seen := lo.Keyify(lo.Map(c.bonds, func(b bondVia, _ int) place { return place{b.pad, b.centre} }))
	for path := range f.decoder.Paths(entry) {
		for i := range path.Elements {
			e := &path.Elements[i]
			if e.Kind != def.ViaElement || !p.isBond(x.ViaOf(e.Via)) {
				continue
			}
			pad := f.padOf(x.ViaOf(e.Via))
			for origin := range e.Origins {
				if at := (place{pad, e.Orient.Apply(pad.centre).Add(origin)}); !lo.HasKey(seen, at) {
					seen[at] = struct{}{}
					c.bonds = append(c.bonds, bondVia{f.bumps.fresh("bump_" + name), pad, entry, at.centre, e.Orient})
				}
			}
		}
	}
}

func (f *bondFinder) padOf(via *design.Via) *pad {
	if f.pads[via] == nil {
		cut, _ := design.BoxOn(via.Shapes, f.plan.cut)
		centre := cut.Center()
		box := via.Box.Add(geom.Point{}.Sub(centre))
		half := geom.Point{X: max(-box.Min.X, box.Max.X), Y: max(-box.Min.Y, box.Max.Y)}
		f.pads[via] = &pad{via, f.macros.fresh(identifier(via.Name)), centre, half}
		f.plan.pads = append(f.plan.pads, f.pads[via])
	}
	return f.pads[via]
}

// driverOf returns the dies on which a net is driven.
func (p *Plan) driverOf(net int) (on dies) {
	x := p.index
	if x.Nets[net].Supply {
		return neither
	}
	for _, ref := range x.PinsOf(net) {
		var drives bool
		if ref.Component == design.NoComponent {
			direction := x.DEF.Pins[ref.Pin].Direction
			drives = direction == "INPUT" || direction == "INOUT"
		} else {
			direction := x.Masters[x.DEF.Components[ref.Component].Macro].Pins[ref.Pin].Direction
			drives = strings.HasPrefix(direction, "OUTPUT") || direction == "INOUT"
		}
		if drives {
			on |= p.diesOfPin(ref)
		}
	}
	return on
}

// direction returns that of a crossing's pin on the die. With several bonds, the signal may go both ways.
func (d *Die) direction(c *crossing) string {
	switch {
	case len(c.bonds) > 1 || c.driver == neither || c.driver == both:
		return "INOUT"
	case c.driver == d.self:
		return "OUTPUT"
	}
	return "INPUT"
}

func (d *Die) macroOf(pad *pad) string { return pad.macro + "_" + d.Name }

// shapesOf returns the die's share of a pad, about the pad's centre. A via without metal there has its cut for a landing.
func (d *Die) shapesOf(pad *pad) (landing, cuts []design.Shape) {
	var shapes []design.Shape
	for _, s := range pad.via.Shapes {
		if d.plan.layerDies[s.Layer].has(d.self) {
			shapes = append(shapes, design.Shape{Shape: s.Place(geom.N, geom.Point{}.Sub(pad.centre)), Layer: s.Layer})
		}
	}
	cuts, landing = lo.FilterReject(shapes, func(s design.Shape, _ int) bool { return s.Layer == d.plan.cut })
	if len(landing) == 0 {
		return cuts, nil
	}
	return landing, cuts
}

// place returns the centre and the orientation of a bond on the die.
func (d *Die) place(b *bondVia) (geom.Point, geom.Orient) {
	return d.mirror.point(b.centre), d.mirror.viaOrient(b.pad.via, b.orient)
}

// addBumps appends a component for each bond, and returns their number.
func (d *Die) addBumps(out *deftext.Buffer, lineEnd string) (count int) {
	for _, c := range d.plan.crossings {
		for i := range c.bonds {
			b := &c.bonds[i]
			centre, orient := d.place(b)
			corner := orient.Apply(b.pad.half)
			out.Raw(lineEnd, "    -")
			out.Add(b.bump, d.macroOf(b.pad), "+ FIXED")
			out.Points(centre.Sub(geom.Point{X: max(corner.X, -corner.X), Y: max(corner.Y, -corner.Y)}))
			out.Add(orient.String(), ";")
			count++
		}
	}
	return count
}

// addBondPins appends a pin for each crossing, and returns their number.
func (d *Die) addBondPins(out *deftext.Buffer, lineEnd string) int {
	p := d.plan
	for _, c := range p.crossings {
		net := &p.index.Nets[c.net]
		out.Raw(lineEnd, "    -")
		out.Add(c.pin, "+ NET", net.Name)
		if net.Entries[0].Special {
			out.Add("+ SPECIAL")
		}
		out.Add("+ DIRECTION", d.direction(c))
		entry, stated := lo.Find(net.Entries, func(e *def.Net) bool { return e.Use != "" })
		if stated {
			out.Add("+ USE", string(entry.Use))
		}
		if stated && entry.Use.Supply() {
			for i := range c.bonds {
				d.addPort(out, c.bonds[i:i+1], lineEnd)
			}
		} else {
			d.addPort(out, c.bonds, lineEnd)
		}
		out.Add(";")
	}
	return len(p.crossings)
}

// addPort appends a port whose shapes are the landings of some bumps. It is placed at the last.
func (d *Die) addPort(out *deftext.Buffer, bonds []bondVia, lineEnd string) {
	origin, _ := d.place(&bonds[len(bonds)-1])
	out.Raw(lineEnd, "      + PORT")
	for i := range bonds {
		centre, orient := d.place(&bonds[i])
		if i > 0 {
			out.Raw(lineEnd, "            ")
		}
		landing, _ := d.shapesOf(bonds[i].pad)
		for _, s := range landing {
			name, placed := d.plan.index.Layers[s.Layer].Name, s.Place(orient, centre.Sub(origin))
			if s.Poly != nil {
				out.Add("+ POLYGON", name)
				out.Points(placed.Poly...)
			} else {
				out.Add("+ LAYER", name)
				out.Points(placed.Box.Min, placed.Box.Max)
			}
		}
	}
	out.Add("+ FIXED")
	out.Points(origin)
	out.Add("N")
}

// names hands out names that nothing has yet.
type names struct {
	taken func(string) bool
	last  map[string]int // the last number that was tried after each name that is in use
}

func newNames(taken func(string) bool) names { return names{taken, map[string]int{}} }

// fresh returns the name, or else the name with a number after it.
func (n names) fresh(wanted string) string {
	name := wanted
	for n.last[name] > 0 || n.taken(name) {
		n.last[wanted] = max(n.last[wanted], 1) + 1
		name = wanted + "_" + strconv.Itoa(n.last[wanted])
	}
	n.last[name] = 1
	return name
}

// identifier returns a name that needs no escape in DEF, Verilog or YAML, if it starts with a letter.
func identifier(name string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\\' || r == ']':
			return -1
		case r >= '0' && r <= '9' || r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z':
			return r
		}
		return '_'
	}, name)
}
