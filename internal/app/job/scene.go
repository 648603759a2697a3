package job

import (
	"context"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/plot"
	"github.com/padsnap/padsnap/internal/wire"
)

// A projection takes the places of one die to where they lie on the first.
type projection func(geom.Point) geom.Point

func projectionOf(st *stack.Stack, die int) projection {
	return func(p geom.Point) geom.Point {
		on, _ := facesOf(st)[0].FromStack(st.Dies[die].Frame.ToStack(p))
		return on
	}
}

func (on projection) points(points []geom.Point) []geom.Point {
	return lo.Map(points, func(p geom.Point, _ int) geom.Point { return on(p) })
}

func (on projection) rect(r geom.Rect) geom.Rect {
	return geom.Bounds([]geom.Point{on(r.Min), on(r.Max)})
}

func (on projection) shape(s geom.Shape) geom.Shape {
	if s.Box = on.rect(s.Box); s.Poly != nil {
		s.Poly = on.points(s.Poly)
	}
	return s
}

func (on projection) markers(markers []report.Marker) []plot.Marker {
	return lo.Map(markers, func(m report.Marker, _ int) plot.Marker {
		return plot.Marker{Rule: m.Rule, Layer: m.Layer, Nets: m.Nets, Box: on.rect(m.Rect())}
	})
}

// layers sorts wiring by layer, and leaves out the layers that have none.
func (on projection) layers(x *design.Index, removed, added, kept []wire.Wire) []plot.Layer {
	layers := lo.Map(x.Layers, func(l *design.Layer, _ int) plot.Layer { return plot.Layer{Name: l.Name} })
	deal := func(wires []wire.Wire, list func(*plot.Layer) *[]plot.Wire) {
		for _, w := range wires {
			to := list(&layers[w.Layer])
			*to = append(*to, plot.Wire{Net: netName(x, w.Net), Shape: on.shape(w.Shape.Shape)})
		}
	}
	deal(removed, func(l *plot.Layer) *[]plot.Wire { return &l.Removed })
	deal(added, func(l *plot.Layer) *[]plot.Wire { return &l.Added })
	deal(kept, func(l *plot.Layer) *[]plot.Wire { return &l.Kept })
	return slices.DeleteFunc(layers, func(l plot.Layer) bool { return len(l.Removed)+len(l.Added)+len(l.Kept) == 0 })
}

// stackScene returns what the pictures of legalize and check both show.
func (j *job) stackScene(ctx context.Context, st *stack.Stack) (*plot.Scene, error) {
	first := facesOf(st)[0]
	scene := &plot.Scene{
		Scale: first.Scale(), Unit: "µm", Norm: j.Solver.Norm,
		Region: first.Region, Lattice: first.Lattice, Sites: first.Listed,
	}
	for i, d := range facesOf(st) {
		obstacles, err := d.Obstacles(ctx)
		if err != nil {
			return nil, err
		}
		on := projectionOf(st, i)
		pad := on.rect(d.Pad().Box)
		scene.Dies = append(scene.Dies, plot.Die{
			Name: lo.CoalesceOrEmpty(d.Design.DEF.Design, d.Die.Name), Outline: new(on.shape(*d.Design.DEF.Die)),
			Obstacles: lo.Map(obstacles, func(s geom.Shape, _ int) geom.Shape { return on.shape(s) }),
			Pad:       geom.Point{X: pad.Dx(), Y: pad.Dy()},
			From:      on.points(bond.Places(d.Terminals)),
			Names:     lo.Map(d.Terminals, func(t bond.Terminal, _ int) string { return t.Name }),
			Nets:      lo.Map(d.Terminals, func(t bond.Terminal, _ int) string { return t.Net }),
			Fixed:     lo.Times(len(d.Terminals), func(k int) bool { return k >= len(d.Movable()) }),
		})
	}
	scene.Title = strings.Join(inUTF8(lo.Map(scene.Dies, func(d plot.Die, _ int) string { return d.Name })), " and ")
	return scene, nil
}

func (j *job) checkScene(ctx context.Context, st *stack.Stack, violations []stack.Violation) (*plot.Scene, error) {
	scene, err := j.stackScene(ctx, st)
	if err != nil {
		return nil, err
	}
	scene.Verdict = plot.Verdict{Clean: true, Text: "no violations"}
	if len(violations) > 0 {
		scene.Verdict = plot.Verdict{Text: report.Count(len(violations), "violation")}
	}
	for _, v := range violations {
		d := &scene.Dies[v.Die]
		d.Violations = append(d.Violations, plot.Violation{Terminal: v.Terminal, Kind: strings.ReplaceAll(string(v.Fault), "_", " "), Detail: v.Detail})
	}
	return scene, nil
}

func (j *job) legalizationScene(ctx context.Context, st *stack.Stack, dies []mended, r *report.Report) (*plot.Scene, error) {
	scene, err := j.stackScene(ctx, st)
	if err != nil {
		return nil, err
	}
	scene.Verdict = plot.Verdict{Clean: r.Clean, Text: r.Faults().String()}
	for i, made := range dies {
		d, on, wiring := &scene.Dies[i], projectionOf(st, i), j.wiringReport(made)
		d.To, d.Markers = on.points(made.Sites), on.markers(wiring.Markers)
		d.Left = lo.Map(wiring.Left, func(n report.LeftNet, _ int) plot.LeftNet {
			return plot.LeftNet{Net: n.Net, Cause: n.Cause, Layer: n.Layer, At: on(geom.Point{X: n.X, Y: n.Y})}
		})
		d.Layers = on.layers(made.index, made.Removed, made.Added, made.Kept)
		for k := range d.Layers {
			d.Layers[k].AboveBond = facesOf(st)[i].Kind == bond.Via && facesOf(st)[i].IsAbove(made.index.Layer(d.Layers[k].Name))
		}
		for _, note := range notes(wiring.AlreadyOpen, wiring.Unchecked) {
			scene.Verdict.Notes = append(scene.Verdict.Notes, namesOf(st).prefix(i, "")+note)
		}
	}
	return scene, nil
}

// notes words the faults that have no place on the map.
func notes(alreadyOpen []string, unchecked []report.UncheckedRule) []string {
	return slices.Concat(
		lo.Map(alreadyOpen, func(net string, _ int) string { return "net " + net + " was open in the input" }),
		lo.Map(lo.PartitionBy(unchecked, func(u report.UncheckedRule) string { return u.Rule }), func(same []report.UncheckedRule, _ int) string {
			return same[0].Rule + " is not checked on " + strings.Join(lo.Map(same, func(u report.UncheckedRule, _ int) string { return u.Layer }), ", ")
		}))
}
