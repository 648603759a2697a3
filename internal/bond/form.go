package bond

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/text/diag"
)

// A pad is one shape of a terminal, about the terminal's position.
type pad struct {
	drc.Shape
	slot int // where Terminal.nets has its net, or anyNet
}

// anyNet is the slot of an obstruction or a blockage: each of the terminal's own nets may touch it.
const anyNet = -1

// A form is all that the rules can tell of a terminal. Those that look alike share one.
type form struct {
	pads  []pad
	box   geom.Rect // of all the pads
	index int       // in Set.forms, if a movable terminal has it
}

// put returns the pad of a terminal at p. The corners of a polygon go into a buffer.
func (p *pad) put(to geom.Point, corners *[]geom.Point) drc.Shape {
	shape := p.Shape
	shape.Box = shape.Box.Add(to)
	if shape.Poly != nil {
		*corners = (*corners)[:0]
		for _, corner := range p.Poly {
			*corners = append(*corners, corner.Add(to))
		}
		shape.Poly = *corners
	}
	return shape
}

func (p *pad) isBlockage() bool { return p.Role == drc.Blockage || p.Role == drc.BlockageExceptPG }

// A formMaker gives terminals their forms.
type formMaker struct {
	*Set
	bySpelling map[string]*form // by the pads as they come, which is quick
	byLook     map[string]*form // by the pads in any order

	terminal *Terminal
	pads     []pad
	shapes   []design.Shape
	key      []byte
}

func (s *Set) findForms() {
	m := formMaker{Set: s, bySpelling: map[string]*form{}, byLook: map[string]*form{}}
	setsPitch := map[*form]bool{}
	for i := range s.Terminals {
		t := &s.Terminals[i]
		t.form = m.formOf(t)
		if i < s.movable && !setsPitch[t.form] {
			t.form.index, s.forms = len(s.forms), append(s.forms, t.form)
		}
		if !setsPitch[t.form] && s.setsPitch(i) {
			setsPitch[t.form], s.pitchForms = true, append(s.pitchForms, t.form)
		}
	}
	for i := range s.ignored {
		s.ignored[i].form = m.formOf(&s.ignored[i])
	}
	if len(s.pitchForms) > mostPitchForms {
		s.pitchForms = []*form{envelope(s.pitchForms)}
	}
}

// setsPitch leaves out the fixed pins and special vias, which are often whole straps or their crossings.
func (s *Set) setsPitch(terminal int) bool {
	return terminal < s.movable || s.movable == 0 || s.Kind != Pin && !s.Terminals[terminal].inSpecialNets()
}

// Regular returns the places of the terminals that are meant to be on the lattice.
func (s *Set) Regular() []geom.Point {
	return lo.Filter(Places(s.Terminals), func(_ geom.Point, i int) bool { return s.setsPitch(i) })
}

func (m *formMaker) formOf(t *Terminal) *form {
	m.terminal, m.pads, m.key = t, m.pads[:0], m.key[:0]
	switch m.Kind {
	case Via:
		for _, via := range t.finalVias() {
			m.add(via.Definition.Append(m.shapes, via.Transform, design.Filter{}), 0, drc.Drawn)
		}
	case Pin:
		m.add(m.Design.AppendPort(m.shapes, t.Ports[0], design.Filter{}), 0, drc.Drawn)
	case Component:
		m.addComponent(t.Component)
	}
	f := m.bySpelling[string(m.key)]
	if f == nil {
		look := lookOf(m.pads)
		if m.byLook[look] == nil {
			m.byLook[look] = newForm(m.pads)
		}
		f = m.byLook[look]
		m.bySpelling[string(m.key)] = f
	}
	return f
}

func (m *formMaker) addComponent(c *def.Component) {
	master := m.Design.Masters[c.Macro]
	placed := master.Transform(c.Placement)
	for pin := range master.Pins {
		m.add(master.Pins[pin].Append(m.shapes, placed, design.Filter{}), pin, drc.Drawn)
	}
	m.add(master.Obs.Append(m.shapes, placed, design.Filter{}), anyNet, lo.Ternary(len(m.pads) == 0, drc.Drawn, drc.Obstruction))
	for _, b := range m.terminal.Blockages {
		if !b.Slots && !b.Fills {
			m.add(m.Design.AppendBlockage(m.shapes, b, design.Filter{}), anyNet, lo.Ternary(b.ExceptPGNet, drc.BlockageExceptPG, drc.Blockage))
		}
	}
}

func (m *formMaker) add(shapes []design.Shape, slot int, role drc.Role) {
	t, supply, rule := m.terminal, int64(0), ""
	p := pad{drc.Shape{Net: drc.NoNet, Fixed: m.Kind != Via, Role: role}, slot}
	if net := lo.NthOr(t.nets, max(slot, 0), design.NoNet); net != design.NoNet {
		p.Supply = m.Index.Nets[net].Supply
		if m.Kind == Via && m.Index.Nets[net].Rule != nil {
			p.Rule, rule = m.Index.Nets[net].Rule, m.Index.Nets[net].Rule.Name
		}
	}
	p.Supply = p.Supply || len(t.pins) > 0 && t.pins[0].Use.Supply()
	if p.Supply {
		supply = 1
	}
	for _, shape := range shapes {
		if !conducts(m.Design.Layers[shape.Layer]) && shape.Layer != m.Layer {
			continue
		}
		shape.Shape = shape.Place(geom.N, geom.Point{}.Sub(t.At))
		p.Shape.Shape = shape
		own := lo.FromPtr(shape.Clearance)
		m.pads, m.key = append(m.pads, p), append(m.key, rule...)
		m.spell(int64(shape.Layer), int64(slot), int64(role), supply, own.Spacing, own.DesignRuleWidth, int64(len(shape.Poly)))
		m.spell(shape.Box.Min.X, shape.Box.Min.Y, shape.Box.Max.X, shape.Box.Max.Y)
		for _, corner := range shape.Poly {
			m.spell(corner.X, corner.Y)
		}
	}
	m.shapes = shapes[:0]
}

func (m *formMaker) spell(numbers ...int64) {
	for _, n := range numbers {
		m.key = binary.AppendVarint(m.key, n)
	}
}

// lookOf is the same for a terminal and a turned one, if the turn leaves its shapes as they were.
func lookOf(pads []pad) string {
	lines := lo.Map(pads, func(p pad, _ int) string {
		edges := lo.Map(p.Poly, func(from geom.Point, i int) string {
			to := p.Poly[(i+1)%len(p.Poly)]
			return fmt.Sprint(geom.R(from.X, from.Y, to.X, to.Y), (to.X > from.X) == (to.Y > from.Y) && to.X != from.X && to.Y != from.Y)
		})
		slices.Sort(edges)
		return fmt.Sprintln(p.Layer, p.slot, p.Role, p.Supply, lo.FromPtr(p.Rule).Name, lo.FromPtr(p.Clearance), p.Box, edges)
	})
	slices.Sort(lines)
	return strings.Join(lines, "")
}

func newForm(pads []pad) *form {
	f := &form{pads: slices.Clone(pads)}
	for i := range pads {
		f.box = f.box.Union(pads[i].Box)
	}
	return f
}

// mostPitchForms bounds the pairs of forms that a pitch is tried on. Beyond it, their envelope stands in.
const mostPitchForms = 48

// envelope returns the form that has, on each layer, the bounding box of what the forms draw there.
func envelope(forms []*form) *form {
	var boxes []pad
	for _, f := range forms {
		for _, p := range f.pads {
			if i := slices.IndexFunc(boxes, func(box pad) bool { return box.Layer == p.Layer }); p.Role == drc.Drawn && i >= 0 {
				boxes[i].Box = boxes[i].Box.Union(p.Box)
			} else if p.Role == drc.Drawn {
				p.Poly = nil
				boxes = append(boxes, p)
			}
		}
	}
	return newForm(boxes)
}

// A Pad is the bounding box of the terminals' shapes on a layer, about their positions.
type Pad struct {
	Layer int
	Box   geom.Rect
}

// Pad returns the pad on the bond layer.
func (s *Set) Pad() Pad { return Pad{s.Layer, s.padBox(s.Layer)} }

func (s *Set) padBox(layer int) geom.Rect { return boxOn(layer, s.pitchForms...) }

func boxOn(layer int, forms ...*form) geom.Rect {
	var shapes []design.Shape
	for _, f := range forms {
		for _, p := range f.pads {
			if !p.isBlockage() && (p.Role == drc.Drawn || !f.draws(layer)) {
				shapes = append(shapes, p.Shape.Shape)
			}
		}
	}
	box, _ := design.BoxOn(shapes, layer)
	return box
}

func (f *form) draws(layer int) bool {
	return slices.ContainsFunc(f.pads, func(p pad) bool { return p.Layer == layer && p.Role == drc.Drawn })
}

// layersOf returns the layers on which the forms have pads, from the bottom up.
func layersOf(forms []*form) (layers []int) {
	for _, f := range forms {
		for i := range f.pads {
			layers = append(layers, f.pads[i].Layer)
		}
	}
	slices.Sort(layers)
	return slices.Compact(layers)
}

// warnOfOffGridCentres warns of shapes that leave the manufacturing grid once their centre is on it.
func (s *Set) warnOfOffGridCentres() {
	odd := lo.Map(s.forms, func(f *form, _ int) bool { return s.onGrid(boxOn(s.Layer, f).Min) != nil })
	var names []string
	for i := range s.Movable() {
		if t := &s.Terminals[i]; odd[t.form.index] && s.onGrid(t.At) != nil {
			names = append(names, t.Name)
		}
	}
	if names != nil {
		s.warn(diag.New("pads-off-grid", diag.Fields{"terminals": design.Some("terminal", names)}))
	}
}
