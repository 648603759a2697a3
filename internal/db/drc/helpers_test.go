package drc

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/lef"
)

// The layers of a stack. Its wires and cuts are 20 units wide, and a unit is a nanometre.
const (
	m0 = iota
	v0
	m1 // horizontal
	v1
	m2 // vertical
)

// A stack has the rules under test.
type stack struct{ head, m1, v1, tail, def string }

func (s stack) design(t testing.TB) *design.Design {
	t.Helper()
	lib, err := lef.Parse("t.lef", fmt.Appendf(nil, `VERSION 5.8 ; %s
LAYER M0 TYPE ROUTING ; DIRECTION VERTICAL ; WIDTH 0.02 ; END M0
LAYER V0 TYPE CUT ; WIDTH 0.02 ; END V0
LAYER M1 TYPE ROUTING ; DIRECTION HORIZONTAL ; WIDTH 0.02 ; %s END M1
LAYER V1 TYPE CUT ; WIDTH 0.02 ; %s END V1
LAYER M2 TYPE ROUTING ; DIRECTION VERTICAL ; WIDTH 0.02 ; END M2
%s`, s.head, s.m1, s.v1, s.tail))
	if err != nil {
		t.Fatal(err)
	}
	file, err := def.Parse("t.def", []byte("VERSION 5.8 ; UNITS DISTANCE MICRONS 1000 ;\n"+s.def+"\nEND DESIGN\n"))
	if err != nil {
		t.Fatal(err)
	}
	d, err := design.New(file, lib)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func (s stack) rules(t testing.TB) *Rules {
	t.Helper()
	return NewRules(s.design(t))
}

// property writes a rule as the LEF58 property of its first word.
func property(rule string) string {
	return fmt.Sprintf(`PROPERTY LEF58_%s "%s ;" ; `, strings.Fields(rule)[0], rule)
}

func on(layer int, net int32, x0, y0, x1, y1 int64) Shape {
	return Shape{Shape: design.Shape{Shape: geom.Shape{Box: geom.R(x0, y0, x1, y1)}, Layer: layer}, Net: net}
}

func wire(net int32, x0, y0, x1, y1 int64) Shape { return on(m1, net, x0, y0, x1, y1) }

// cut returns a cut on V1 by its lower left corner.
func cut(net int32, x, y int64) Shape { return on(v1, net, x, y, x+20, y+20) }

func slanted(net int32, xy ...int64) Shape {
	var corners []geom.Point
	for i := 0; i < len(xy); i += 2 {
		corners = append(corners, geom.Point{X: xy[i], Y: xy[i+1]})
	}
	return Shape{Shape: design.Shape{Shape: geom.Polygon(corners), Layer: m1}, Net: net}
}

func fixed(s Shape) Shape { return partOf(0, s) }

func partOf(body int32, s Shape) Shape {
	s.Fixed, s.Body = true, body
	return s
}

func supply(s Shape) Shape {
	s.Supply = true
	return s
}

func as(role Role, s Shape) Shape {
	s.Role, s.Net = role, NoNet
	return fixed(s)
}

func cleared(spacing, designRuleWidth int64, s Shape) Shape {
	s.Clearance = &def.Clearance{Spacing: spacing, DesignRuleWidth: designRuleWidth}
	return s
}

var everywhere = geom.R(-1e6, -1e6, 1e6, 1e6)

func describe(markers []Marker) string {
	var lines []string
	for _, m := range markers {
		lines = append(lines, fmt.Sprint(m.Rule, " ", m.Box.Min.X, m.Box.Min.Y, m.Box.Max.X, m.Box.Max.Y))
	}
	return strings.Join(lines, "; ")
}

// A drawing is some shapes, and the markers that they must get.
type drawing struct {
	name, want string
	shapes     []Shape
}

func draw(name, want string, shapes ...Shape) drawing { return drawing{name, want, shapes} }

// expect checks each drawing as it is, with its shapes in the reverse order, and turned half round.
func (s stack) expect(t *testing.T, drawings ...drawing) {
	t.Helper()
	rules := s.rules(t)
	if unchecked := slices.Concat(rules.Layer(m1).Unchecked, rules.Layer(v1).Unchecked); unchecked != nil {
		t.Errorf("unchecked: %q", unchecked)
	}
	checker := rules.NewChecker()
	for _, d := range drawings {
		shapes := slices.Clone(d.shapes)
		for range 2 {
			if got := describe(checker.Check(shapes, everywhere)); got != d.want {
				t.Errorf("%s: got %q, want %q", d.name, got, d.want)
				break
			}
			slices.Reverse(shapes)
		}
		for i := range shapes {
			shapes[i].Shape.Shape = shapes[i].Place(geom.S, geom.Point{})
		}
		markers := checker.Check(shapes, everywhere)
		for i := range markers {
			markers[i].Box = design.Transform{Orient: geom.S}.Rect(markers[i].Box)
		}
		if slices.SortFunc(markers, compareMarkers); describe(markers) != d.want {
			t.Errorf("%s, turned: got %q, want %q", d.name, describe(markers), d.want)
		}
	}
}

const spacing20 = "SPACING 0.02 ; "
