package fill

import (
	"cmp"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/lef"
)

const (
	windowPitches = 10   // the side of a window, if the LEF gives none
	maxSteps      = 2048 // of a window across the die
)

// Density is the share of the bond layer that pads and dummies cover, in windows that step across a face.
type Density struct {
	Layer           int
	Window, Step    geom.Point
	Least, Greatest Window
	Limits          lef.Density
}

// A Window is one place of the window.
type Window struct {
	Box     geom.Rect
	Percent float64
}

// Markers returns one for each limit of the LEF that is broken, in the worst window.
func (d *Density) Markers() (markers []drc.Marker) {
	const slack = 1e-9 // for a density that is exactly at its limit
	add := func(rule string, w Window) {
		markers = append(markers, drc.Marker{Rule: rule, Layer: d.Layer, Nets: [2]int32{drc.NoNet, drc.NoNet}, Box: w.Box})
	}
	if d.Least.Percent < d.Limits.Minimum-slack {
		add("MINIMUMDENSITY", d.Least)
	}
	if d.Limits.Maximum > 0 && d.Greatest.Percent > d.Limits.Maximum+slack {
		add("MAXIMUMDENSITY", d.Greatest)
	}
	return markers
}

func (s *surface) density(area geom.Rect) Density {
	x := s.die.Index
	d := Density{Layer: slices.Max(s.layers)}
	if d.Layer < len(x.LEF.Layers) {
		d.Limits = x.LEF.Layers[d.Layer].Density
	}
	if area.Dx() <= 0 || area.Dy() <= 0 {
		return d
	}
	pitch, step := s.face.Lattice.Pitch, d.Limits.Step.DBU(x.DBU)
	if pitch.X == 0 {
		pitch = s.face.LeastPitch()
	}
	d.Window = geom.Point{
		X: min(cmp.Or(d.Limits.Window.X.DBU(x.DBU), windowPitches*pitch.X), area.Dx()),
		Y: min(cmp.Or(d.Limits.Window.Y.DBU(x.DBU), windowPitches*pitch.Y), area.Dy()),
	}
	d.Step = geom.Point{X: max(cmp.Or(step, d.Window.X/2), area.Dx()/maxSteps, 1), Y: max(cmp.Or(step, d.Window.Y/2), area.Dy()/maxSteps, 1)}

	s.earlier = indexOf(s.die.placed) // which now has this face's dummies too
	drawn := lo.FilterMap(s.shapesIn(area, []int{d.Layer}), func(s drc.Shape, _ int) (design.Shape, bool) { return s.Shape, s.Role == drc.Drawn })
	pieces := apart(drawn)
	index := planar.NewIndex(lo.Map(pieces, func(s geom.Shape, _ int) geom.Rect { return s.Box }))
	columns, rows := starts(area.Min.X, area.Max.X-d.Window.X, d.Step.X), starts(area.Min.Y, area.Max.Y-d.Window.Y, d.Step.Y)
	byPercent := func(a, b Window) int { return cmp.Compare(a.Percent, b.Percent) }
	least, greatest := make([]Window, len(rows)), make([]Window, len(rows))
	parallel.Each(s.threads, len(rows), func(row, _ int) {
		windows := lo.Map(columns, func(left int64, _ int) Window {
			box, covered := geom.Rect{Max: d.Window}.Add(geom.Point{X: left, Y: rows[row]}), 0.0
			for i := range index.Touching(box) {
				covered += areaWithin(pieces[i], box)
			}
			return Window{box, 100 * covered / (float64(box.Dx()) * float64(box.Dy()))}
		})
		least[row], greatest[row] = slices.MinFunc(windows, byPercent), slices.MaxFunc(windows, byPercent)
	})
	d.Least, d.Greatest = slices.MinFunc(least, byPercent), slices.MaxFunc(greatest, byPercent)
	return d
}

// starts returns the places from first to last that are a step apart, and last itself.
func starts(first, last, step int64) (places []int64) {
	for at := first; at < last; at += step {
		places = append(places, at)
	}
	return append(places, last)
}

// apart returns pieces that cover what some shapes do, each place once. A slanted
// shape is kept whole, and stands for all that lies within its box.
func apart(shapes []design.Shape) (pieces []geom.Shape) {
	var merger planar.Merger
	var boxes []geom.Rect
	slanted, straight := lo.FilterReject(shapes, func(s design.Shape, _ int) bool { return !planar.Rectilinear(s.Shape) })
	slanted = lo.UniqBy(slanted, func(s design.Shape) geom.Rect { return s.Box })
	index := indexOf(slanted)
	for _, s := range slanted {
		pieces = append(pieces, s.Shape)
	}
	for _, s := range straight {
		isWithin := func(i int) bool { return slanted[i].Box.Union(s.Box) == slanted[i].Box }
		switch {
		case slices.ContainsFunc(slices.Collect(index.Touching(s.Box)), isWithin):
		case s.Poly != nil:
			boxes = merger.AppendSlices(boxes, s.Shape)
		default:
			boxes = append(boxes, s.Box)
		}
	}
	all := planar.NewIndex(boxes)
	for i, box := range boxes {
		rest := []geom.Rect{box}
		for k := range all.Touching(box) {
			if k < i {
				rest = lo.FlatMap(rest, func(r geom.Rect, _ int) []geom.Rect { return outside(r, boxes[k]) })
			}
		}
		for _, r := range rest {
			pieces = append(pieces, geom.Shape{Box: r})
		}
	}
	return pieces
}

// outside returns the parts of r that a hole leaves.
func outside(r, hole geom.Rect) []geom.Rect {
	if !r.Overlaps(hole) {
		return []geom.Rect{r}
	}
	hole = hole.Intersect(r)
	return slices.DeleteFunc([]geom.Rect{
		geom.R(r.Min.X, r.Min.Y, r.Max.X, hole.Min.Y), geom.R(r.Min.X, hole.Max.Y, r.Max.X, r.Max.Y),
		geom.R(r.Min.X, hole.Min.Y, hole.Min.X, hole.Max.Y), geom.R(hole.Max.X, hole.Min.Y, r.Max.X, hole.Max.Y),
	}, func(part geom.Rect) bool { return part.Dx() == 0 || part.Dy() == 0 })
}

// areaWithin returns the area that a shape has in a window which it touches. That of a polygon is
// the sum, with signs, of the areas between each edge and the bottom of the window.
func areaWithin(s geom.Shape, window geom.Rect) float64 {
	if s.Poly == nil {
		shared := s.Box.Intersect(window)
		return float64(shared.Dx()) * float64(shared.Dy())
	}
	height, sum := float64(window.Dy()), 0.0
	// under is the integral of min(max(y, 0), height) from 0 to y.
	under := func(y float64) float64 {
		within := min(max(y, 0), height)
		return within*within/2 + height*max(y-height, 0)
	}
	for i, from := range s.Poly {
		to := s.Poly[(i+1)%len(s.Poly)]
		x0, x1 := window.Clamp(from).X, window.Clamp(to).X
		if x0 == x1 {
			continue
		}
		slope := float64(to.Y-from.Y) / float64(to.X-from.X)
		y0 := float64(from.Y-window.Min.Y) + slope*float64(x0-from.X)
		if slope == 0 {
			sum += float64(x1-x0) * min(max(y0, 0), height)
		} else {
			sum += (under(y0+slope*float64(x1-x0)) - under(y0)) / slope
		}
	}
	return math.Abs(sum)
}
