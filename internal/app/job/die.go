package job

import (
	"context"
	"io"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/safefile"
	"github.com/padsnap/padsnap/internal/text/textfile"
	"github.com/padsnap/padsnap/internal/wire"
)

// A die is one design on its way through a run.
type die struct {
	input, output string
	design        *design.Design
	*bond.Sites

	final  []geom.Point // of all terminals, the movable ones first; set by mend
	editor *def.Editor
}

// mend moves the movable terminals to their sites, and changes the wiring to suit.
func (d *die) mend(ctx context.Context, sites []geom.Point, options wire.Options) (*wire.Result, error) {
	terminals := make([]wire.Terminal, len(d.Terminals))
	for i := range terminals {
		t := &d.Terminals[i]
		terminals[i] = wire.Terminal{
			From: t.At, To: lo.NthOr(sites, i, t.At),
			Nets: t.Nets, Via: (*wire.Via)(t.Via), Component: t.Component, Ports: t.Ports,
		}
	}
	d.editor, options.BondLayer = d.design.DEF.NewEditor(d.design.ViaMetals), d.Layer
	result, err := wire.Mend(ctx, d.design, d.editor, terminals, options)
	if err != nil {
		return nil, err
	}
	d.final = result.Sites
	for i, t := range terminals {
		by := d.final[i].Sub(t.From)
		if by == (geom.Point{}) {
			continue
		}
		if t.Component != nil {
			d.editor.Move(&t.Component.Placement, t.Component.At.Add(by))
		}
		for _, port := range t.Ports {
			d.editor.Move(&port.Placement, port.At.Add(by))
		}
	}
	return result, nil
}

// file returns the edited DEF. One that is rewritten in place stays compressed, whatever its name.
func (d *die) file() safefile.File {
	inPlace := safefile.Same(d.input, d.output)
	file := safefile.File{Path: d.output, Fill: d.editor.Write, Sync: inPlace}
	return compressedIf(inPlace && d.design.DEF.Gzipped, file)
}

// compressedIf also compresses a file whose name ends in .gz.
func compressedIf(asked bool, file safefile.File) safefile.File {
	if fill := file.Fill; asked || textfile.HasGzipName(file.Path) {
		file.Fill = func(w io.Writer) error { return textfile.Gzip(w, fill) }
	}
	return file
}
