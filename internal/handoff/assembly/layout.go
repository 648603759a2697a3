package assembly

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/handoff/blox"
	"github.com/padsnap/padsnap/internal/handoff/deftext"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/glob"
	"github.com/padsnap/padsnap/lef"
)

// A Layout is a chiplet with one DEF. Several instances may share it.
type Layout struct {
	Chiplet *blox.Chiplet
	DEF     string         // its path; empty if the chiplet has none
	Design  *design.Design // with a component for each bump that only a map has
	Bumps   []Bump
	Maps    map[*blox.Region]*blox.BumpMap

	scale decimal.Scale // of the assembly
	point bond.MapPoint
	added []deftext.Change // to the DEF, for the bumps that only a map has
	input *def.File        // without those
}

// A Bump is a component in a region.
type Bump struct {
	Component *def.Component
	Region    *blox.Region
	Row       *blox.Bump // nil if no map lists it
	At        geom.Point // the point that a map gives, in the DEF's units

	ports    []string
	net      string
	portNet  string // that of the DEF's pin which its row names
	isSupply bool
}

func readLayout(ctx context.Context, instance *blox.Instance, scale decimal.Scale, options Options) (*Layout, error) {
	c := instance.Chiplet
	l := &Layout{Chiplet: c, DEF: instance.DEF.Path, Maps: map[*blox.Region]*blox.BumpMap{}, scale: scale, point: options.Point}
	for _, file := range append(slices.Clip(c.LEF), instance.DEF) {
		if file.Path != "" && file.Check() != nil {
			return nil, file.Check()
		}
	}
	var err error
	for _, region := range c.Regions {
		if region.BumpMap.Path == "" {
			continue
		}
		if l.Maps[region], err = blox.ReadBumpMap(region.BumpMap); err != nil {
			return nil, err
		}
	}
	libraries, err := options.ReadLEFs(lo.Map(c.LEF, func(f blox.File, _ int) string { return f.Path }))
	if err != nil {
		return nil, err
	}
	if l.DEF != "" {
		l.input, err = options.ReadDEF(l.DEF)
	} else {
		l.input, err = l.emptyDEF(libraries)
	}
	if err != nil {
		return nil, err
	}
	if l.Design, err = options.Link(l.input, libraries...); err != nil {
		return nil, err
	}
	l.input = l.Design.DEF
	if err := l.addMissing(libraries); err != nil {
		return nil, err
	}
	netlist, err := design.NewNetlist(ctx, l.Design, options.Threads)
	if err != nil {
		return nil, err
	}
	return l, l.findBumps(netlist)
}

// emptyDEF stands for a chiplet that has only bump maps.
func (l *Layout) emptyDEF(libraries []*lef.Library) (*def.File, error) {
	units := cmp.Or(lef.Merge(libraries...).DBUPerMicron, l.Chiplet.Precision, 1000)
	low, high := l.coarse(l.Chiplet.Offset, units), l.coarse(l.Chiplet.Offset.Add(l.Chiplet.Size), units)
	text := fmt.Sprintf("VERSION 5.8 ;\nDESIGN %q ;\nUNITS DISTANCE MICRONS %d ;\nDIEAREA ( %d %d ) ( %d %d ) ;\nEND DESIGN\n", l.Chiplet.Name, units, low.X, low.Y, high.X, high.Y)
	return def.ParseOn("chiplet "+l.Chiplet.Name, []byte(text), 1)
}

// coarse rounds a point in the assembly's units to some in a micron.
func (l *Layout) coarse(p geom.Point, units int64) geom.Point {
	round := func(length int64) int64 {
		rounded, _, _ := decimal.Scale(units).Round(microns(l.scale, length))
		return rounded
	}
	return geom.Point{X: round(p.X), Y: round(p.Y)}
}

// fine returns a point of the DEF in the assembly's units.
func (l *Layout) fine(p geom.Point) geom.Point {
	scale, units := int64(l.scale), l.Design.DBU
	convert := func(length int64) int64 { return length/units*scale + length%units*scale/units }
	return geom.Point{X: convert(p.X), Y: convert(p.Y)}
}

// inDEF returns a point of the chiplet in the coordinates and units of its DEF.
func (l *Layout) inDEF(p geom.Point) geom.Point {
	return l.coarse(p.Add(l.Chiplet.Offset), l.Design.DBU)
}

func (l *Layout) boxOf(region *blox.Region) geom.Rect {
	return geom.Rect{Min: l.inDEF(region.Box.Min), Max: l.inDEF(region.Box.Max)}
}

// eachRow yields the rows of all maps, in the order of the regions.
func (l *Layout) eachRow(yield func(*blox.Region, *blox.Bump) bool) {
	for _, region := range l.Chiplet.Regions {
		rows := lo.FromPtr(l.Maps[region]).Bumps
		for i := range rows {
			if !yield(region, &rows[i]) {
				return
			}
		}
	}
}

// addMissing gives the design a component for each bump that the DEF lacks, and joins it to its net.
// So it is checked like any other, and wiring follows it.
func (l *Layout) addMissing(libraries []*lef.Library) error {
	d := l.Design
	present := lo.Keyify(lo.Map(d.DEF.Components, func(c def.Component, _ int) string { return glob.Plain(c.Name) }))
	var missing []*blox.Bump
	for _, row := range l.eachRow {
		if !lo.HasKey(present, glob.Plain(row.Name)) {
			missing = append(missing, row)
		}
	}
	if missing == nil {
		return nil
	}
	masters, err := l.mastersOf(missing, libraries)
	if err != nil {
		return err
	}
	netOfPin := l.netOfPin()
	sectionOf := map[string]int{} // an index into l.added
	for i, section := range [...][]def.Net{d.DEF.SpecialNets, d.DEF.Nets} {
		for k := range section {
			sectionOf[section[k].Name] = 1 + i
		}
	}
	l.added = []deftext.Change{{Keyword: "COMPONENTS"}, {Keyword: "SPECIALNETS"}, {Keyword: "NETS"}}
	for _, row := range missing {
		master := masters[row.Cell]
		corner := l.inDEF(row.At).Sub(l.pointOf(master, def.Placement{}))
		l.added[0].Added = append(l.added[0].Added, fmt.Sprintf("%s %s + FIXED ( %d %d ) N", row.Name, row.Cell, corner.X, corner.Y))
		if net := cmp.Or(row.Net, netOfPin[glob.Plain(row.Port)]); net != "" && len(master.Pins) > 0 {
			section := &l.added[cmp.Or(sectionOf[net], 2)]
			section.Added = append(section.Added, fmt.Sprintf("%s ( %s %s )", net, row.Name, master.Pins[0].Name))
		}
	}
	file, err := deftext.Apply(l.input, l.added...)
	if err != nil {
		return missing[0].Listed.Errorf("a name in this map cannot stand in a DEF: %w", err)
	}
	file.Gzipped = l.input.Gzipped
	l.Design, err = design.New(file, libraries...)
	return err
}

// netOfPin returns the nets of the DEF's pins, by their names without escapes.
func (l *Layout) netOfPin() map[string]string {
	return lo.SliceToMap(l.input.Pins, func(pin def.Pin) (string, string) { return glob.Plain(pin.Name), pin.Net })
}

// mastersOf returns the macros of some rows by name.
func (l *Layout) mastersOf(rows []*blox.Bump, libraries []*lef.Library) (map[string]*design.Master, error) {
	rows = lo.UniqBy(rows, func(row *blox.Bump) string { return row.Cell })
	var text strings.Builder
	fmt.Fprintf(&text, "VERSION 5.8 ;\nUNITS DISTANCE MICRONS %d ;\nCOMPONENTS %d ;\n", l.Design.DBU, len(rows))
	for i, row := range rows {
		if !slices.ContainsFunc(l.Design.LEF.Macros, func(m *lef.Macro) bool { return m.Name == row.Cell }) {
			return nil, l.noMacro(row)
		}
		fmt.Fprintf(&text, "- c%d %s ;\n", i, row.Cell)
	}
	file, err := def.ParseOn(rows[0].Listed.Path, []byte(text.String()+"END COMPONENTS\nEND DESIGN\n"), 1)
	if err != nil {
		return nil, err
	}
	d, err := design.New(file, libraries...)
	if err != nil {
		return nil, err
	}
	return lo.KeyBy(d.Masters, func(m *design.Master) string { return m.Name }), nil
}

func (l *Layout) noMacro(row *blox.Bump) error {
	return row.Listed.Errorf("no LEF of chiplet %s defines the macro %s of bump %s", l.Chiplet.Name, row.Cell, row.Name)
}

// pointOf returns the point of a placed bump that a map gives.
func (l *Layout) pointOf(master *design.Master, placement def.Placement) geom.Point {
	placed, pins := master.Transform(placement), master.Shapes[:len(master.Shapes)-len(master.Obs.Shapes)]
	switch {
	case l.point == bond.MacroOrigin:
		return placed.Apply(master.Origin)
	case l.point == bond.Centre && len(pins) > 0:
		pad, _ := design.BoxOn(pins, lo.MaxBy(pins, func(a, b design.Shape) bool { return a.Layer > b.Layer }).Layer)
		return placed.Rect(pad).Center()
	}
	return placed.Rect(geom.Rect{Max: master.Size}).Center()
}

// findBumps lists the bumps of the maps, and then those of the DEF that lie in a region but are in no map.
func (l *Layout) findBumps(netlist *design.Netlist) error {
	d := l.Design
	portsOf, netOfPin := map[int][]string{}, l.netOfPin()
	for i, pin := range d.DEF.Pins {
		net := netlist.NetOfDesignPin(i)
		portsOf[net] = append(portsOf[net], pin.Name)
	}
	add := func(component int, region *blox.Region, row *blox.Bump) {
		c := &d.DEF.Components[component]
		master, listed := d.Masters[c.Macro], lo.FromPtr(row)
		b := Bump{Component: c, Region: region, Row: row, At: l.pointOf(master, c.Placement), ports: lo.Compact([]string{listed.Port})}
		b.portNet = netOfPin[glob.Plain(listed.Port)]
		for pin := range master.Pins {
			if net := netlist.NetOfPin(component, pin); net != design.NoNet && b.net == "" {
				b.net, b.isSupply = netlist.Nets[net].Name, netlist.Nets[net].Supply
				b.ports = append(b.ports, lo.Slice(portsOf[net], 0, mostPorts)...)
			}
		}
		if net := netlist.FindNet(listed.Net); b.net == "" && listed.Net != "" {
			b.net = listed.Net
			if net != design.NoNet {
				b.ports, b.isSupply = append(b.ports, lo.Slice(portsOf[net], 0, mostPorts)...), netlist.Nets[net].Supply
			}
		}
		l.Bumps = append(l.Bumps, b)
	}
	listed, regionsOf := map[int]*blox.Bump{}, map[def.MacroID][]*blox.Region{}
	for region, row := range l.eachRow {
		i := netlist.FindComponent(row.Name)
		if err := l.checkRow(row, i, listed[i]); err != nil {
			return err
		}
		if macro := d.DEF.Components[i].Macro; !slices.Contains(regionsOf[macro], region) {
			regionsOf[macro] = append(regionsOf[macro], region)
		}
		listed[i] = row
		add(i, region, row)
	}
	for i := range d.DEF.Components {
		c := &d.DEF.Components[i]
		master := d.Masters[c.Macro]
		if master == nil || listed[i] != nil || c.Status == def.Unplaced || !master.IsBump() && regionsOf[c.Macro] == nil {
			continue
		}
		region, found := lo.Find(l.Chiplet.Regions, func(r *blox.Region) bool {
			isItsKind := slices.Contains(regionsOf[c.Macro], r) || master.Has(d.Layer(r.Layer)) || r.Layer == "" && l.Maps[r] == nil && r.Side == blox.Front
			return isItsKind && l.boxOf(r).Contains(l.pointOf(master, c.Placement))
		})
		if found {
			add(i, region, nil)
		}
	}
	return nil
}

// mostPorts bounds the pins of a bump's net that are looked up in the Verilog.
const mostPorts = 64

func (l *Layout) checkRow(row *blox.Bump, component int, earlier *blox.Bump) error {
	if component < 0 {
		return row.Listed.Errorf("bump %s fits more than one component of %s; write its name as the DEF does", row.Name, l.DEF)
	}
	switch c := &l.Design.DEF.Components[component]; {
	case earlier != nil:
		return row.Listed.Errorf("bump %s is also listed at %s:%d, for another region", row.Name, earlier.Listed.Path, earlier.Listed.Line)
	case l.Design.Masters[c.Macro] == nil:
		return l.noMacro(row)
	case c.Status == def.Unplaced:
		return row.Listed.Errorf("bump %s is not placed in %s; place it, or leave it to the map alone", row.Name, l.DEF)
	}
	return nil
}
