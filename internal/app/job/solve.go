package job

import (
	"context"
	"io"
	"math/big"
	"path/filepath"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/plot"
	"github.com/padsnap/padsnap/internal/text/safefile"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/legalize"
)

// solve is the line without its LEF/DEF stages: tables of exact decimals in, one site for each point out.
func (j *job) solve(ctx context.Context) (product, error) {
	in, err := j.readInstance(ctx)
	if err != nil {
		return product{}, err
	}
	j.log.begin("solve", "solving")
	options := j.solverOptions(in.maxMove)
	result, err := legalize.Solve(ctx, in.problem, options)
	if err != nil {
		return product{}, in.explain(err)
	}
	rows := output(j.Output, func(w io.Writer) error { return table.WriteAssignment(w, in.points, result.Sites, j.threads) })
	rows.Sync = safefile.Same(j.Tables.Points, j.Output)
	return product{Result{Report: j.matchingReport(in, result)}, []safefile.File{
		rows,
		output(j.Solver.DIMACS, func(w io.Writer) error { return legalize.WriteDIMACS(ctx, w, in.problem, options) }),
		j.plotFile(func() (*plot.Scene, error) { return j.matchingScene(in, result), nil }),
	}}, nil
}

func (j *job) matchingReport(in *instance, result *legalize.Result) *report.Matching {
	terms := j.terms(in.scale(), in.weights)
	r := &report.Matching{
		Head: j.head(), DBUPerMicron: 1, Terminals: len(result.Sites), NetsToReroute: []string{}, Notes: j.log.notes,
		Solution: report.NewSolution(result, countMoved(in.problem.Points, result.Sites), terms),
	}
	if boxes := in.problem.Boxes; boxes != nil {
		r.HalfPerimeter = &report.HalfPerimeter{
			Before: report.BigQuotient(halfPerimeter(in.problem.Points, boxes), in.scale()),
			After:  report.BigQuotient(halfPerimeter(result.Sites, boxes), in.scale()),
		}
	}
	if j.Solver.DIMACS != "" {
		r.DIMACSScale = int64(terms.LengthScale) * int64(max(terms.WeightScale, 1))
	}
	if l := in.problem.Lattice; l.Pitch.X != l.Pitch.Y { // 6,4 may have been meant as 6.4
		r.Lattice = report.NewLattice(l).Text(in.scale(), "")
	}
	return r
}

// halfPerimeter sums the width and height of each box, once it is stretched to hold its point.
func halfPerimeter(points []geom.Point, boxes [][]geom.Rect) *big.Int {
	sum, length := new(big.Int), new(big.Int)
	for i, p := range points {
		for _, box := range boxes[i] {
			box = box.Union(geom.Rect{Min: p, Max: p})
			sum.Add(sum, length.SetInt64(box.Dx()+box.Dy()))
		}
	}
	return sum
}

func (j *job) matchingScene(in *instance, result *legalize.Result) *plot.Scene {
	p := in.problem
	die := plot.Die{From: p.Points, To: append([]geom.Point{}, result.Sites...), Names: in.points.Names}
	if p.Window != nil {
		die.Outline = &geom.Shape{Box: *p.Window}
	}
	for _, box := range p.Forbidden {
		die.Obstacles = append(die.Obstacles, geom.Shape{Box: box})
	}
	return &plot.Scene{
		Title: filepath.Base(j.Tables.Points), Scale: in.scale(), Lattice: p.Lattice, Sites: p.Sites, Norm: j.Solver.Norm, Dies: []plot.Die{die},
		Warnings: j.log.notes.Warnings,
	}
}
