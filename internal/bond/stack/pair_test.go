package stack

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/lef"
	"github.com/padsnap/padsnap/legalize"
)

// A layout is a die with square pins of 2 um, whose spacing is 1 um. Its lengths are microns.
type layout struct {
	dbu       int64
	die       geom.Rect
	blockages []geom.Rect
	pins      []pin
}

// A pin is fixed if its name starts with "fix".
type pin struct {
	name, net string
	at        geom.Point
}

func (l layout) input(path string) testDie {
	point := func(p geom.Point) string { return fmt.Sprintf(" ( %d %d )", p.X*l.dbu, p.Y*l.dbu) }
	text := fmt.Sprintf("DESIGN d ; UNITS DISTANCE MICRONS %d ; DIEAREA%s%s ; PINS %d ;", l.dbu, point(l.die.Min), point(l.die.Max), len(l.pins))
	for _, p := range l.pins {
		text += fmt.Sprintf(" - %s + NET %s + LAYER top%s%s + PLACED%s N ;", p.name, p.net, point(xy(-1, -1)), point(xy(1, 1)), point(p.at))
	}
	text += fmt.Sprintf(" END PINS BLOCKAGES %d ;", len(l.blockages))
	for _, b := range l.blockages {
		text += " - LAYER top RECT" + point(b.Min) + point(b.Max) + " ;"
	}
	file := lo.Must(def.Parse(path, []byte(text+" END BLOCKAGES END DESIGN")))
	lib := lo.Must(lef.Parse("tech.lef", []byte("LAYER top TYPE ROUTING ; SPACING 1 ; END top")))
	return testDie{lo.Must(design.New(file, lib)), bond.Selection{PinLayer: "top", Fixed: []string{"fix*"}}}
}

// allows says by the definition, and not through package bond, whether a pad may be at p.
func (l layout) allows(p geom.Point) bool {
	pad := geom.Rect{Min: p, Max: p}.Grow(1)
	return l.die.Union(pad) == l.die && !slices.ContainsFunc(l.blockages, pad.Touches)
}

func xy(x, y int64) geom.Point { return geom.Point{X: x, Y: y} }

// A trial is two dies on a lattice with a pitch of 4 um and a site at (2, 2).
type trial struct {
	dies    [2]layout
	mirror  Mirror
	offset  geom.Point
	stagger bool
	listed  bool
	sites   []geom.Point // if listed; nil for those of the lattice
	region  *geom.Rect
	rows    []table.Pair
}

func (c trial) stack(t *testing.T) (*Stack, error) {
	number := func(n int64) decimal.Number { return lo.Must(decimal.Parse(fmt.Sprint(n))) }
	dbu := c.dies[0].dbu
	rules := bond.Rules{Pitch: new(xy(4*dbu, 4*dbu)), Stagger: c.stagger}
	if rules.Origin = new(xy(2*dbu, 2*dbu)); c.listed {
		rules = bond.Rules{Map: lo.Map(c.lattice(), func(p geom.Point, _ int) table.Site { return table.Site{At: times(p, dbu)} })}
	}
	if c.region != nil {
		rules.Region = &geom.Rect{Min: times(c.region.Min, dbu), Max: times(c.region.Max, dbu)}
	}
	a := assemble(c.dies[0].input("a.def"), c.dies[1].input("b.def"))
	a.Dies[1].Place = Placement{Mirror: c.mirror, Shift: []decimal.Number{number(c.offset.X), number(c.offset.Y)}}
	a.Connections[0].Map = Map{"map.csv", c.rows}
	s, _, err := Extract(t.Context(), a, Options{Rules: rules, Unit: decimal.Scale(dbu), Threads: 2})
	return s, err
}

func (c trial) lattice() (sites []geom.Point) {
	if c.sites != nil {
		return c.sites
	}
	for row := int64(-3); row < 7; row++ {
		for column := int64(-3); column < 7; column++ {
			sites = append(sites, xy(2+4*column+lo.Ternary(c.stagger, 2*(row&1), 0), 2+4*row))
		}
	}
	return lo.Filter(sites, func(p geom.Point, _ int) bool { return c.region == nil || c.region.Contains(p) })
}

// own returns the place on a die that lies at p of the first.
func (c trial) own(side int, p geom.Point) geom.Point {
	if side == 0 {
		return p
	}
	p, die := p.Sub(c.offset), c.dies[1].die
	return xy(lo.Ternary(c.mirror == X, die.Min.X+die.Max.X-p.X, p.X), lo.Ternary(c.mirror == Y, die.Min.Y+die.Max.Y-p.Y, p.Y))
}

const impossible = math.MaxInt64 / 2

// least tries every way to give the nets distinct sites.
func (c trial) least(nets []string, free []geom.Point) int64 {
	if len(nets) == 0 {
		return 0
	}
	best := int64(impossible)
	for i, site := range free {
		cost, legal := int64(0), true
		for side, die := range c.dies {
			if p, ok := lo.Find(die.pins, func(p pin) bool { return p.net == nets[0] }); ok {
				cost, legal = cost+p.at.Dist(c.own(side, site)), legal && die.allows(c.own(side, site))
			}
		}
		if legal {
			best = min(best, cost+c.least(nets[1:], slices.Delete(slices.Clone(free), i, i+1)))
		}
	}
	return best
}

func randomTrial(random *rand.Rand, nets []string) trial {
	point := func(low, high int64) geom.Point { return xy(low+random.Int64N(high-low), low+random.Int64N(high-low)) }
	c := trial{mirror: []Mirror{None, X, Y}[random.IntN(3)], offset: point(-3, 4), stagger: random.IntN(3) == 0, listed: random.IntN(4) == 0}
	if random.IntN(3) == 0 {
		c.region = &geom.Rect{Min: point(-2, 4), Max: point(9, 16)}
	}
	for side := range c.dies {
		corner := point(0, 12)
		c.dies[side] = layout{
			dbu: []int64{100, 800, 1000, 2000}[random.IntN(4)], die: geom.Rect{Min: point(-2, 2), Max: point(10, 16)},
			blockages: []geom.Rect{{Min: corner, Max: corner.Add(point(1, 4))}},
		}
		for _, i := range random.Perm(len(nets)) {
			if !strings.HasPrefix(nets[i], "only") || nets[i] == fmt.Sprint("only", side) {
				c.dies[side].pins = append(c.dies[side].pins, pin{"p_" + nets[i], nets[i], point(-2, 14)})
			}
		}
	}
	return c
}

func TestSolveAgainstEveryAssignment(t *testing.T) {
	random, solved, refused := rand.New(rand.NewPCG(6, 6)), 0, 0
	for range 300 {
		nets := [][]string{{"a"}, {"a", "b", "c", "d"}, {"a", "b", "only0", "only1"}}[random.IntN(3)]
		c := randomTrial(random, nets)
		sites := lo.Filter(c.lattice(), func(p geom.Point, _ int) bool { return c.dies[0].allows(p) || c.dies[1].allows(c.own(1, p)) })
		s, want, loners := lo.Must(c.stack(t)), c.least(nets, sites), slices.Contains(nets, "only0")
		plan, err := s.Legalize(t.Context(), Goal{})
		if errors.Is(err, legalize.ErrInfeasible) && (want == impossible || loners) {
			refused++
			continue
		} else if err != nil {
			t.Fatalf("%+v: %v", c, err)
		}
		solved++
		f, total, want := plan.Result, c.measure(t, s, plan)*int64(s.Scale), want*int64(s.Scale)
		if f.Total != total || f.LowerBound > want || want > total || f.Optimal != (f.LowerBound == total) || !loners && !f.Optimal {
			t.Fatalf("%+v: moved %d with the figures %+v, and the least is %d", c, total, f, want)
		}
		if faults := s.Check(plan.Sites); faults != nil {
			t.Fatalf("%+v: %+v", c, faults)
		}
	}
	if solved < 200 || refused < 5 {
		t.Errorf("%d solved and %d refused: the trials are one-sided", solved, refused)
	}
}

// measure returns the microns moved, once it has seen that each net has a legal site to itself.
func (c trial) measure(t *testing.T, s *Stack, plan *Plan) (total int64) {
	siteOf := map[string]geom.Point{}
	for side, die := range c.dies {
		for i, p := range die.pins {
			site, ok := lo.Find(c.lattice(), func(site geom.Point) bool { return times(c.own(side, site), die.dbu) == plan.Sites[side][i] })
			if !ok || !die.allows(c.own(side, site)) || lo.ValueOr(siteOf, p.net, site) != site {
				t.Fatalf("%+v: %s of %s went to %v", c, p.name, s.Dies[side].Name, plan.Sites[side][i])
			}
			siteOf[p.net], total = site, total+p.at.Dist(c.own(side, site))
		}
	}
	if len(lo.Invert(siteOf)) != len(siteOf) {
		t.Fatalf("%+v: nets share a site: %v", c, siteOf)
	}
	return total
}

// square returns two equal dies. Each pin is written as name, net, x and y.
func square(first, second string, rows ...table.Pair) trial {
	c := trial{rows: rows}
	for side, pins := range []string{first, second} {
		c.dies[side] = layout{dbu: 1000, die: geom.R(0, 0, 20, 20)}
		for text := range strings.SplitSeq(pins, ",") {
			var p pin
			lo.Must(fmt.Sscan(text, &p.name, &p.net, &p.at.X, &p.at.Y))
			c.dies[side].pins = append(c.dies[side].pins, p)
		}
	}
	return c
}

func TestPair(t *testing.T) {
	row := func(line int, a, b string) table.Pair { return table.Pair{A: a, B: b, Line: line} }
	for _, test := range []struct {
		name string
		trial
		want string
	}{
		{"by net, escaped or not", square(`p n\[0\] 0 0, q m 0 0`, "r m 5 5, s n[0] 5 5"), "p=s q=r"},
		{"those that meet, then the last two", square("p n 2 2, q n 6 6", "r n 9 9, s n 2 2"), "p=s q=r"},
		{"unpaired", square("p n 0 0, q x 0 0", "r n 5 5, s y 5 5"),
			"p=r terminals-unpaired die=a.def terminals=terminal q terminals-unpaired die=b.def terminals=terminal s"},
		{"the nearest of several", square("p n 0 0, q n 1 1", "r n 5 5"), "q=r net-has-surplus die=a.def nets=net n"},
		{"nets that differ in their escapes", square(`p n\[0\] 0 0, q n[0] 5 5`, `r n[0] 0 0, s n\[0\] 5 5`), "p=s q=r"},
		{"fixed ones are not ambiguous", square("p n 0 0, fix1 v 1 1, fix2 v 2 2", "r n 5 5, fix3 v 9 9"), "p=r terminals-unpaired die=a.def"},
		{"nothing in common", square("p n 0 0", "r m 5 5"), "no-pairs"},
		{"a map of nets", square("p a 0 0, q b 0 0", "r a 5 5, s b 5 5", row(1, "a", "b"), row(2, "b", "a")), "p=s q=r"},
		{"a terminal wins over its net", square("p a 0 0, q a 0 0", "r b 5 5, s b 5 5", row(1, "a", "b"), row(2, "p", "s")), "p=s q=r"},
		{"a bus in one row", square("p d[0] 0 0, q d[1] 5 5, t v 9 9", "r in<1> 0 0, s in<0> 5 5, u v 9 9", row(1, "d[*]", "in<*>")), "p=s q=r t=u"},
		{"a name wins over a glob", square("p d0 0 0, q d1 5 5", "r e0 0 0, s e1 5 5, u x 9 9", row(1, "d?", "e?"), row(2, "d0", "x")), "p=u q=s"},
		{"a glob leaves the rest to their nets", square("p a 0 0, q v 5 5", "r a_in 0 0, s v 5 5", row(1, "*", "*_in")), "p=r q=s"},
		{"wildcards that differ in number", square("p a 0 0", "r b 5 5", row(4, "a*", "b")), "map.csv:4: a* has 1 wildcard and b has 0"},
		{"a glob that pairs nothing", square("p a1 0 0", "r b2 5 5", row(4, "a*", "b*")), "map.csv:4: the wildcards of a* and b* never"},
		{"a header", square("p a 0 0", "r b 5 5", row(1, "CPU", "RAM"), row(2, "a", "b")), "p=r map-header-skipped first=CPU line=1 path=map.csv second=RAM"},
		{"swapped columns", square("p a 0 0", "r b 5 5", row(1, "b", "a")), "p=r map-swapped"},
		{"an unknown name", square("p a 0 0", "r a 5 5", row(3, "p", "p")), "map.csv:3: b.def has no terminal, or pin or net with a terminal, named p"},
		{"a name twice", square("p a 0 0", "r a 5 5, s b 5 5", row(1, "p", "r"), row(2, "p", "s")), "map.csv:2: p is already paired on line 1"},
		{"a wrong mirror", square("p a 1 1, q b 2 5, r c 4 3", "p a 1 19, q b 2 15, r c 4 14"), "better-mirror better=1 distance=13 mirror=y"},
	} {
		s, err := test.stack(t)
		got := fmt.Sprint(err)
		if err == nil {
			in := s.Interfaces[0]
			got = strings.Join(lo.FilterMap(in.first().Partners, func(b, a int) (string, bool) {
				return in.first().Terminals[a].Name + "=" + lo.NthOrEmpty(in.second().Terminals, b).Name, b != Unpaired
			}), " ") + " " + strings.Trim(fmt.Sprint(in.warnings), "[]")
		}
		if !strings.Contains(got, test.want) {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestSolve(t *testing.T) {
	for _, test := range []struct {
		name string
		trial
		options legalize.Options
		weights [][]int64
		want    string
	}{
		{name: "a terminal goes to its fixed partner, and others keep off it",
			trial: square("p a 18 18, q b 6 6", "r b 7 6, fix a 6 6"), want: "[[{6000 6000} {10000 6000}] [{10000 6000}]] 31000 true"},
		{name: "a fixed partner off the lattice",
			trial: square("p a 18 18", "fix a 7 6"), want: "die=a.def partner=fix terminal=p"},
		{name: "an unpaired terminal keeps off the other die's fixed one",
			trial: square("p a 18 18, q b 2 3", "r a 18 18, fix v 3 2"), want: "[[{18000 18000} {2000 6000}] [{18000 18000}]] 3000 true"},
		{name: "an unpaired terminal gives way, and the bound knows nothing of that",
			trial: square("p a 2 2, q b 2 3", "r a 2 2"), want: "[[{2000 2000} {2000 6000}] [{2000 2000}]] 3000 false"},
		{name: "a pair has the larger weight", weights: [][]int64{{1, 2}, {9, 2}},
			trial: square("p a 3 2, q b 2 2", "r a 3 2, s b 2 2"), want: "[[{2000 2000} {"},
		{name: "totals that overflow only together", weights: [][]int64{{1e15, 1e15, 0, 0}, {1e15, 1e15, 0, 0}},
			trial: square("p a 2 6, q b 10 6, fix1 c 18 2, fix2 d 14 18", "fix3 a 2 2, fix4 b 10 6, r c 18 6, s d 14 14"), want: "past the limit of 2^63"},
		{name: "a limit holds for both moves", options: legalize.Options{MaxMove: new(int64(3000))},
			trial: square("p a 2 2", "r a 10 2"), want: "die=a.def from=(2, 2) least=4 limit=3 names=terminal p sites=0 legal sites"},
		{name: "the least limit", options: legalize.Options{LeastMaxMove: true},
			trial: square("p a 2 2", "r a 10 2"), want: "[[{6000 2000}] [{6000 2000}]] 8000 true"},
		{name: "the least limit needs pairs", options: legalize.Options{LeastMaxMove: true},
			trial: square("p a 2 2", "r a 10 2, s b 0 0"), want: "least-limit-needs-pairs die=b.def terminals=terminal s"},
	} {
		plan, err := lo.Must(test.stack(t)).Legalize(t.Context(), Goal{Options: test.options, Weights: test.weights})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(plan.Assignments[0].sites, plan.Result.Total, plan.Result.Optimal)
		}
		if !strings.Contains(got, test.want) {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestUnpairedTerminalsKeepApartOnListedSites(t *testing.T) {
	// Two sites lie side by side, and each is legal on one die.
	c := square("p a 2 2, q x 10 10", "r a 2 2, s y 11 10")
	c.listed, c.sites = true, []geom.Point{xy(2, 2), xy(10, 10), xy(11, 10), xy(18, 18)}
	c.dies[0].blockages, c.dies[1].blockages = []geom.Rect{geom.R(12, 9, 13, 11)}, []geom.Rect{geom.R(8, 9, 9, 11)}
	s := lo.Must(c.stack(t))
	if plan := lo.Must(s.Legalize(t.Context(), Goal{})); s.Check(plan.Sites) != nil {
		t.Errorf("the sites %v have the faults %+v", plan.Sites, s.Check(plan.Sites))
	}
}

func TestCheck(t *testing.T) {
	s := lo.Must(square(
		"meets a 2 2, apart b 6 2, stray x 18 18, fix1 c 10 10, fix2 vdd 2 18",
		"meets a 2 2, apart b 6 7, other y 18 14, fix3 c 14 10, fix4 vss 3 17, fix5 z 18 18",
	).stack(t))
	got := lo.Map(s.Check(s.Places()), func(v Violation, _ int) string {
		return fmt.Sprint(v.Die, " ", s.Dies[v.Die].Model.AllTerminals[v.Terminal].Name, " ", v.Detail, lo.Ternary(v.Fixed, ", fixed", ""))
	})
	if want := []string{
		"1 apart is off the lattice",
		"0 apart does not meet apart of b.def, which faces (6, 7), 5 um away",
		"0 fix1 does not meet fix3 of b.def, which faces (14, 10), 4 um away, fixed",
		"0 stray faces fix5 of b.def, which is not its partner",
		"0 fix2 faces fix4 of b.def, which is not its partner, fixed",
		"1 fix4 faces fix2 of a.def, which is not its partner, fixed",
		"1 fix5 faces stray of a.def, which is not its partner",
	}; !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}

// pairings calls visit with the pins of the second die renamed for each way to pair those of one net with the first die's.
func pairings(pins []pin, from int, visit func()) {
	if from == len(pins) {
		visit()
	}
	for i := from; i < len(pins); i++ {
		if pins[i].net[0] == pins[from].net[0] {
			pins[i].net, pins[from].net = pins[from].net, pins[i].net
			pairings(pins, from+1, visit)
			pins[i].net, pins[from].net = pins[from].net, pins[i].net
		}
	}
}

func TestTerminalsOfOneNetPairAtTheLeastTotal(t *testing.T) {
	random, solved := rand.New(rand.NewPCG(8, 8)), 0
	for range 60 {
		nets := [][]string{{"v0", "v1", "v2", "s"}, {"v0", "v1", "g0", "g1"}}[random.IntN(2)]
		c, want := randomTrial(random, nets), int64(impossible)
		sites := lo.Filter(c.lattice(), func(p geom.Point, _ int) bool { return c.dies[0].allows(p) && c.dies[1].allows(c.own(1, p)) })
		pairings(c.dies[1].pins, 0, func() { want = min(want, c.least(nets, sites)) })
		for _, die := range c.dies {
			for i := range die.pins {
				die.pins[i].net = die.pins[i].net[:1]
			}
		}
		s := lo.Must(c.stack(t))
		plan, err := s.Legalize(t.Context(), Goal{})
		if errors.Is(err, legalize.ErrInfeasible) && want == impossible {
			continue
		}
		if solved++; err != nil || plan.Result.Total != want*int64(s.Scale) || !plan.Result.Optimal || s.Check(plan.Sites) != nil {
			t.Fatalf("%+v: got %+v and %v, and the least is %d um", c, plan, err, want)
		}
	}
	if solved < 30 {
		t.Errorf("only %d trials have a solution", solved)
	}
}

func TestTheSurplusOfANetIsChosenForTheLeastTotal(t *testing.T) {
	s := lo.Must(square("p v 6 2, q v 12 2", "r v 9 2").stack(t))
	plan := lo.Must(s.Legalize(t.Context(), Goal{}))
	if got := fmt.Sprint(plan.Result.Total, plan.Result.Optimal, plan.Assignments[0].Partners, s.Check(plan.Sites)); got != "3000 true [[-1 0] [1]] []" {
		t.Errorf("got %s", got)
	}
	s = lo.Must(square("p v 5 5, q v 13 13, fix1 v 18 2", "fix2 v 14 14, fix3 v 6 6, r v 17 3").stack(t))
	plan = lo.Must(s.Legalize(t.Context(), Goal{}))
	if got := fmt.Sprint(plan.Assignments[0].sites, plan.Result.Optimal); got != "[[{6000 6000} {14000 14000}] [{18000 2000}]] true" {
		t.Errorf("with fixed terminals, got %s", got)
	}
}
