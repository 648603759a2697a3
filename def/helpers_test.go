package def

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
)

func mustParse[Text string | []byte](t testing.TB, text Text) *File {
	t.Helper()
	f, err := Parse("x.def", []byte(text))
	if err != nil {
		t.Fatalf("%v\nin:\n%.1500s", err, text)
	}
	return f
}

// inSection wraps entries in a section and a design.
func inSection(name, entries string) string {
	return fmt.Sprintf("DESIGN d ;\n%s ;\n%s\nEND %[1]s\nEND DESIGN\n", name, entries)
}

// viaMetals knows the vias V12, V23 and so on.
func viaMetals(via string) (bottom, top string) {
	if len(via) != 3 || via[0] != 'V' || !isDigit(via[1]) || !isDigit(via[2]) {
		return "", ""
	}
	return "M" + via[1:2], "M" + via[2:]
}

func written(t testing.TB, e *Editor) string {
	t.Helper()
	var out bytes.Buffer
	if err := e.Write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func allNets(f *File) (nets []*Net) {
	for _, list := range [][]Net{f.SpecialNets, f.Nets} {
		for i := range list {
			nets = append(nets, &list[i])
		}
	}
	return nets
}

// A flat is an element with all that its path says about it.
type flat struct {
	Element
	status                            Status
	layer, via, rule, shape, shielded string
	width                             int64
	style                             int
}

func flatten(f *File, net *Net) (list []flat) {
	for path := range f.NewDecoder().Paths(net) {
		layer := ""
		if path.Layer != NoLayer {
			layer = f.LayerNames[path.Layer]
		}
		rule := path.Rule
		for _, e := range path.Elements {
			item := flat{e, path.Status, layer, "", rule, path.Shape, path.source.shielded, path.Width, path.Style}
			if e.Kind == ViaElement {
				item.via, rule = f.ViaNames[e.Via], path.NetRule
				switch bottom, top := viaMetals(item.via); layer {
				case "":
				case bottom:
					layer = top
				case top:
					layer = bottom
				}
			}
			list = append(list, item)
		}
	}
	return list
}

func (e flat) String() string {
	words := []string{e.status.String(), e.shielded, e.layer, e.rule, e.shape}
	add := func(when bool, format string, args ...any) {
		if when {
			words = append(words, fmt.Sprintf(format, args...))
		}
	}
	add(e.width != Unset, "width %d", e.width)
	add(e.style != Unset, "style %d", e.style)
	add(e.mask != "", "mask %s", e.mask)
	add(e.Kind == WireElement, "wire %v %v", e.From, e.To)
	add(e.Kind == WireElement && (e.FromExtension != Unset || e.ToExtension != Unset), "past %d %d", e.FromExtension, e.ToExtension)
	add(e.Kind == ViaElement, "%s %v %v", e.via, e.From, e.Orient)
	add(e.isArray(), "%dx%d %v", e.Columns, e.Rows, e.Step)
	add(e.Kind == RectElement, "rect %v %v", e.From, e.To)
	add(e.Kind == PolygonElement, "polygon %v", e.Polygon)
	add(e.Kind == VirtualElement, "virtual %v %v", e.From, e.To)
	return strings.Join(strings.Fields(strings.Join(words, " ")), " ")
}

func lines[T any](list []T) string {
	var b strings.Builder
	for _, item := range list {
		fmt.Fprintln(&b, item)
	}
	return b.String()
}

// describe prints all that a File understands, and nothing of how it is written.
func describe(f *File) string {
	var b strings.Builder
	fmt.Fprintln(&b, f.Version, f.Design, f.Units, f.Die, f.Rows, f.Tracks, f.Styles, f.Rules)
	fmt.Fprintln(&b, f.LayerNames, f.ViaNames, f.MacroNames, f.Fills)
	for _, blockage := range f.Blockages {
		blockage.offset = 0
		fmt.Fprintln(&b, blockage)
	}
	for _, via := range f.Vias {
		fmt.Fprintln(&b, via.ID, via.Shapes, via.Generated)
	}
	for _, c := range f.Components {
		fmt.Fprintln(&b, c.Name, c.Macro, c.Status, c.At, c.Orient)
	}
	for _, pin := range f.Pins {
		fmt.Fprintln(&b, pin.Name, pin.Net, pin.Use, pin.Special)
		for _, port := range pin.Ports {
			fmt.Fprintln(&b, port.Status, port.At, port.Orient, port.Shapes, port.Vias)
		}
	}
	decoder := f.NewDecoder()
	for _, net := range allNets(f) {
		fmt.Fprintln(&b, net.Name, net.Use, net.Rule, net.Wiring)
		for c := range decoder.Connections(net) {
			fmt.Fprintln(&b, c)
		}
		b.WriteString(lines(flatten(f, net)))
	}
	return b.String()
}

func same(t testing.TB, got, want string) {
	t.Helper()
	if got != want {
		t.Fatalf("got:\n%s\nwant:\n%s", got, want)
	}
}
