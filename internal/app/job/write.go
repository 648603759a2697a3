package job

import (
	"io"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/report/markerfile"
	"github.com/padsnap/padsnap/internal/report/plot"
	"github.com/padsnap/padsnap/internal/text/safefile"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// output returns a file that is compressed if its name ends in .gz. An empty path stands for no file.
func output(path string, fill func(io.Writer) error) safefile.File {
	if textfile.HasGzipName(path) {
		fill = compressed(fill)
	}
	return safefile.File{Path: path, Fill: fill}
}

func compressed(fill func(io.Writer) error) func(io.Writer) error {
	return func(w io.Writer) error { return textfile.Gzip(w, fill) }
}

// dieFiles returns the outputs that each die has for itself.
func (j *job) dieFiles(st *stack.Stack, dies []mended) (files []safefile.File) {
	for i, paths := range j.Dies() {
		d, made := facesOf(st)[i], dies[i]
		layout := output(paths.Output, made.write)
		if d.Design.DEF.Gzipped && safefile.Same(paths.DEF, paths.Output) {
			layout.Fill = compressed(made.write) // it stays so, whatever its name
		}
		layout.Paired = true
		j.warnOfBumpMap(paths.Bmap, d)
		files = append(files, layout,
			output(paths.Moves, func(w io.Writer) error {
				return table.WriteMoves(w, lo.Map(d.Movable(), func(t bond.Terminal, k int) table.Move {
					return table.Move{Name: textfile.UTF8(t.Name), Net: textfile.UTF8(t.Net), From: t.At, To: made.Sites[k]}
				}))
			}),
			markerFile(paths.Markers, made.index, made.Markers),
			output(paths.Bmap, func(w io.Writer) error { return table.WriteBumps(w, d.Bumps(made.Sites), d.Scale()) }))
	}
	return files
}

func markerFile(path string, x *design.Index, markers []drc.Marker) safefile.File {
	return output(path, func(w io.Writer) error {
		file := markerfile.File{Design: textfile.UTF8(x.DEF.Design), DBU: x.DBU, Markers: namedMarkers(x, markers)}
		return file.Write(w, path)
	})
}

// plotFile asks for the scene only if a picture is wanted.
func (j *job) plotFile(scene func() (*plot.Scene, error)) safefile.File {
	return output(j.Plot, func(w io.Writer) error {
		s, err := scene()
		if err != nil {
			return err
		}
		return plot.Write(w, j.Plot, s)
	})
}
