package job

import (
	"context"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/plot"
)

// A projection takes the places of one die to where they lie on the first.
type projection func(geom.Point) geom.Point

func projectionOf(st *stack.Stack, die int) projection {
	return func(p geom.Point) geom.Point { return st.Project(die, p) }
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

// stackScene returns what the pictures of legalize and check both show.
func (j *job) stackScene(ctx context.Context, st *stack.Stack) (*plot.Scene, error) {
	first := st.Dies[0]
	scene := &plot.Scene{
		Scale: first.Scale(), Unit: "µm", Norm: j.Solver.Norm,
		Region: first.Region, Lattice: first.Lattice, Sites: first.Listed,
	}
	for i, d := range st.Dies {
		obstacles, err := d.Obstacles(ctx)
		if err != nil {
			return nil, err
		}
		on := projectionOf(st, i)
		pad := on.rect(d.Pad().Box)
		scene.Dies = append(scene.Dies, plot.Die{
			Name: lo.CoalesceOrEmpty(d.Design.DEF.Design, d.Path()), Outline: new(on.shape(*d.Design.DEF.Die)),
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
		scene.Dies[i].To = projectionOf(st, i).points(made.Sites)
	}
	return scene, nil
}
