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

// Families lists the six typical layouts, then the degenerate ones.
var Families = []Family{
	{"sparse", 0.1, uniform},
	{"half", 0.5, uniform},
	{"dense", 0.9, uniform},
	{"macros", 0.5, macros},
	{"hotspots", 0.3, hotspots},
	{"pile", 0.25, func(m *maker) { m.bell(m.n, m.span/2, m.span/2, 4) }},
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
