package wire_test

import (
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// A metal is a shape of a design, and its net if it has one.
type metal struct {
	design.Shape
	net    string
	signal bool // it is wiring from NETS
	rule   *design.Rule
}

func flatten(d *design.Design) (all []metal) {
	file, decoder, everything := d.DEF, d.DEF.NewDecoder(), design.Filter{}
	add := func(shapes []design.Shape, model metal) {
		for _, model.Shape = range shapes {
			all = append(all, model)
		}
	}
	netOf := map[def.Connection]string{}
	for _, n := range slices.Concat(file.Nets, file.SpecialNets) {
		add(d.AppendWiring(nil, decoder, &n, everything), metal{net: n.Name, signal: !n.Special, rule: d.Rule(n.Rule)})
		for c := range decoder.Connections(&n) {
			netOf[c] = lo.Ternary(n.Special && n.Use.Supply(), "", n.Name)
		}
	}
	for _, c := range file.Components {
		master := d.Masters[c.Macro]
		for _, pin := range master.Pins {
			add(pin.Append(nil, master.Transform(c.Placement), everything), metal{net: netOf[def.Connection{Component: c.Name, Pin: pin.Name}]})
		}
		add(master.Obs.Append(nil, master.Transform(c.Placement), everything), metal{})
	}
	for _, pin := range file.Pins {
		for i := range pin.Ports {
			add(d.AppendPort(nil, &pin.Ports[i], everything), metal{net: pin.Net})
		}
	}
	for i := range file.Blockages {
		add(d.AppendBlockage(nil, &file.Blockages[i], everything), metal{})
	}
	return all
}

// audit checks the signal wiring of a whole design, with none of the code of the
// router or the verifier. Listed nets may be open, and their landings too small.
func audit(d *design.Design, listed []string) (faults []string) {
	all := flatten(d)
	fault := func(kind string, m *metal) {
		faults = append(faults, fmt.Sprintf("%s: net %s on %s at %v", kind, m.net, d.Layers[m.Layer].Name, m.Box))
	}
	nets, plates, tooClose := extract(d, all)
	for _, pair := range tooClose {
		if a, b := &all[pair[0]], &all[pair[1]]; (a.signal || b.signal) && plates.Of(pair[0]) != plates.Of(pair[1]) {
			fault(lo.Ternary(planar.Touches(a.Shape.Shape, b.Shape.Shape), "short", "spacing"), a)
		}
	}
	first, islands := map[string]int{}, map[int][]*metal{}
	for i := range all {
		m := &all[i]
		if _, seen := first[m.net]; !seen && m.signal && !slices.Contains(listed, m.net) {
			first[m.net] = i
		}
		if root, ok := first[m.net]; ok {
			if islands[plates.Of(i)] = append(islands[plates.Of(i)], m); nets.Of(i) != nets.Of(root) {
				fault("open", m)
			}
		}
		if b := m.Box; m.signal && b.Min.X%d.Grid|b.Min.Y%d.Grid|b.Max.X%d.Grid|b.Max.Y%d.Grid != 0 {
			fault("grid", m)
		}
	}
	for _, island := range islands {
		if lo.EveryBy(island, func(m *metal) bool { return m.signal }) && areaOf(island) < d.Layers[island[0].Layer].MinArea {
			fault("area", island[0])
		}
	}
	return faults
}

// extract groups the shapes of each net by what touches on any layers and on one, and finds the pairs that are too close.
func extract(d *design.Design, all []metal) (nets, plates planar.Groups, tooClose [][2]int) {
	nets, plates = planar.NewGroups(len(all)), planar.NewGroups(len(all))
	const reach = 500 // half the greatest spacing in any test
	planar.Pairs(lo.Map(all, func(m metal, _ int) geom.Rect { return m.Box.Grow(reach) }), func(i, j int) {
		a, b := &all[i], &all[j]
		if a.net == b.net && max(a.Layer-b.Layer, b.Layer-a.Layer) <= 1 && planar.Touches(a.Shape.Shape, b.Shape.Shape) {
			if nets.Join(i, j); a.Layer == b.Layer {
				plates.Join(i, j)
			}
		}
		if a.Layer != b.Layer {
			return
		}
		dx, dy := planar.Gaps(a.Box, b.Box)
		spacing := d.Layers[a.Layer].Spacing(min(a.Box.Dx(), a.Box.Dy()), min(b.Box.Dx(), b.Box.Dy()), -min(dx, dy))
		if a.net != b.net {
			spacing = max(spacing, d.WireRule(a.rule, a.Layer).Spacing, d.WireRule(b.rule, a.Layer).Spacing)
		}
		if planar.Closer(a.Shape.Shape, b.Shape.Shape, spacing) {
			tooClose = append(tooClose, [2]int{i, j})
		}
	})
	return nets, plates, tooClose
}

func areaOf(island []*metal) (area int64) {
	var xs, ys []int64
	for _, m := range island {
		xs, ys = append(xs, m.Box.Min.X, m.Box.Max.X), append(ys, m.Box.Min.Y, m.Box.Max.Y)
	}
	slices.Sort(xs)
	slices.Sort(ys)
	for i := 1; i < len(xs); i++ {
		for j := 1; j < len(ys); j++ {
			cell := geom.R(xs[i-1], ys[j-1], xs[i], ys[j])
			if slices.ContainsFunc(island, func(m *metal) bool { return m.Box.Overlaps(cell) }) {
				area += cell.Dx() * cell.Dy()
			}
		}
	}
	return area
}
