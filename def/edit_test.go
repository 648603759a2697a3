package def

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/geom"
)

func pt(x, y int64) geom.Point { return geom.Point{X: x, Y: y} }

func TestMoveChangesOnlyTheNumbers(t *testing.T) {
	text := strings.Replace(tour, "( 100 -200 )", "(  100.0 # x\n\t-200)", 1)
	f := mustParse(t, text)
	editor := f.NewEditor(nil)
	editor.Move(&f.Pins[1].Ports[1].Placement, pt(-5, 6))
	editor.Move(&f.Components[0].Placement, pt(100, 7))
	editor.Move(&f.Components[2].Placement, pt(9, 9)) // unplaced
	same(t, written(t, editor), strings.NewReplacer("-200)", "7)", "COVER ( 50 60 )", "COVER ( -5 6 )").Replace(text))
}

func TestEditedText(t *testing.T) {
	for _, c := range []struct {
		name, section, before string
		edit                  func(*Editor, *Net)
		after                 string
	}{{
		"a via on its own", "NETS",
		"- n + ROUTED M1 ( 0 0 ) ( 9 * )\n\tnew M1  (  9 0 ) MASK 11 V12 N ;",
		func(e *Editor, n *Net) { e.MoveVia(n, 1, pt(9, 0), pt(20, 0)) },
		"- n + ROUTED M1 ( 0 0 ) ( 9 * )\n\tnew M1  (  20 0 ) MASK 11 V12 N ;",
	}, {
		"a via within a path", "NETS",
		"- n\n   + ROUTED M1 TAPER ( 0 0 5 ) ( 9 * ) V12 V23 # up\n   ( * 7 ) ( 3 * ) ;",
		func(e *Editor, n *Net) { e.MoveVia(n, 2, pt(9, 0), pt(20, 1)) },
		"- n\n   + ROUTED M1 TAPER ( 0 0 5 ) ( 9 0 )\n   NEW M1 TAPER ( 9 0 ) V12\n   NEW M2 ( 20 1 ) V23\n" +
			"   NEW M3 ( 9 0 ) ( 9 7 ) ( 3 7 ) # up\n   ;",
	}, {
		"the first path goes", "NETS",
		"- n\n  + FIXED M1 ( 0 0 ) ( 9 * ) # old\n  NEW M2 ( 1 1 )  ( * 5 ) ;",
		func(e *Editor, n *Net) { e.Remove(n, 0) },
		"- n # old\n  + FIXED M2 ( 1 1 )  ( * 5 ) ;",
	}, {
		"a star that leans on the path before", "NETS",
		"- n + ROUTED M1 ( 0 0 ) ( 9 4 ) NEW M2 ( * * ) V23 ;",
		func(e *Editor, n *Net) { e.Remove(n, 0) },
		"- n + ROUTED M2 ( 9 4 ) V23 ;",
	}, {
		"unroute", "NETS",
		"- n ( u A )\n    + ROUTED M1 ( 0 0 ) V12 ( 9 * ) V23 FS\n    NEW M1 ( 1 1 ) V12\n    + USE CLOCK ;",
		func(e *Editor, n *Net) { e.Unroute(n, 2, 3); e.MoveVia(n, 2, pt(9, 0), pt(8, 8)) },
		"- n ( u A )\n    + USE CLOCK\n    + FIXED M2 ( 8 8 ) V23 FS\n    NEW M1 ( 1 1 ) V12 ;",
	}, {
		"the middle of a wire goes", "NETS",
		"- n\n  + ROUTED M1 ( 0 0 0 ) ( 90 * ) ;",
		func(e *Editor, n *Net) {
			e.Trim(n, 0, pt(0, 0), pt(10, 0))
			e.Trim(n, 0, pt(80, 0), pt(90, 0))
			e.AddWire(n, NewWire{Layer: "M2", From: pt(10, 0), To: pt(80, 0)})
		},
		"- n\n  + ROUTED M1 ( 0 0 0 ) ( 10 0 )\n  NEW M1 ( 80 0 ) ( 90 0 )\n  NEW M2 ( 10 0 ) ( 80 0 ) ;",
	}, {
		"a special corner stays filled", "SPECIALNETS",
		"- n\n  + FIXED M1 20 + SHAPE RING ( 0 0 ) ( 90 * ) ( * 90 ) ;",
		func(e *Editor, n *Net) {
			e.Remove(n, 1)
			e.AddWire(n, NewWire{Layer: "M1", From: pt(90, 0), To: pt(99, 0), Width: 8})
		},
		"- n\n  + FIXED M1 20 + SHAPE RING ( 0 0 ) ( 90 0 10 )\n  + ROUTED M1 8 ( 90 0 4 ) ( 99 0 4 ) ;",
	}, {
		"a reset net", "NETS",
		"- n + ROUTED M1 ( 0 0 ) V12 ;",
		func(e *Editor, n *Net) { e.Unroute(n); e.AddVia(n, "V23", pt(0, 0)); e.Reset(n) },
		"- n + ROUTED M1 ( 0 0 ) V12 ;",
	}} {
		for _, lineEnd := range []string{"\n", "\r\n"} {
			t.Run(c.name, func(t *testing.T) {
				design := func(net string) string { return strings.ReplaceAll(inSection(c.section, net), "\n", lineEnd) }
				f := mustParse(t, design(c.before))
				editor := f.NewEditor(viaMetals)
				c.edit(editor, allNets(f)[0])
				same(t, written(t, editor), design(c.after))
			})
		}
	}
}

func TestImpossibleEdits(t *testing.T) {
	f := mustParse(t, inSection("NETS", "- n + ROUTED M1 ( 0 0 ) odd ( 9 * ) ;"))
	net := &f.Nets[0]
	for want, edit := range map[string]func(*Editor){
		"no such element":          func(e *Editor) { e.Remove(net, 2) },
		"element 1 is not a via":   func(e *Editor) { e.Unroute(net, 1) },
		"element 0 is not a wire":  func(e *Editor) { e.Trim(net, 0, pt(0, 0), pt(1, 0)) },
		"no via at the given":      func(e *Editor) { e.MoveVia(net, 0, pt(1, 1), pt(2, 2)) },
		"its layer is not known":   func(e *Editor) { e.Remove(net, 0) },
		`via "odd" is not defined`: func(e *Editor) { e.AddVia(net, "odd", pt(0, 0)) },
	} {
		editor := f.NewEditor(viaMetals)
		edit(editor)
		if err := editor.Write(io.Discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write(p []byte) (int, error) {
	if len(p) == 0 {
		return 0, nil
	}
	return 0, io.ErrShortWrite
}

func TestWriteReportsFailure(t *testing.T) {
	if err := mustParse(t, tour).NewEditor(nil).Write(fullDisk{}); !errors.Is(err, io.ErrShortWrite) {
		t.Fatalf("got %v", err)
	}
}

// randomNet writes a net that uses the routing grammar in any order, with comments between any two words.
func randomNet(random *rand.Rand, special bool) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	path := func() string {
		text := pick("M1", "M2", "M3") + pick("", "", " TAPER", " TAPERRULE r", " STYLE 1")
		if special {
			text = pick("M1", "M2", "M3") + pick(" 20", " 40 + SHAPE RING", " 20 + STYLE 1")
		}
		text += " ( # # )"
		for range random.IntN(6) {
			text += pick("", "", "", " MASK 1") + pick(" ( * # )", " ( # * )", " ( # * # )", " ( * * )", " ( # # )", " V12", " V23 FW",
				" V12 DO 2 BY 2 STEP # 3", " RECT ( -1 -2 # # )", " VIRTUAL ( # * )")
		}
		return text
	}
	paths := func() string {
		text := pick("ROUTED ", "FIXED ", "COVER ") + path()
		for range random.IntN(3) {
			text += " NEW " + strings.Replace(path(), "( # #", pick("( # #", "( # #", "( * #"), 1)
		}
		return text
	}
	text := "- n ( u A )"
	for range random.IntN(5) {
		other := pick(" + SUBNET s ( v B ) "+paths()+" "+paths()+pick("", " NONDEFAULTRULE q"), " + NONDEFAULTRULE wide")
		if special {
			other = pick("", " + FIXED", " + SHIELD s", " + COVER + SHAPE RING + MASK 2") +
				pick(" + RECT M1 ( # # ) ( # # )", " + POLYGON M2 ( # # ) ( * # ) ( # * )", " + VIA V12 ( # # )", " + VIA V23 S ( # # ) ( * # )")
		}
		text += pick(" + "+paths(), " + "+paths(), other, other, " + USE SIGNAL")
	}
	var b strings.Builder
	for word := range strings.FieldsSeq(text + " ;") {
		b.WriteString(strings.ReplaceAll(word, "#", fmt.Sprint(random.IntN(5)*10)))
		b.WriteString(pick(" ", " ", " ", " ", " ", " ", "\n  ", fmt.Sprintf(" # note%d.\n", b.Len())))
	}
	return b.String()
}

func TestRandomEdits(t *testing.T) {
	for seed := range uint64(3000) {
		random, section := rand.New(rand.NewPCG(seed, 1)), [...]string{"NETS", "SPECIALNETS"}[seed%2]
		checkEdits(t, mustParse(t, inSection(section, randomNet(random, section != "NETS"))), seed)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(tour))
	for seed := range uint64(10) {
		random, section := rand.New(rand.NewPCG(seed, 2)), [...]string{"NETS", "SPECIALNETS"}[seed%2]
		f.Add([]byte(inSection(section, randomNet(random, section != "NETS"))))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		same(t, outcome(data, 16), outcome(data, 1<<30))
		file, err := Parse("x.def", data)
		if err != nil || file.Gzipped {
			return
		}
		same(t, written(t, file.NewEditor(nil)), string(data))
		if len(file.Warnings) == 0 {
			checkEdits(t, file, uint64(len(data)))
		}
	})
}
