package split

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/lef"
)

func link(t *testing.T, lefText, defText string) *design.Design {
	t.Helper()
	library, err := lef.Parse("in.lef", []byte(lefText))
	if err != nil {
		t.Fatalf("%v\n%s", err, lefText)
	}
	file, err := def.Parse("in.def", []byte(defText))
	if err != nil {
		t.Fatalf("%v\n%s", err, defText)
	}
	return lo.Must(design.New(file, library))
}

// divide splits the tour, after some replacements in its DEF, and returns the input and the files by name.
func divide(t *testing.T, mirror geom.Orient, threads int, replacements ...string) (*design.Design, map[string]string, error) {
	t.Helper()
	lefText := lo.Must(os.ReadFile("testdata/stack.lef"))
	d := link(t, string(lefText), strings.NewReplacer(replacements...).Replace(string(lo.Must(os.ReadFile("testdata/stack.def")))))
	plan, err := New(t.Context(), d, []Source{{"in.lef", lefText, d.LEF}}, Options{Layer: "HB", Mirror: mirror, Threads: threads})
	if err != nil {
		return nil, nil, err
	}
	files := map[string]string{}
	for _, file := range plan.Files(t.Context()) {
		var text bytes.Buffer
		if err := file.Write(&text); err != nil {
			return nil, nil, err
		}
		files[file.Name] = text.String()
	}
	return d, files, nil
}

// shapesOf lists each shape of a design once, with its net, as it lies after a transform.
func shapesOf(t *testing.T, d *design.Design, place design.Transform, wanted func(layer string) bool) (lines []string) {
	t.Helper()
	x := lo.Must(design.NewIndex(t.Context(), d, 1))
	x.NewWalker().Walk(design.Filter{}, func(o *design.Object) {
		net := "-"
		if o.Net != design.NoNet {
			net = x.Nets[o.Net].Name
		}
		for _, s := range o.Shapes {
			placed := s.Place(place.Orient, place.Offset)
			corners := lo.Map(placed.Poly, func(p geom.Point, _ int) string { return fmt.Sprint(p) })
			if slices.Sort(corners); wanted(d.Layers[s.Layer].Name) {
				lines = append(lines, fmt.Sprintln(d.Layers[s.Layer].Name, net, placed.Box, corners))
			}
		}
	})
	slices.Sort(lines)
	return slices.Compact(lines)
}

func TestEachDieHasExactlyItsShapes(t *testing.T) {
	mirrors := map[geom.Orient]geom.Point{geom.N: {}, geom.FN: {X: 29000}, geom.FS: {Y: 26000}}
	for orient, offset := range mirrors {
		whole, files, err := divide(t, orient, 1)
		if err != nil {
			t.Fatal(err)
		}
		for die, layers := range map[string]string{"lower": "NP M1 V1 M2 V2 M3 HB", "upper": "NP_T T1 W1 T2 W2 T3 HB"} {
			part := link(t, files[die+".lef"], files[die+".def"])
			if got := strings.Join(lo.Map(part.Layers, func(l *design.Layer, _ int) string { return l.Name }), " "); got != layers {
				t.Errorf("%s has the layers %s, want %s", die, got, layers)
			}
			if len(part.Warnings) > 0 {
				t.Errorf("%s: %q", die, part.Warnings)
			}
			back := lo.Ternary(die == "upper", design.Transform{Orient: orient, Offset: offset}, design.Transform{})
			isOwn := func(layer string) bool { return slices.Contains(strings.Fields(layers), layer) }
			lost, extra := lo.Difference(shapesOf(t, whole, design.Transform{}, isOwn), shapesOf(t, part, back, isOwn))
			if len(lost)+len(extra) > 0 {
				t.Errorf("%s, mirror %v: lost\n%sand gained\n%s%s", die, orient, lost, extra, files[die+".def"])
			}
		}
		if _, again, _ := divide(t, orient, 3); fmt.Sprint(again) != fmt.Sprint(files) {
			t.Error("the threads show")
		}
		if names := lo.Keys(files); !lo.ElementsMatch(names, FileNames) {
			t.Errorf("the files are %v", names)
		}
	}
}

func TestWhatHasNoShapesGoesToItsDie(t *testing.T) {
	_, files, err := divide(t, geom.FN, 1)
	if err != nil {
		t.Fatal(err)
	}
	for name, texts := range map[string][]string{
		"lower.def": {
			"DESIGN tour_lower ;", "ROW r1 low 0 4000 N", "!ROW r2", "TRACKS X 200 DO 50 STEP 400 LAYER M2 ;", "!T3", "!u1", "!SCANCHAINS 1",
			"- some l1 u* + REGION corner ;", "- fat + LAYER M3 WIDTH 400 + VIA V23 ;", "# out and back", "- empty ;",
			"- bond_a_2 + NET a + DIRECTION INOUT", "( PIN bond_a_2 ) ( bump_a_2 PAD )",
		},
		"upper.def": {
			"DIEAREA ( 30000 2000 ) ( -1000 2000 )", "ROW r2 high 22400 6000 S DO 10", "TRACKS X 9200 DO 50 STEP 400 LAYER T1 ;", "!TRACKS Y",
			"TRACKS X 26600 DO 3 STEP 1200 MASK 2 SAMEMASK LAYER T3 ;", "TRACKS X 27000 DO 2 STEP 1200 MASK 1 SAMEMASK LAYER T3 ;",
			"LAYERS T2 W2 T3", "- corner ( 29000 2000 ) ( 24000 8000 )", "# kept with its cell\n- u1 UP", "- gap GAP", "- bare + NET up ;",
			"MASK 210 W32", `note "a ; b"`, "- PLACEMENT + COMPONENT u1", "!COMPONENT l1", "- chain ", "- low + LAYER T1 WIDTH 200 ;", "VIRTUAL ( 19500 8000 )",
		},
		"lower.lef": {"SPACING 0.3 LAYER V2", "MAXVIASTACK 3 RANGE M2 M3", "!SITE high", "!MACRO GAP", "!MACRO BOTH", "!VIARULE", "!VIA BOND"},
		"upper.lef": {
			"ENCLOSURE BELOW 0.01 0.02", `"ENCLOSURE ABOVE 0.03`, "SPACING 0.15 LAYER W1 ;\nEND W2", "!LAYER W2 ;\n  PROPERTY", "!V2",
			"MAXVIASTACK 3 RANGE T2 T3", "MACRO BOND_upper\n  CLASS COVER BUMP ;", "USEVIA W32",
		},
		"stack.3dbv": {"design_area: [31, 24]", "offset: [-1, 0]"},
		"stack.3dbx": {"orient: MZ_MY"},
		"stack.v":    {"input bond_a;", "wire bond_back_0;"},
		"upper.bmap": {"bump_a_2 BOND_upper 28 4.4 bond_a_2 a\n"},
	} {
		for _, text := range texts {
			if text, absent := strings.CutPrefix(text, "!"); strings.Contains(files[name], text) == absent {
				t.Errorf("%s: the presence of %q is %v\n%s", name, text, absent, files[name])
			}
		}
	}
}

func TestWhatBelongsToNeitherDieIsNamed(t *testing.T) {
	for _, c := range [][3]string{
		{"gap GAP", "gap BOTH", "component gap belongs to neither die"},
		{"gap GAP", "gap GHOST", "macro GHOST"},
		{"DLOW ;", "NOVIA ;", "via NOVIA"},
		{"LAYER M2 + SPACING", "LAYER M9 + SPACING", "layer M9"},
		{"- empty ;", "- empty ( l1 A ) ( u2 A ) ;", "net empty: on both dies, but with no via on HB"},
		{"- empty ;", "- empty ( nobody A ) ;", "nobody"},
		{"+ VIA W21 ( 100 100 )", "+ VIA BOND ( 100 100 )", "pin twice belongs to neither die"},
		{"+ STOP u2 A", "+ STOP l1 A", "in.def:82: scan chain chain belongs to neither die"},
		{"GROUPS 1 ;", "VENDOR stuff ;\nGROUPS 1 ;", "in.def:84: VENDOR belongs to neither die"},
		{"- corner ( 0 2000 ) ( 5000 8000 )", "- corner 0 2000 5000 8000", "in.def:23: these points lack their brackets"},
	} {
		if _, _, err := divide(t, geom.FN, 1, c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: got %v, want %s", c[1], err, c[2])
		}
	}
}
