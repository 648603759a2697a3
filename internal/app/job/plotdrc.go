package job

import (
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/plot"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/wire"
)

// These keep the picture of a full chip small enough to open.
const (
	mostNetsPlotted   = 10_000
	mostPlacesPlotted = 2_000
)

// plotOfDRC returns the scene of what drc reports. All is what it found before --since left some out.
func (j *job) plotOfDRC(found, all findings, r *report.DRC) *plot.Scene {
	x := found.index
	die := plot.Die{Name: r.Design, Outline: x.DEF.Die, Markers: plotMarkers(r.Markers), AllNets: netNames(x)}
	addRatios(die.Markers, r.Antennas)
	for _, o := range found.open {
		die.Left = append(die.Left, plot.LeftNet{Net: netName(x, o.Net), Cause: "open", Layer: layerName(x.Design, o.Layer), At: o.At})
	}
	notes := slices.Concat(netNotes(r.UncheckedNets, "is not checked, for want of a LEF"), ruleNotes(r.Unchecked))
	scene := &plot.Scene{
		Title: r.Design, Scale: decimal.Scale(r.DBUPerMicron), Unit: "µm",
		Verdict: plot.Verdict{Clean: r.Faults().Clean(), Text: r.Faults().String(), Notes: notes},
	}
	if r.Since != "" {
		markers, open := len(all.markers)-(len(r.Markers)-len(r.Antennas)), len(all.open)-len(found.open)
		scene.LeftOut = append(scene.LeftOut, fmt.Sprintf("%s and %s that %s has too", report.Count(markers, "violation"), report.Count(open, "open net"), r.Since))
		if j.Timing.Antennas {
			scene.LeftOut = append(scene.LeftOut, "any antenna violations that "+r.Since+" has too")
		}
	}
	regions, leftOut := regionsToPlot(x, die)
	die.Layers = plotLayers(x, &wire.Result{Kept: wiringIn(x, regions)})
	scene.Dies, scene.LeftOut = []plot.Die{die}, append(scene.LeftOut, leftOut...)
	j.annotate(scene, r, []string{x.DEF.Path})
	return scene
}

// regionsToPlot returns where to draw wiring, and words what that leaves out. A nil region is the whole design.
func regionsToPlot(x *design.Index, die plot.Die) (regions []*geom.Rect, leftOut []string) {
	if len(x.Nets) <= mostNetsPlotted {
		return []*geom.Rect{nil}, nil
	}
	for _, open := range die.Left {
		regions = append(regions, new(geom.Rect{Min: open.At, Max: open.At}.Grow(x.DBU)))
	}
	for _, m := range die.Markers {
		regions = append(regions, new(m.Box.Grow(x.DBU)))
	}
	near := "a problem"
	if len(regions) > mostPlacesPlotted {
		regions, near = regions[:mostPlacesPlotted], fmt.Sprintf("the first %d problems", mostPlacesPlotted)
	}
	return regions, []string{fmt.Sprintf("the drawing of all wiring but that within 1 µm of %s, since the design has more than %d nets", near, mostNetsPlotted)}
}

func wiringIn(x *design.Index, regions []*geom.Rect) (wires []wire.Wire) {
	walker := x.NewWalker()
	for _, region := range regions {
		walker.WalkWiring(design.Filter{Region: region}, nil, func(o *design.Object) {
			for _, shape := range o.Shapes {
				shape.Poly = slices.Clone(shape.Poly) // the walker uses its memory again
				wires = append(wires, wire.Wire{Shape: shape, Net: o.Net})
			}
		})
	}
	type identity struct {
		net, layer int
		box        geom.Rect
	}
	return lo.UniqBy(wires, func(w wire.Wire) identity { return identity{w.Net, w.Layer, w.Box} })
}
