// Package synth makes seeded instances of the matching problem for
// benchmarks and tests, from light local crowding to one wide pile, and the
// degenerate layouts that are easy to forget.
package synth

import (
	"math"
	"math/rand/v2"

	"github.com/padsnap/padsnap/geom"
)

// Pitch is the distance between sites, of which one lies at the origin.
const Pitch = 2000

// An Instance is a set of points over a square window of sites.
type Instance struct {
	Points    []geom.Point
	Window    geom.Rect
	Forbidden []geom.Rect
}

// A Family is one way to lay out points.
type Family struct {
	Name   string
	fill   float64 // points per site of the window
	layout func(m *maker)
}

// Families lists the seven typical layouts, then the degenerate ones.
var Families = []Family{
	{"sparse", 0.1, uniform},
	{"half", 0.5, uniform},
	{"dense", 0.9, uniform},
	{"macros", 0.5, macros},
	{"hotspots", 0.3, hotspots},
	{"pile", 0.25, func(m *maker) { m.bell(m.n, m.span/2, m.span/2, 4) }},
	{"clustered", 0.8, clustered},
	{"point", 0.25, func(m *maker) { m.box(m.n, m.span/2+0.3, m.span/2+0.1, 0, 0) }},
	{"speck", 0.25, func(m *maker) { m.box(m.n, m.span/2, m.span/2, 1.5, 1.5) }},
	{"line", 0.25, func(m *maker) { m.box(m.n, 0, m.span/2+0.3, m.span, 0) }},
	{"corner", 0.25, func(m *maker) { m.box(m.n, 0, 0, m.span/10, m.span/10) }},
	{"outside", 0.5, func(m *maker) { m.box(m.n, -m.span, -m.span/4, m.span, 1.5*m.span) }},
	{"full", 1, func(m *maker) { side := int(m.span) + 1; m.box(side*side, 0, 0, m.span, m.span) }},
}

// Make returns n points of the named family. A full window rounds n up to a
// square. It panics on an unknown name.
func Make(name string, n int, seed uint64) Instance {
	for _, family := range Families {
		if family.Name == name {
			span := math.Ceil(math.Sqrt(float64(n)/family.fill)) - 1
			m := maker{rng: rand.New(rand.NewPCG(seed, 0)), n: n, span: span}
			m.Window.Max = at(span, span)
			family.layout(&m)
			return m.Instance
		}
	}
	panic("synth: no family " + name)
}

// A maker measures in pitches.
type maker struct {
	Instance
	rng  *rand.Rand
	n    int
	span float64
}

func at(x, y float64) geom.Point {
	return geom.Point{X: int64(math.Round(x * Pitch)), Y: int64(math.Round(y * Pitch))}
}

func (m *maker) box(count int, x, y, width, height float64) {
	for range count {
		m.Points = append(m.Points, at(x+m.rng.Float64()*width, y+m.rng.Float64()*height))
	}
}

// bell adds a normal cloud with peak points per site at its centre.
func (m *maker) bell(count int, x, y, peak float64) {
	sigma := math.Sqrt(float64(count) / (2 * math.Pi * peak))
	for range count {
		m.Points = append(m.Points, at(x+m.rng.NormFloat64()*sigma, y+m.rng.NormFloat64()*sigma))
	}
}

func uniform(m *maker) { m.box(m.n-len(m.Points), 0, 0, m.span, m.span) }

// macros forbids 16 squares of a hundredth of the window each.
func macros(m *maker) {
	uniform(m)
	side := m.span / 10
	for range 16 {
		x, y := m.rng.Float64()*9*side, m.rng.Float64()*9*side
		m.Forbidden = append(m.Forbidden, geom.Rect{Min: at(x, y), Max: at(x+side, y+side)})
	}
}

// hotspots puts half of the points into buses of 500.
func hotspots(m *maker) {
	for left := m.n / 2; left > 0; left -= 500 {
		m.bell(min(left, 500), m.rng.Float64()*m.span, m.rng.Float64()*m.span, 3)
	}
	uniform(m)
}

// clustered is like a placement: a fifth of the points lie anywhere, and the
// others in modules of any size up to a tenth of all, with 1 to 4 per site at their centres.
func clustered(m *maker) {
	for left := m.n - m.n/5; left > 0; {
		count := min(left, int(math.Pow(float64(m.n)/10+1, 0.5+m.rng.Float64()/2)))
		m.bell(count, (0.1+0.8*m.rng.Float64())*m.span, (0.1+0.8*m.rng.Float64())*m.span, 1+3*m.rng.Float64())
		left -= count
	}
	uniform(m)
	for i, p := range m.Points {
		m.Points[i] = m.Window.Clamp(p)
	}
}

// Weights returns 3 for a tenth of the points, 10 for another tenth, and otherwise 1.
func (in Instance) Weights(seed uint64) []int64 {
	rng, weights := rand.New(rand.NewPCG(seed, 1)), make([]int64, len(in.Points))
	for i := range weights {
		weights[i] = [...]int64{1, 1, 1, 1, 1, 1, 1, 1, 3, 10}[rng.IntN(10)]
	}
	return weights
}

// ManyWeights returns weights from 10 to 1,000, evenly on a logarithmic scale.
func (in Instance) ManyWeights(seed uint64) []int64 {
	rng, weights := rand.New(rand.NewPCG(seed, 3)), make([]int64, len(in.Points))
	for i := range weights {
		weights[i] = int64(10 * math.Pow(100, rng.Float64()))
	}
	return weights
}

// Boxes returns for each point the boxes of its net on two dies. A net's size is
// from one pitch to half the window, evenly on a logarithmic scale. Each box is
// up to that size, and its centre is up to half of it from the point.
func (in Instance) Boxes(seed uint64) [][]geom.Rect {
	rng, boxes := rand.New(rand.NewPCG(seed, 2)), make([][]geom.Rect, len(in.Points))
	for i, p := range in.Points {
		size := math.Pow(max(float64(in.Window.Dx())/Pitch/2, 1), rng.Float64())
		for range 2 {
			centre := p.Add(at((rng.Float64()-0.5)*size, (rng.Float64()-0.5)*size))
			half := at(rng.Float64()*size/2, rng.Float64()*size/2)
			boxes[i] = append(boxes[i], geom.Rect{Min: in.Window.Clamp(centre.Sub(half)), Max: in.Window.Clamp(centre.Add(half))})
		}
	}
	return boxes
}
