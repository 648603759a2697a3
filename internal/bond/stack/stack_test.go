package stack

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/legalize"
)

func shift(p geom.Point) []decimal.Number {
	return []decimal.Number{lo.Must(decimal.Parse(fmt.Sprint(p.X))), lo.Must(decimal.Parse(fmt.Sprint(p.Y)))}
}

// drawnFor returns the layout that looks like l once it is turned and shifted.
func (l layout) drawnFor(orient geom.Orient, by geom.Point) layout {
	back := func(p geom.Point) geom.Point {
		for o := range geom.Orient(8) {
			if own := o.Apply(p.Sub(by)); orient.Apply(own).Add(by) == p {
				return own
			}
		}
		panic("no way back")
	}
	box := func(r geom.Rect, _ int) geom.Rect { return geom.Bounds([]geom.Point{back(r.Min), back(r.Max)}) }
	return layout{l.dbu, box(l.die, 0), lo.Map(l.blockages, box), lo.Map(l.pins, func(p pin, _ int) pin { return pin{p.name, p.net, back(p.at)} })}
}

func TestTheTotalIsTheSameHoweverTheDiesAreDrawn(t *testing.T) {
	random, solved := rand.New(rand.NewPCG(3, 3)), 0
	for range 200 {
		c := randomTrial(random, []string{"a", "b", "c"})
		rules := bond.Rules{Pitch: new(xy(8, 3)), Origin: new(xy(2, 1)), Stagger: c.stagger, Region: c.region}
		if c.listed {
			rules = bond.Rules{Map: lo.Map(c.lattice(), func(p geom.Point, _ int) table.Site { return table.Site{At: p} })}
		}
		total := func(places ...Placement) string {
			dies := lo.Map(places, func(p Placement, i int) testDie {
				by := xy(lo.Must(decimal.Scale(1).Units(p.Shift[0])), lo.Must(decimal.Scale(1).Units(p.Shift[1])))
				die := c.dies[i]
				die.dbu = []int64{100, 200}[i]
				return die.drawnFor(p.Orient, by).input("d.def")
			})
			a := assemble(dies...)
			a.Dies[0].Place, a.Dies[1].Place = places[0], places[1]
			s, _ := lo.Must2(Extract(t.Context(), a, Options{Rules: rules, Unit: 1}))
			plan, err := s.Legalize(t.Context(), Goal{})
			if errors.Is(err, legalize.ErrInfeasible) {
				return "no room"
			}
			solved++
			return fmt.Sprint(lo.Must(s.Settle(t.Context(), plan, plan.Sites)).Result.Total, plan.Result.Optimal)
		}
		anyhow := func() Placement {
			return Placement{Orient: geom.Orient(random.IntN(8)), Shift: shift(xy(random.Int64N(99)-50, random.Int64N(99)-50))}
		}
		plain, first, second := Placement{Shift: shift(xy(0, 0))}, anyhow(), anyhow()
		if got, want := total(first, second), total(plain, plain); got != want {
			t.Fatalf("%+v: got %s under %v and %v, want %s", c, got, first, second, want)
		}
	}
	if solved < 200 {
		t.Errorf("only %d runs have a solution", solved)
	}
}

func named(prefix string) bond.Selection {
	return bond.Selection{Components: func(c *def.Component) bool { return strings.HasPrefix(c.Name, prefix) }}
}

// A base has two chiplets side by side, and the right one has a third die on its back. Names give the pairs.
func TestChipletsSideBySideAndADieWithBondsOnBothFaces(t *testing.T) {
	key := func(t *bond.Terminal) string { return t.Name[len(t.Name)-1:] }
	contact := func(die int, prefix string) Contact { return Contact{Die: die, Selection: named(prefix), Key: key} }
	dies := []string{
		cells("l1 SQ 7 6 N", "l2 SQ 8 6 N", "r1 SQ 66 8 N"), cells("f1 SQ 6 6 N", "f2 SQ 26 6 N"),
		cells("f1 SQ 6 6 N", "b1 TSV 9 8 N"), cells("f1 SQ 6 7 N"),
	}
	a := Assembly{Connections: []Connection{
		{Contacts: []Contact{contact(0, "l"), contact(1, "f")}},
		{Contacts: []Contact{contact(0, "r"), contact(2, "f")}},
		{Contacts: []Contact{contact(2, "b"), contact(3, "f")}},
	}}
	for i, sections := range dies {
		a.Dies = append(a.Dies, Input{Design: inputOf(fmt.Sprint(i, ".def"), sections, bond.Selection{}).design, Place: Placement{Shift: shift(xy(int64(i/2*60), 0))}})
	}
	options := Options{Rules: bond.Rules{Pitch: new(xy(20, 20)), Origin: new(xy(10, 10))}, Unit: 1}
	s, _ := lo.Must2(Extract(t.Context(), a, options))
	plan := lo.Must(s.Legalize(t.Context(), Goal{}))
	plan = lo.Must(s.Settle(t.Context(), plan, plan.Sites))
	totals := lo.Map(plan.Assignments, func(a *Assignment, _ int) int64 { return a.Result.Total })
	expect(t, "the plan", fmt.Sprint(plan.Sites, totals, plan.Result.Total, plan.Result.Optimal),
		"[[{1000 1000} {3000 1000} {7000 1000}] [{1000 1000} {3000 1000}] [{1000 1000} {1000 1000}] [{1000 1000}]] [1900 200 200] 2300 true")

	options.Rules = bond.Rules{Anywhere: true}
	s, _ = lo.Must2(Extract(t.Context(), a, options))
	faults := lo.Map(s.CheckInput(), func(v Violation, _ int) string { return fmt.Sprint(v.Interface, v.Die, v.Terminal, " ", v.Fault) })
	if want := []string{"0 0 0 too_close", "0 0 1 too_close", "0 0 0 pair_apart", "0 0 1 pair_apart", "1 0 2 pair_apart", "2 2 1 pair_apart"}; !slices.Equal(faults, want) {
		t.Errorf("without a lattice, got %q", faults)
	}

	a.Connections[1].Contacts[0].Selection = named("")
	if _, _, err := Extract(t.Context(), a, options); !diag.Has(err, "terminal-in-two-interfaces") {
		t.Errorf("got %v", err)
	}
}

func TestTheLargestPitchAgainstTryingEach(t *testing.T) {
	random, found := rand.New(rand.NewPCG(5, 5)), 0
	for round := range 15 {
		var bumps []string
		for i := range 12 + random.IntN(20) {
			bumps = append(bumps, fmt.Sprint("b", i, " SQ 40 40 N"))
		}
		x, y := 1000+100*random.IntN(60), 1000+100*random.IntN(60)
		in := inputOf("t.def", cells(bumps...)+fmt.Sprintf("BLOCKAGES 1 ; - LAYER TOP RECT ( %d 0 ) ( %d 10000 ) RECT ( 0 %d ) ( 10000 %d ) ; END BLOCKAGES", x, x+500, y, y+300), bond.Selection{})
		fits := func(p int64) (*Stack, bool) {
			rules := pitch(p, p)
			rules.Origin, rules.AutoOrigin = lo.Ternary(round%3 == 1, new(xy(700, 500)), nil), round%3 == 2
			s, _, err := Extract(t.Context(), assemble(in), Options{Rules: rules, Unit: 100})
			return s, err == nil && s.CheckRoom(t.Context()) == nil
		}
		s, _ := fits(3200)
		want := int64(3190)
		for ; want > 0; want -= 10 {
			if _, ok := fits(want); ok {
				break
			}
		}
		fit := s.Interfaces[0].LargestPitch(t.Context())
		if fit.Lattice.Pitch.X != want || !fit.Proved {
			t.Fatalf("round %d: got %+v, want %d", round, fit, want)
		}
		found += min(int(want), 1)
	}
	if found < 10 {
		t.Errorf("a pitch fits in only %d rounds", found)
	}
}

func TestAutoTakesAnOriginWithRoom(t *testing.T) {
	// The bumps share a lattice, but the die has only one of its sites.
	bumps := cells("a SQ 46 46 N", "b SQ 46 46 N", "c SQ 46 46 N", "d SQ 46 46 N")
	auto := bond.Rules{Pitch: new(xy(6000, 6000)), AutoOrigin: true}
	blocked := "BLOCKAGES 1 ; - LAYER TOP RECT ( 1200 0 ) ( 8000 1000 ) RECT ( 2200 0 ) ( 3000 10000 ) ; END BLOCKAGES"
	run(t, []kind{
		{name: "in the die", sections: bumps, rules: auto, want: []string{"{{3600 3600} {6000 6000} false}", "optimal true"}},
		{name: "among obstacles", sections: bumps + blocked, rules: auto, want: []string{"optimal true"}},
	})
	dies := []testDie{inputOf("a.def", bumps, bond.Selection{}), inputOf("b.def", bumps+blocked, bond.Selection{})}
	expect(t, "on two dies", transcript(t, dies, auto, Goal{}), "optimal true")
}

func TestAMapWhoseHeaderFitsBothWays(t *testing.T) {
	rows := func(headed bool, names ...string) []table.Pair {
		return lo.Map(lo.Chunk(names, 2), func(row []string, i int) table.Pair {
			return table.Pair{A: row[0], B: row[1], Line: i + 2, Headed: headed}
		})
	}
	const pins = "p a 2 2, q b 6 6, r c 10 10"
	for name, test := range map[string]struct {
		rows []table.Pair
		want bool
	}{
		"a cycle":            {rows(true, "a", "b", "b", "c", "c", "a"), true},
		"without a header":   {rows(false, "a", "b", "b", "c", "c", "a"), false},
		"the same both ways": {rows(true, "a", "b", "b", "a"), false},
	} {
		warnings := lo.Must(square(pins, pins, test.rows...).stack(t)).Interfaces[0].warnings
		if got := slices.ContainsFunc(warnings, func(m *diag.Message) bool { return m.ID == "map-fits-both-ways" }); got != test.want {
			t.Errorf("%s: got %v", name, warnings)
		}
	}
}

func TestTerminalsThatAllMeetKeepTheirPartners(t *testing.T) {
	// Under these weights it would cost less to trade them.
	s := lo.Must(square("p v 9 10, q v 11 10", "r v 9 10, s v 11 10").stack(t))
	plan := lo.Must(s.Legalize(t.Context(), Goal{Weights: [][]int64{{9, 1}, {1, 9}}}))
	expect(t, "the plan", fmt.Sprint(plan.Assignments[0].Partners, plan.Result.Optimal), "[[0 1] [0 1]] true")
}

func TestBumpsOfTwoConnectionsKeepTheirSpacing(t *testing.T) {
	a := Assembly{
		Dies:        []Input{{Design: inputOf("t.def", cells("l1 SQ 6 6 N", "r1 SQ 15 6 N", "r2 SQ 60 6 N"), bond.Selection{}).design}},
		Connections: []Connection{{Contacts: []Contact{{Selection: named("l")}}}, {Contacts: []Contact{{Selection: named("r")}}}},
	}
	s, _ := lo.Must2(Extract(t.Context(), a, Options{Rules: bond.Rules{Anywhere: true}, Unit: 1}))
	details := lo.Map(s.CheckInput(), func(v Violation, _ int) string { return fmt.Sprint(v.Interface, " ", v.Detail) })
	expect(t, "the violations", fmt.Sprint(details), "[0 is too close to r1 1 is too close to l1]")
}
