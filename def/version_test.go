package def

import (
	"io"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/geom"
)

// narrowRule has wires of width 20, and a rule that names only M3.
type narrowRule struct{}

func (narrowRule) ViaMetals(via string) (bottom, top string) { return viaMetals(via) }
func (narrowRule) DefaultWidth(string, bool) int64           { return 20 }
func (narrowRule) RuleOmits(_, layer string) bool            { return layer != "M3" }

func TestWordsFitTheVersionAndTheRule(t *testing.T) {
	patch := func(r geom.Rect) func(*Editor, *Net) { return func(e *Editor, n *Net) { e.AddRect(n, "M1", r) } }
	for _, c := range []struct {
		name, version, section, before string
		edit                           func(*Editor, *Net)
		after                          string
	}{
		{"a patch in 5.8", "5.8", "NETS", "", patch(geom.R(0, 0, 50, 5)), "+ ROUTED M1 ( 0 0 ) RECT ( 0 0 50 5 )"},
		{"a patch as wide as a wire", "5.7", "NETS", "", patch(geom.R(0, 0, 50, 20)), "+ ROUTED M1 ( 0 10 0 ) ( 50 10 0 )"},
		{
			"a thin patch", "5.7", "NETS", "", patch(geom.R(0, 0, 50, 5)),
			"+ ROUTED M1 ( 10 0 0 ) ( 10 5 0 ) NEW M1 ( 30 0 0 ) ( 30 5 0 ) NEW M1 ( 40 0 0 ) ( 40 5 0 )",
		},
		{"a special patch", "5.7", "SPECIALNETS", "", patch(geom.R(0, 0, 50, 6)), "+ ROUTED M1 6 ( 0 3 ) ( 50 3 )"},
		{
			"a patch among shapes", "5.8", "SPECIALNETS", "+ ROUTED M1 6 + SHAPE RING ( 0 0 ) ( 9 0 )", patch(geom.R(0, 0, 50, 6)),
			"+ ROUTED M1 6 + SHAPE RING ( 0 0 ) ( 9 0 ) + ROUTED + SHAPE STRIPE + RECT M1 ( 0 0 ) ( 50 6 )",
		},
		{
			"a wire among shapes", "5.7", "SPECIALNETS", "+ ROUTED M1 6 + SHAPE IOWIRE ( 0 0 ) ( 9 0 )", patch(geom.R(0, 0, 50, 6)),
			"+ ROUTED M1 6 + SHAPE IOWIRE ( 0 0 ) ( 9 0 ) NEW M1 6 + SHAPE IOWIRE ( 0 3 ) ( 50 3 )",
		},
		{
			"special ends in 5.5", "5.5", "SPECIALNETS", "",
			func(e *Editor, n *Net) { e.AddWire(n, NewWire{Layer: "M1", From: pt(0, 90), To: pt(0, 10), Width: 8}) },
			"+ ROUTED M1 8 ( 0 94 ) ( 0 6 )",
		},
		{
			"stated ends, and a slant", "5.8", "NETS", "+ ROUTED M1 ( 0 0 7 ) ( 90 90 )",
			func(e *Editor, n *Net) {
				e.TrimWithEnds(n, 0, pt(0, 0), pt(40, 40), Ends{Unset, 0})
				e.AddWireWithEnds(n, NewWire{Layer: "M2", From: pt(40, 40), To: pt(60, 20)}, Ends{3, Unset})
			},
			"+ ROUTED M1 ( 0 0 7 ) ( 40 40 0 ) NEW M2 ( 40 40 3 ) ( 60 20 )",
		},
		{
			"additions on layers that the rule omits", "5.8", "NETS", "+ NONDEFAULTRULE r",
			func(e *Editor, n *Net) {
				e.AddVia(n, "V23", pt(1, 1))
				e.AddWire(n, NewWire{Layer: "M3", To: pt(9, 0)})
			},
			"+ NONDEFAULTRULE r + ROUTED M2 TAPER ( 1 1 ) V23 NEW M3 ( 0 0 ) ( 9 0 )",
		},
		{
			"a split path", "5.8", "NETS", "+ NONDEFAULTRULE r + ROUTED M2 TAPERRULE q ( 0 0 ) ( 0 5 ) V23 ( 9 * ) V34 ( * 9 )",
			func(e *Editor, n *Net) { e.Remove(n, 3) },
			"+ NONDEFAULTRULE r + ROUTED M2 TAPERRULE q ( 0 0 ) ( 0 5 ) NEW M2 TAPERRULE q ( 0 5 ) V23 " +
				"NEW M3 ( 0 5 ) ( 9 5 ) NEW M4 TAPER ( 9 5 ) ( 9 9 )",
		},
		{
			"firm paths outlast a rip-up", "5.8", "NETS", "+ COVER M1 ( 0 0 ) ( 9 * ) V12 + ROUTED M2 ( 9 0 ) ( * 9 ) V23",
			func(e *Editor, n *Net) { e.RipUp(n, 1, 3); e.MoveVia(n, 1, pt(9, 0), pt(7, 7)) },
			"+ COVER M1 ( 0 0 ) ( 9 0 ) NEW M1 ( 7 7 ) V12 + FIXED M2 ( 9 9 ) V23",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			design := func(wiring string) string {
				return "VERSION " + c.version + " ;\n" + inSection(c.section, "- n "+wiring+" ;")
			}
			f := mustParse(t, design(c.before))
			editor := f.NewEditorFor(narrowRule{}, 1)
			c.edit(editor, allNets(f)[0])
			oneLine := func(text string) string { return strings.Join(strings.Fields(text), " ") }
			same(t, oneLine(written(t, editor)), oneLine(design(c.after)))
		})
	}
}

func TestPatchTooSmallForItsVersion(t *testing.T) {
	f := mustParse(t, "VERSION 5.7 ;\n"+inSection("NETS", "- n ;"))
	editor := f.NewEditorFor(narrowRule{}, 1)
	if editor.CanAddRect(&f.Nets[0], "M1", geom.R(0, 0, 19, 19)) || !editor.CanAddRect(&f.Nets[0], "M1", geom.R(0, 0, 1, 20)) {
		t.Error("a patch needs just one side of a wire's width")
	}
	editor.AddRect(&f.Nets[0], "M1", geom.R(0, 0, 19, 19))
	if err := editor.Write(io.Discard); err == nil || !strings.Contains(err.Error(), "DEF 5.7 has no way") {
		t.Errorf("got %v", err)
	}
}

func TestMovedBlockageIsReadBack(t *testing.T) {
	design := func(shapes string) string {
		return inSection("BLOCKAGES", "- LAYER M1 + COMPONENT u + SPACING 5 "+shapes+" ;\n- PLACEMENT RECT ( 1 1 ) ( 2 2 ) ;")
	}
	f := mustParse(t, design("RECT (0 0) ( 9 9 ) # c\n POLYGON ( 0 0 ) ( 5 * ) ( * 5 )"))
	editor := f.NewEditor(nil)
	editor.MoveBlockage(&f.Blockages[0], pt(100, -1))
	same(t, written(t, editor), design("RECT (100 -1) ( 109 8 ) # c\n POLYGON ( 100 -1 ) ( 105 * ) ( * 4 )"))
	if shapes, err := editor.PreviewBlockage(&f.Blockages[0]); err != nil || shapes[1].Box != geom.R(100, -1, 105, 4) {
		t.Errorf("got %v, %v", shapes, err)
	}
}

func TestMovedPlacementIsReadBack(t *testing.T) {
	f := mustParse(t, tour)
	editor := f.NewEditor(nil)
	editor.Move(&f.Components[0].Placement, pt(-12345, 7))
	if at, err := editor.PreviewPlacement(&f.Components[0].Placement); err != nil || at != pt(-12345, 7) {
		t.Errorf("got %v, %v", at, err)
	}
}
