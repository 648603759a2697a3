package job

import (
	"cmp"
	"context"
	"io"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/plot"
	"github.com/padsnap/padsnap/internal/text/safefile"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/internal/text/textfile"
	"github.com/padsnap/padsnap/legalize"
)

// write puts all the outputs in place, or none.
func (r *run) write(ctx context.Context) error {
	var files []safefile.File
	add := func(path string, fill func(io.Writer) error) {
		files = append(files, compressedIf(false, safefile.File{Path: path, Fill: fill}))
	}
	if r.Command == Legalize {
		files = append(files, r.die.file())
		add(r.Moves, r.die.writeMoves)
		add(r.Bmap, r.die.writeBumps)
		add(r.Solver.DIMACS, func(w io.Writer) error { return legalize.WriteDIMACS(ctx, w, r.problem, r.options) })
		if second := r.dies[1]; second != nil {
			files = append(files, second.file())
			add(r.Mate.Moves, second.writeMoves)
			add(r.Mate.Bmap, second.writeBumps)
		}
	}
	add(r.Plot, func(w io.Writer) error { return r.writePlot(ctx, w) })
	add(r.Report, func(w io.Writer) error {
		r.clock("write") // it comes last, to time the others
		return report.WriteJSON(w, r.report)
	})
	return safefile.Write(ctx, files...)
}

func (d *die) writeMoves(w io.Writer) error {
	return table.WriteMoves(w, lo.Map(d.Movable(), func(t bond.Terminal, i int) table.Move {
		return table.Move{Name: textfile.UTF8(t.Name), Net: textfile.UTF8(t.Net), From: t.At, To: d.final[i]}
	}))
}

func (d *die) writeBumps(w io.Writer) error {
	return table.WriteBumps(w, lo.Map(d.Terminals, func(t bond.Terminal, i int) table.Bump {
		return table.Bump{Instance: t.Name, Cell: cmp.Or(t.Cell, d.design.Layers[d.Layer].Name), Port: t.Pin, Net: t.Net, At: d.final[i]}
	}), d.Scale())
}

func (r *run) writePlot(ctx context.Context, w io.Writer) error {
	d := r.die
	obstacles, err := d.Obstacles(ctx)
	if err != nil {
		return err
	}
	pad := d.Pad().Box
	scene := &plot.Scene{
		Title: r.report.Design, Scale: d.Scale(), Unit: "µm", Norm: r.options.Norm,
		Die: d.design.DEF.Die, Region: d.Region, Obstacles: obstacles,
		Lattice: d.Lattice, Sites: d.Listed, Pad: geom.Point{X: pad.Dx(), Y: pad.Dy()},
		From: bond.Places(d.Terminals), To: d.final,
		Names: lo.Map(d.Terminals, func(t bond.Terminal, _ int) string { return textfile.UTF8(t.Name) }),
		Nets:  lo.Map(d.Terminals, func(t bond.Terminal, _ int) string { return textfile.UTF8(t.Net) }),
		Fixed: lo.Times(len(d.Terminals), func(i int) bool { return i >= len(d.Movable()) }),
		Violations: lo.Map(r.violations, func(v bond.Violation, i int) plot.Violation {
			return mark(v.Terminal, v.Fault, r.report.Violations[i].Detail)
		}),
	}
	if r.stack != nil {
		if err := r.drawMate(ctx, scene); err != nil {
			return err
		}
	}
	return plot.Write(w, r.Plot, scene)
}

func mark(terminal int, fault bond.Fault, detail string) plot.Violation {
	return plot.Violation{Terminal: terminal, Kind: strings.ReplaceAll(string(fault), "_", " "), Detail: detail}
}
