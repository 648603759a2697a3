package stack

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/legalize"
)

// leastWithin is least under limits in microns, by die and pin.
func (c trial) leastWithin(limits [][]int64, nets []string, free []geom.Point) int64 {
	if len(nets) == 0 {
		return 0
	}
	best := int64(impossible)
	for i, site := range free {
		cost, legal := int64(0), true
		for side, die := range c.dies {
			if k := slices.IndexFunc(die.pins, func(p pin) bool { return p.net == nets[0] }); k >= 0 {
				move := die.pins[k].at.Dist(c.own(side, site))
				cost += move
				legal = legal && die.allows(c.own(side, site)) && (limits[side][k] == NoLimit || move <= limits[side][k])
			}
		}
		if legal {
			best = min(best, cost+c.leastWithin(limits, nets[1:], slices.Delete(slices.Clone(free), i, i+1)))
		}
	}
	return best
}

func TestLimitsOfMatedTerminalsAgainstEveryAssignment(t *testing.T) {
	random, binding, refused := rand.New(rand.NewPCG(2, 2)), 0, 0
	for range 300 {
		nets := [][]string{{"a", "b", "c"}, {"a", "b", "only0", "only1"}}[random.IntN(2)]
		c := randomTrial(random, nets)
		s := lo.Must(c.stack(t))
		var microns, units [][]int64
		for side, die := range c.dies {
			microns = append(microns, lo.Times(len(die.pins), func(int) int64 { return lo.Ternary(random.IntN(3) == 0, 5+random.Int64N(8), NoLimit) }))
			units = append(units, lo.Map(microns[side], func(limit int64, _ int) int64 { return max(limit*int64(s.Scale), NoLimit) }))
		}
		sites := lo.Filter(c.lattice(), func(p geom.Point, _ int) bool { return c.dies[0].allows(p) || c.dies[1].allows(c.own(1, p)) })
		want, loners := c.leastWithin(microns, nets, sites), len(nets) > 3
		plan, err := s.Legalize(t.Context(), Goal{Limits: units})
		if errors.Is(err, legalize.ErrInfeasible) && (want == impossible || loners) {
			refused++
			continue
		} else if err != nil {
			t.Fatalf("%+v within %v: %v", c, microns, err)
		}
		total, r := c.measure(t, s, plan), plan.Result
		if total < want || r.LowerBound > want*int64(s.Scale) || r.Optimal && total != want || !loners && !r.Optimal {
			t.Fatalf("%+v within %v: moved %d with the figures %+v, and the least is %d", c, microns, total, r, want)
		}
		for side, die := range c.dies {
			for i, p := range die.pins {
				if limit := microns[side][i]; limit != NoLimit && times(p.at, die.dbu).Dist(plan.Sites[side][i]) > limit*die.dbu {
					t.Fatalf("%+v: %s went beyond its limit of %d", c, p.name, limit)
				}
			}
		}
		if want > c.least(nets, sites) {
			binding++
		}
	}
	if binding < 20 || refused < 20 {
		t.Errorf("the limits bind in %d trials and cannot be met in %d: the trials are one-sided", binding, refused)
	}
}

func TestKeepLegalOnTwoDies(t *testing.T) {
	for name, test := range map[string]struct {
		trial
		want string
	}{
		"a pair that meets keeps its site":    {square("p a 10 10, q b 10 11", "r a 10 10, s b 10 11"), "[[{10 10} {10 14}] [{10 10} {10 14}]] true"},
		"the partner comes":                   {square("p a 17 17", "r a 2 2"), "[[{2 2}] [{2 2}]] true"},
		"the first die wins":                  {square("p a 18 18", "r a 2 2"), "[[{18 18}] [{18 18}]] true"},
		"an unpaired terminal holds its site": {square("p a 10 11", "r a 10 11, s b 10 10"), "[[{10 14}] [{10 14} {10 10}]] true"},
		"the pairs of a net are chosen":       {square("p v 2 2, q v 17 17", "r v 3 3, s v 14 14"), "[[{2 2} {14 14}] [{2 2} {14 14}]] true"},
	} {
		plan, err := lo.Must(test.stack(t)).Legalize(t.Context(), Goal{KeepLegal: true})
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		inMicrons := lo.Map(plan.Sites, func(sites []geom.Point, _ int) []geom.Point {
			return lo.Map(sites, func(p geom.Point, _ int) geom.Point { return divided(p, 1000) })
		})
		got := fmt.Sprint(inMicrons, plan.Result.Optimal)
		if got != test.want {
			t.Errorf("%s: got %s, want %s", name, got, test.want)
		}
	}
}

func TestStrangersThatFaceEachOtherAreNotAlone(t *testing.T) {
	s := lo.Must(square("p a 10 10, q b 10 15", "r a 10 5, s b 10 10").stack(t))
	if plan := lo.Must(s.Legalize(t.Context(), Goal{KeepLegal: true})); plan.Result.Total != 10000 || s.Check(plan.Sites) != nil {
		t.Errorf("got %v", plan.Sites)
	}
}

func TestAnUnpairedTerminalWithALimitComesBeforeThePairs(t *testing.T) {
	s := lo.Must(square("p a 10 10, q b 10 11", "r a 10 10").stack(t))
	plan := lo.Must(s.Legalize(t.Context(), Goal{Limits: [][]int64{{NoLimit, 1000}, {NoLimit}}}))
	if plan.Sites[0][1] != xy(10000, 10000) || s.Check(plan.Sites) != nil {
		t.Errorf("got %v", plan.Sites)
	}
	_, err := s.Legalize(t.Context(), Goal{Limits: [][]int64{{NoLimit, 999}, {NoLimit}}})
	if !diag.Has(err, "beyond-limits") {
		t.Errorf("got %v", err)
	}
	expect(t, "the refusal", fmt.Sprint(err), "q of net b in a.def (0.999 um)")
}

// The router may swap the sites of two terminals only if they have the same positive class.
func TestNoSwapCanBreakALimitOrAnotherObjective(t *testing.T) {
	die := inputOf("t.def", cells("legal SQ 6 6 N", "b SQ 27 7 N", "c SQ 47 7 N", "d SQ 67 7 N"), bond.Selection{})
	s, _ := lo.Must2(Extract(t.Context(), assemble(die), Options{Rules: pitch(2000, 2000), Unit: 100}))
	for name, c := range map[string]struct {
		goal Goal
		want string
	}{
		"plain":                             {Goal{}, "[[1 1 1 1]]"},
		"a limit":                           {Goal{Limits: [][]int64{{NoLimit, 9000, NoLimit, NoLimit}}}, "[[1 0 1 1]]"},
		"keep legal":                        {Goal{KeepLegal: true}, "[[0 1 1 1]]"},
		"weights":                           {Goal{Weights: [][]int64{{1, 1, 2, 2}}}, "[[1 1 2 2]]"},
		"wire length, which slacks use too": {Goal{Options: legalize.Options{Objective: legalize.WireLength}}, "[[0 0 0 0]]"},
	} {
		expect(t, name, fmt.Sprint(lo.Must(s.Legalize(t.Context(), c.goal)).SwapClasses), c.want)
	}
}
