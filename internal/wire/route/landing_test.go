package route_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

func countLandings(o outcome) int { return len(slices.Concat(o.Routed.Landings...)) }

// offTheTracks returns the sites of scatter, shifted by one offset.
func offTheTracks(bonds []geom.Point, seed uint64) []geom.Point {
	random := rand.New(rand.NewPCG(seed, 1))
	shift := at(5+5*random.Int64N(39), 5+5*random.Int64N(39))
	return lo.Map(scatter(bonds, seed), func(p geom.Point, _ int) geom.Point { return p.Add(shift) })
}

func TestLatticesOffTheTracksComeOutCleanAndStaySo(t *testing.T) {
	text, bonds := strictDesign(1)
	for seed := range uint64(8) {
		first := trial{lef: strictTech(), def: text, sites: offTheTracks(bonds, seed)}.run(t)
		first.wantClean(t)
		if got := countLandings(first); got != 2*len(bonds) {
			t.Errorf("seed %d: %d landings for %d bonds", seed, got, len(bonds))
		}
		terminals, _ := findTerminals(read(t, first.lef, first.def))
		sites := lo.Map(terminals, func(t scene.Terminal, _ int) geom.Point { return t.From })
		if second := (trial{lef: first.lef, def: first.def, sites: sites}).run(t); second.def != first.def {
			t.Errorf("seed %d: a second run changes the design", seed)
		}
	}
}

func TestLandingGoesWhenItsTerminalMovesOn(t *testing.T) {
	text, bonds := strictDesign(1)
	first := trial{lef: strictTech(), def: text, sites: offTheTracks(bonds, 1)}.run(t)
	back := trial{lef: first.lef, def: first.def, sites: bonds}.run(t)
	back.wantClean(t)
	x := read(t, back.lef, back.def)
	x.NewWalker().WalkWiring(design.Filter{}, nil, func(o *design.Object) {
		if box := o.Shapes[0].Box; min(box.Dx(), box.Dy()) > 100 {
			t.Errorf("a landing is left at %v", box)
		}
	})
}

func TestPadThatStaysGetsItsLanding(t *testing.T) {
	text, bonds := strictDesign(1)
	wide := strings.NewReplacer("HB_1 DEFAULT LAYER M2 ; RECT -.05 -.08 .05 .08", "HB_1 DEFAULT LAYER M2 ; RECT -.15 -.08 .15 .08").Replace(strictTech())
	if faults := faultsOf(t, wide, text, nil); !slices.Contains(faults, "RECTONLY") {
		t.Fatalf("the input has only %v", faults)
	}
	o := trial{lef: wide, def: text, sites: bonds}.run(t)
	o.wantClean(t)
	if got := countLandings(o); got != len(bonds) {
		t.Errorf("%d landings for %d bonds", got, len(bonds))
	}
}

func TestWireUnderAPadThatStaysMovesAside(t *testing.T) {
	l := bonded()
	l.fence(1150, "+ ROUTED")
	l.pins[0] = strings.Replace(l.pins[0], "( 1000 500 )", "( 500 2000 )", 1)
	l.nets[0] = strings.Replace(l.nets[0], "( 1000 500 ) ( * 2000 )", "( 500 2000 ) ( 1000 * )", 1)
	if faults := faultsOf(t, plainTech, l.String(), nil); !slices.Contains(faults, drc.Short) {
		t.Fatalf("the input has only %v", faults)
	}
	move(t, l, at(1000, 2000)).wantClean(t)
}

func TestLandingOverAStrapIsLengthenedUntilAViaFits(t *testing.T) {
	text, sites := strictDesign(1)
	sites[11] = at(16_100, 14_100)
	text = strings.Replace(text, "NETS ", "BLOCKAGES 1 ;\n- LAYER M1 RECT ( 14000 13500 ) ( 20000 14700 ) ;\nEND BLOCKAGES\nNETS ", 1)
	o := trial{lef: strictTech(), def: text, sites: sites}.run(t)
	o.wantClean(t)
	if box := o.Routed.Landings[11][0].Box; box.Dx() != 300 || box.Dy() != 1060 { // centred on a track, and out to the first free one of M1
		t.Errorf("the landing on M2 is %v", box)
	}
}

func TestFaultBetweenWiresAtTheBondIsCured(t *testing.T) {
	l := bonded()
	for i, net := range []string{"b", "c"} {
		x := 1400 + 500*i
		l.pin(net+"1", net, "M2", x, 50)
		l.pin(net+"2", net, "M2", x, 5950)
	}
	l.nets = append(l.nets, "b ( PIN b1 ) ( PIN b2 ) + ROUTED M2 ( 1400 50 ) ( * 5950 )",
		"c ( PIN c1 ) ( PIN c2 ) + ROUTED M2 ( 1900 50 ) ( * 1800 ) ( 1550 * ) ( * 2200 ) ( 1900 * ) ( * 5950 )")
	if faults := faultsOf(t, plainTech, l.String(), nil); !slices.Contains(faults, "SPACING") {
		t.Fatalf("the input has only %v", faults)
	}
	move(t, l, at(600, 2000)).wantClean(t)
}
