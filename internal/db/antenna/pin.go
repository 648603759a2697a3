package antenna

import (
	"math"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/lef"
)

// A quantity is something that a pin states about what lies behind it.
type quantity int

const (
	gateArea quantity = iota
	diffArea
	metalArea
	sideArea
	cutArea
	maxAreaCAR
	maxSideAreaCAR
	maxCutCAR
	quantities
)

var keywords = [quantities]string{
	"GATEAREA", "DIFFAREA", "PARTIALMETALAREA", "PARTIALMETALSIDEAREA", "PARTIALCUTAREA", "MAXAREACAR", "MAXSIDEAREACAR", "MAXCUTCAR",
}

// anyOxide is that of a value which holds for all.
const anyOxide = 0

type statement struct {
	value        float64
	layer, oxide int // design.NoLayer if it names none
}

// pinValues are the antenna statements of one pin, in the order of the file.
type pinValues struct {
	statements [quantities][]statement
	drives     bool // it is a cell's output, and so leads to diffusion even if it states no area
}

func (v *pinValues) isGate() bool { return v != nil && v.statements[gateArea] != nil }

func (r *Rules) valuesOf(pin design.PinRef) *pinValues {
	if pin.Component == design.NoComponent {
		return r.ports[pin.Pin]
	}
	return r.macros[r.index.DEF.Components[pin.Component].Macro][pin.Pin]
}

func (r *Rules) readPins() {
	x := r.index
	macros := make(map[string]*lef.Macro, len(x.LEF.Macros))
	for _, macro := range x.LEF.Macros {
		macros[macro.Name] = macro
	}
	r.macros, r.ports = make([][]*pinValues, len(x.Masters)), make([]*pinValues, len(x.DEF.Pins))
	for id, master := range x.Masters {
		if master != nil {
			r.macros[id] = r.readMacro(master, macros[master.Name])
		}
	}
	for i := range x.DEF.Pins {
		if stated := x.DEF.Pins[i].Antennas; stated != nil {
			r.ports[i] = r.readStatements(lo.Map(stated, r.inMicrons))
		}
	}
}

// inMicrons restates a value of a DEF's pin. An area is a whole number of square database units,
// so one with a fraction comes from a tool that writes square microns.
func (r *Rules) inMicrons(a def.PinAntenna, _ int) lef.PinAntenna {
	if !strings.HasSuffix(a.Keyword, "CAR") && a.Value == math.Trunc(a.Value) {
		a.Value /= float64(r.index.DBU) * float64(r.index.DBU)
	}
	return lef.PinAntenna{Keyword: a.Keyword, Value: a.Value, Layer: a.Layer, Oxide: a.Oxide}
}

func (r *Rules) readMacro(master *design.Master, macro *lef.Macro) []*pinValues {
	stated := map[string][]lef.PinAntenna{} // some files give each port a PIN of its own
	for _, pin := range macro.Pins {
		stated[pin.Name] = append(stated[pin.Name], pin.Antennas...)
	}
	pins, library := make([]*pinValues, len(master.Pins)), r.index.LEF
	for i, pin := range master.Pins {
		v := r.readStatements(stated[pin.Name])
		switch {
		case pin.Use.Supply() || strings.HasPrefix(master.Class, "COVER"): // it has no transistors of its own
		case pin.Direction == "INPUT":
			v.setDefault(gateArea, library.InputGateArea, 1)
		case pin.Direction == "INOUT":
			v.setDefault(diffArea, library.InoutDiffArea, anyOxide)
			v.drives = true
		case strings.HasPrefix(pin.Direction, "OUTPUT"):
			v.setDefault(diffArea, library.OutputDiffArea, anyOxide)
			v.drives = true
		}
		pins[i] = v
	}
	return pins
}

func (r *Rules) readStatements(list []lef.PinAntenna) *pinValues {
	v := &pinValues{}
	for _, a := range list {
		q := quantity(slices.Index(keywords[:], strings.TrimPrefix(strings.TrimPrefix(a.Keyword, "ANTENNA"), "PIN")))
		s := statement{a.Value, r.index.Layer(a.Layer), a.Oxide}
		if q >= diffArea && q <= cutArea {
			s.oxide = anyOxide
		}
		if q >= 0 {
			v.statements[q] = append(v.statements[q], s)
		}
	}
	return v
}

func (v *pinValues) setDefault(q quantity, value float64, oxide int) {
	if v.statements[q] == nil && value > 0 {
		v.statements[q] = []statement{{value, design.NoLayer, oxide}}
	}
}

// upTo returns the area of gate or diffusion that is joined to the pin once a step of a die is done.
// A value for a layer that is no step, such as polysilicon, holds from the start.
func (v *pinValues) upTo(q quantity, oxide int, order []int, step int) (value float64) {
	latest := -1
	for _, s := range v.statements[q] {
		since := slices.Index(order, s.layer)
		if s.oxide == oxide && since >= latest && since <= step {
			value, latest = s.value, since
		}
	}
	return value
}

// on returns what the pin states for a layer, or else for all layers.
func (v *pinValues) on(q quantity, oxide, layer int) (value float64) {
	named := false
	for _, s := range v.statements[q] {
		if s.oxide == oxide && (s.layer == layer || s.layer == design.NoLayer && !named) {
			value, named = s.value, s.layer == layer
		}
	}
	return value
}

// before returns the greatest cumulative ratio that the pin states for the layers that are no step of a die.
func (v *pinValues) before(q quantity, oxide int, order []int) (value float64) {
	for _, s := range v.statements[q] {
		if s.oxide == oxide && s.layer != design.NoLayer && !slices.Contains(order, s.layer) {
			value = max(value, s.value)
		}
	}
	return value
}
