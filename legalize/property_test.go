package legalize

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
)

var rounds = flag.Int("rounds", 1, "multiplies the number of random instances")

// A dice draws small instances that are full of ties and edge cases.
type dice struct{ *rand.Rand }

func (d dice) between(low, high int64) int64 { return low + d.Int64N(high-low+1) }
func (d dice) oneIn(n int) bool              { return d.IntN(n) == 0 }

func (d dice) point(reach int64) geom.Point {
	return geom.Point{X: d.between(-reach, reach), Y: d.between(-reach, reach)}
}

func (d dice) rect(reach, size int64) geom.Rect {
	corner := d.point(reach)
	return geom.Rect{Min: corner, Max: corner.Add(geom.Point{X: d.between(0, size), Y: d.between(0, size)})}
}

func (d dice) problem() Problem {
	unit := []int64{1, 1, 2, 3, 10}[d.IntN(5)]
	p := Problem{Lattice: Lattice{Origin: d.point(20), Pitch: geom.Point{X: unit, Y: unit}}}
	if d.oneIn(3) {
		p.Lattice.Pitch = geom.Point{X: unit * d.between(1, 3), Y: unit*d.between(1, 3) + d.between(0, 1)}
	}
	reach := unit * d.between(0, 9)
	for range d.between(1, 14) {
		if p.Points = append(p.Points, d.point(reach)); d.oneIn(3) {
			p.Points[len(p.Points)-1] = p.Points[d.IntN(len(p.Points))]
		}
	}
	for range d.between(-2, 4) {
		p.Forbidden = append(p.Forbidden, d.rect(reach+unit, unit*d.between(0, 6)))
	}
	switch window := d.rect(reach+unit, 14*unit); d.IntN(5) {
	case 0, 1:
		p.Window = &window
	case 2: // thin and long
		window.Max = window.Min.Add(geom.Point{X: 90 * unit, Y: p.Lattice.Pitch.Y})
		p.Window = &window
	}
	if p.Window != nil && d.oneIn(3) { // full, or nearly so
		for room := len(allSites(p)) - d.IntN(2); room <= 30 && len(p.Points) < room; {
			p.Points = append(p.Points, d.point(reach))
		}
	}
	return p
}

// crowd returns a problem with several leaves of sites, whose points pile up so
// that they pay many pitches. That takes the engines off their local paths.
func (d dice) crowd() Problem {
	unit := []int64{1, 3, 4}[d.IntN(3)]
	window := geom.Rect{Min: geom.Point{X: -d.between(2, 12) * unit, Y: -12 * unit}, Max: geom.Point{X: 12 * unit, Y: d.between(2, 12) * unit}}
	p := Problem{Lattice: Lattice{Origin: d.point(20), Pitch: geom.Point{X: unit, Y: unit + d.between(0, 1)}}, Window: &window}
	for range d.between(-1, 3) {
		p.Forbidden = append(p.Forbidden, d.rect(8*unit, 6*unit))
	}
	for range d.between(1, 3) {
		centre, reach := d.point(5*unit), d.between(0, 4*unit)
		for range d.between(40, 70) {
			p.Points = append(p.Points, centre.Add(d.point(reach)))
		}
	}
	return p
}

// A feature turns something on in a drawn instance.
type feature func(dice, *Problem, *Options)

var features = map[string]feature{
	"iterated": func(_ dice, _ *Problem, o *Options) { o.Candidates = Iterated },
	"warmup":   func(_ dice, _ *Problem, o *Options) { o.Candidates = Warmup },
	"stagger": func(_ dice, p *Problem, _ *Options) {
		p.Lattice.Stagger, p.Lattice.Pitch.X = true, p.Lattice.Pitch.X+p.Lattice.Pitch.X%2
	},
	"norm": func(d dice, _ *Problem, o *Options) {
		o.Norm, o.Epsilon = []Norm{2, 2, 3, 7}[d.IntN(4)], []float64{0, 0.1, 1e-6}[d.IntN(3)]
	},
	"inf": func(_ dice, _ *Problem, o *Options) { o.Norm = NormInf },
	"weights": func(d dice, p *Problem, _ *Options) {
		for range p.Points {
			p.Weights = append(p.Weights, []int64{1, 1, 2, 3, 1000}[d.IntN(5)])
		}
	},
	"many weights": func(d dice, p *Problem, _ *Options) { // more than the lattice solver takes
		p.Weights = lo.Times(len(p.Points), func(int) int64 { return d.between(1, 9) })
	},
	"mates": func(d dice, p *Problem, _ *Options) {
		apart := p.Lattice.Pitch.X * d.between(0, 4)
		for _, at := range p.Points {
			p.Mates = append(p.Mates, at.Add(d.point(apart)))
		}
	},
	"max-move": func(d dice, p *Problem, o *Options) {
		o.MaxMove = new(d.between(0, (7+int64(len(p.Points))/12)*p.Lattice.Pitch.X))
	},
	"min":        func(_ dice, _ *Problem, o *Options) { o.LeastMaxMove = true },
	"listed":     listSites,
	"wirelength": addBoxes,
	"classes":    addClasses,
	"limits":     addLimits,
}

// order is the one in which features can be turned on.
var order = []string{"iterated", "warmup", "stagger", "norm", "inf", "weights", "many weights", "mates", "max-move", "min", "listed", "wirelength", "classes", "limits"}

// addLimits limits some points, mostly to about their moves in some legal assignment, so that the limits can be met.
func addLimits(d dice, p *Problem, o *Options) {
	other := *p
	other.Weights = lo.Times(len(p.Points), func(int) int64 { return d.between(1, 3) })
	legal, err := Solve(context.Background(), other, Options{})
	share, possible := 1+d.IntN(4), err == nil && !d.oneIn(5)
	limitsOf := func(points, mates []geom.Point) []int64 {
		limits := slices.Repeat([]int64{-1}, len(points))
		for i := range limits {
			switch {
			case !d.oneIn(share):
			case possible:
				if d.oneIn(3) {
					points[i] = legal.Sites[i]
				}
				_, longer := move(Problem{Points: points, Mates: mates}, o.Norm, i, legal.Sites[i])
				limits[i] = int64(math.Ceil(longer)) + d.between(0, 1)*d.between(0, 2*p.Lattice.Pitch.X)
			default:
				limits[i] = d.between(0, 1) * d.between(0, 9*p.Lattice.Pitch.X)
			}
		}
		return limits
	}
	if p.Mates != nil && d.oneIn(2) {
		p.Limits, p.MateLimits = limitsOf(p.Points, nil), limitsOf(p.Mates, nil)
	} else {
		p.Limits = limitsOf(p.Points, p.Mates)
	}
}

// addBoxes gives each point up to three boxes, some shared and some of no size.
func addBoxes(d dice, p *Problem, o *Options) {
	unit := p.Lattice.Pitch.X
	reach, size := unit*d.between(0, 6), unit*d.between(0, 5)
	o.Objective, o.Norm, p.Boxes = WireLength, 1, make([][]geom.Rect, len(p.Points))
	for i := range p.Boxes {
		for range d.between(0, 3) {
			p.Boxes[i] = append(p.Boxes[i], d.rect(reach, size))
		}
		if d.oneIn(4) {
			p.Boxes[i] = p.Boxes[d.IntN(i+1)]
		}
	}
}

// addClasses deals the points to classes that lose some sites and gain others, legal or not.
func addClasses(d dice, p *Problem, _ *Options) {
	unit, common := p.Lattice.Pitch.X, allSites(*p)
	p.Classes = make([]Class, d.between(1, int64(len(p.Points))))
	for k := range p.Classes {
		class := &p.Classes[k]
		for range d.between(-1, 2) {
			class.Forbidden = append(class.Forbidden, d.rect(5*unit, 5*unit))
		}
		if d.oneIn(3) {
			class.Forbidden = p.Classes[d.IntN(k+1)].Forbidden
		}
		for range d.between(-1, 4) {
			site := p.Points[d.IntN(len(p.Points))]
			if len(common) > 0 && d.oneIn(2) {
				site = common[d.IntN(len(common))]
			}
			class.Allowed = append(class.Allowed, site)
		}
		class.OnlyAllowed = len(class.Allowed) > 1 && d.oneIn(4+len(p.Points)/4)
	}
	for range p.Points {
		p.ClassOf = append(p.ClassOf, d.IntN(len(p.Classes)))
	}
}

// listSites lists scattered sites, or most of a lattice.
func listSites(d dice, p *Problem, o *Options) {
	list := []geom.Point{}
	if d.oneIn(3) {
		list = append(list, slices.DeleteFunc(allSites(*p), func(geom.Point) bool { return d.oneIn(4) })...)
	} else {
		for range d.between(0, 80+2*int64(len(p.Points))) {
			list = append(list, d.point(12*p.Lattice.Pitch.X))
		}
	}
	p.Sites, p.Lattice.Stagger, o.Candidates = list, false, Auto
}

func forInstances(t *testing.T, count int, test func(d dice, p Problem) error) {
	t.Helper()
	for seed := range uint64(count * *rounds) {
		d := dice{rand.New(rand.NewPCG(seed, uint64(crc32.ChecksumIEEE([]byte(t.Name())))))}
		if err := test(d, d.problem()); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestPlainMatchesDense(t *testing.T) {
	forInstances(t, 3000, func(_ dice, p Problem) error { return compare(t, p, Options{}) })
}

// matchDense compares small problems and crowds, so many of each, with the named features on.
func matchDense(t *testing.T, small, crowds int, names ...string) {
	t.Helper()
	test := func(d dice, p Problem) error {
		var o Options
		for _, name := range names {
			features[name](d, &p, &o)
		}
		return compare(t, p, o)
	}
	forInstances(t, small, test)
	forInstances(t, crowds, func(d dice, _ Problem) error { return test(d, d.crowd()) })
}

func TestEachFeatureMatchesDense(t *testing.T) {
	for _, name := range order {
		t.Run(name, func(t *testing.T) { matchDense(t, 250, 6, name) })
	}
}

func TestEachPairOfFeaturesMatchesDense(t *testing.T) {
	for k, first := range order {
		for _, second := range order[k+1:] {
			t.Run(first+"+"+second, func(t *testing.T) { matchDense(t, 40, 1, first, second) })
		}
	}
}

func TestFeaturesCombine(t *testing.T) {
	forInstances(t, 1500, func(d dice, p Problem) error {
		var o Options
		for _, name := range order {
			if d.oneIn(3) {
				features[name](d, &p, &o)
			}
		}
		return compare(t, p, o)
	})
}

// These crowds are solved from coarser levels. They are too large for the dense solver, so the proof judges.
func TestFeaturesCombineOnWideCrowds(t *testing.T) {
	forInstances(t, 20, func(d dice, _ Problem) error {
		p, o := d.crowd(), Options{}
		for reach, count := d.between(0, 9*p.Lattice.Pitch.X), d.between(300, 900); count > 0; count-- {
			p.Points = append(p.Points, d.point(reach))
		}
		p.Window = nil
		if d.oneIn(2) {
			p.Window = new(geom.Rect{}.Grow(d.between(24, 32) * p.Lattice.Pitch.X))
		}
		for _, name := range order {
			if d.oneIn(4) {
				features[name](d, &p, &o)
			}
		}
		result, err := Solve(t.Context(), p, o)
		if errors.Is(err, ErrInfeasible) {
			return nil
		}
		if err == nil && result.Real == nil && !result.Optimal {
			return fmt.Errorf("the total %d is not proven by the bound %d under %+v", result.Total, result.LowerBound, o)
		}
		return err
	})
}

func TestRangeTreeMatchesDense(t *testing.T) {
	forInstances(t, 300, func(d dice, p Problem) error {
		o := Options{RangeTree: true}
		listSites(d, &p, &o)
		return compare(t, p, o)
	})
}

// The paper forbids a site by putting a dummy point on it.
func TestForbiddenSitesActAsDummies(t *testing.T) {
	forInstances(t, 300, func(_ dice, p Problem) error {
		result, err := Solve(t.Context(), p, Options{})
		open := p
		open.Forbidden = nil
		for _, r := range p.Forbidden {
			if p.Window != nil {
				r = r.Intersect(*p.Window)
			}
			for _, site := range allSites(Problem{Points: p.Points, Lattice: p.Lattice, Window: &r}) {
				if !slices.Contains(open.Points[len(p.Points):], site) {
					open.Points = append(slices.Clip(open.Points), site)
				}
			}
		}
		dummies, dummyErr := Solve(t.Context(), open, Options{})
		if (err == nil) != (dummyErr == nil) || err == nil && result.Total != dummies.Total {
			return fmt.Errorf("got %+v, %w; with dummies %+v, %w", result, err, dummies, dummyErr)
		}
		return nil
	})
}
