package legalize

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/tools/synth"
)

var benchPoints = flag.Int("points", 100_000, "the number of points in benchmarks")

func synthetic(family string, n int) Problem {
	in := synth.Make(family, n, 1)
	pitch := geom.Point{X: synth.Pitch, Y: synth.Pitch}
	return Problem{Points: in.Points, Lattice: Lattice{Pitch: pitch}, Window: &in.Window, Forbidden: in.Forbidden}
}

// variants change a synthetic instance, whatever its size.
var variants = []struct {
	name  string
	apply feature
}{
	{"plain", func(dice, *Problem, *Options) {}},
	{"unbounded", func(_ dice, p *Problem, _ *Options) { p.Window = nil }},
	{"l2", func(_ dice, _ *Problem, o *Options) { o.Norm = 2 }},
	{"l3", func(_ dice, _ *Problem, o *Options) { o.Norm = 3 }},
	{"inf", features["inf"]},
	{"stagger", func(_ dice, p *Problem, _ *Options) {
		p.Lattice.Stagger, p.Window.Max.X = true, p.Window.Max.X+synth.Pitch/2
	}},
	{"min", features["min"]},
	{"weights", func(d dice, p *Problem, _ *Options) {
		for range p.Points {
			p.Weights = append(p.Weights, []int64{1, 1, 1, 1, 1, 1, 1, 1, 3, 10}[d.IntN(10)])
		}
	}},
	{"many", func(_ dice, p *Problem, _ *Options) { p.Weights = synth.Instance{Points: p.Points}.ManyWeights(1) }},
	{"slack", func(_ dice, p *Problem, o *Options) {
		in := synth.Instance{Points: p.Points, Window: *p.Window}
		p.Weights, p.Boxes, o.Objective = in.ManyWeights(1), in.Boxes(1), WireLength
	}},
	{"mates", func(d dice, p *Problem, _ *Options) {
		for _, at := range p.Points {
			p.Mates = append(p.Mates, at.Add(d.point(2*synth.Pitch)))
		}
	}},
	{"wirelength", func(_ dice, p *Problem, o *Options) {
		p.Boxes, o.Objective = synth.Instance{Points: p.Points, Window: *p.Window}.Boxes(1), WireLength
	}},
	{"listed", scatterSites},
	{"rangetree", func(d dice, p *Problem, o *Options) { scatterSites(d, p, o); o.RangeTree = true }},
}

// scatterSites lists as many random sites as the window has.
func scatterSites(d dice, p *Problem, _ *Options) {
	side := p.Window.Dx()/synth.Pitch + 1
	for range side * side {
		p.Sites = append(p.Sites, p.Window.Center().Add(d.point(p.Window.Dx()/2)))
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, variant := range variants {
		for _, family := range synth.Families {
			b.Run(variant.name+"/"+family.Name, func(b *testing.B) {
				p, o := synthetic(family.Name, *benchPoints), Options{}
				variant.apply(dice{rand.New(rand.NewPCG(1, 1))}, &p, &o)
				benchmark(b, p, o)
			})
		}
	}
}

func benchmark(b *testing.B, p Problem, o Options) {
	b.Helper()
	for b.Loop() {
		result, err := Solve(b.Context(), p, o)
		if err != nil || !result.Optimal && result.Real == nil && o.Norm != NormInf {
			b.Fatalf("not solved: %v", err)
		}
		b.ReportMetric(float64(result.Candidates)/float64(len(p.Points)), "candidates/point")
		b.ReportMetric(float64(result.Longest)/synth.Pitch, "longest")
	}
}

func BenchmarkEmptyDie(b *testing.B) { benchmark(b, spread(*benchPoints, 0.00001), Options{}) }

// BenchmarkCandidates only prunes, on uniform points at several densities.
func BenchmarkCandidates(b *testing.B) {
	for rule, name := range []string{Auto: "auto", Iterated: "iterated", Warmup: "warmup"} {
		for _, fill := range []float64{0.00001, 0.001, 0.004, 0.03} {
			b.Run(fmt.Sprint(name, "/", fill), func(b *testing.B) {
				t, _ := newTask(spread(*benchPoints, fill), Options{Candidates: Rule(rule)})
				for b.Loop() {
					plan, err := newPlan(b.Context(), t)
					if err != nil {
						b.Fatal(err)
					}
					b.ReportMetric(float64(plan.candidates())/float64(*benchPoints), "candidates/point")
				}
			})
		}
	}
}

// spread returns uniform points, with the given number of them per site.
func spread(n int, fill float64) Problem {
	d, half := dice{rand.New(rand.NewPCG(1, 2))}, int64(math.Sqrt(float64(n)/fill))*synth.Pitch/2
	p := Problem{Lattice: Lattice{Pitch: geom.Point{X: synth.Pitch, Y: synth.Pitch}}, Window: new(geom.Rect{}.Grow(half))}
	for range n {
		p.Points = append(p.Points, d.point(half))
	}
	return p
}
