package assembly

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/handoff/deftext"
	"github.com/padsnap/padsnap/internal/text/safefile"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// A Change is what became of a die of the stack.
type Change struct {
	Sites []geom.Point          // of the terminals of its model
	Write func(io.Writer) error // its DEF
}

// Files returns the assembly in another folder, with the changes to the dies of its stack.
func (a *Assembly) Files(folder string, st *stack.Stack, changes []Change) ([]safefile.File, error) {
	changed := map[string]func(io.Writer) error{}
	for _, d := range a.Dies {
		l := d.Layout
		moves := map[*def.Component]geom.Point{}
		if d.Index != NotBonded {
			for i, t := range st.Dies[d.Index].Model.AllTerminals {
				moves[t.Component] = changes[d.Index].Sites[i].Sub(t.At)
			}
		}
		if d.Index != NotBonded && l.DEF != "" && !a.isShared(l) {
			changed[l.DEF] = l.defWriter(changes[d.Index].Write)
		}
		for region, bumpMap := range l.Maps {
			var places []geom.Point
			for _, b := range l.Bumps {
				if b.Region == region && b.Row != nil {
					places = append(places, l.placeInMap(&b, moves[b.Component]))
				}
			}
			changed[region.BumpMap.Path] = packed(textfile.HasGzipName(region.BumpMap.Path), func(w io.Writer) error { return bumpMap.Write(w, places) })
		}
	}
	return a.Source.Copy(folder, changed)
}

// placeInMap keeps the numbers of a row that is still right.
func (l *Layout) placeInMap(b *Bump, move geom.Point) geom.Point {
	if at := b.At.Add(move); at != l.inDEF(b.Row.At) {
		return l.fine(at).Sub(l.Chiplet.Offset)
	}
	return b.Row.At
}

func packed(gzip bool, write func(io.Writer) error) func(io.Writer) error {
	if !gzip {
		return write
	}
	return func(w io.Writer) error { return textfile.Gzip(w, write) }
}

// defWriter takes the bumps that only a map has out of the DEF again. They are the last entries of their sections.
func (l *Layout) defWriter(write func(io.Writer) error) func(io.Writer) error {
	if l.added == nil {
		return packed(l.input.Gzipped, write)
	}
	return packed(l.input.Gzipped, func(w io.Writer) error {
		var text bytes.Buffer
		if err := write(&text); err != nil {
			return err
		}
		file, err := def.ParseOn(l.DEF, text.Bytes(), 1)
		if err != nil {
			return err
		}
		for _, added := range slices.Concat(file.SpecialNets[len(l.input.SpecialNets):], file.Nets[len(l.input.Nets):]) {
			if added.Wiring != nil {
				return fmt.Errorf("%s: net %s needs new wiring, but has no entry to hold it; add its bumps to the DEF", l.DEF, added.Name)
			}
		}
		changes := slices.Clone(l.added)
		for i, count := range [...]int{len(l.input.Components), len(l.input.SpecialNets), len(l.input.Nets)} {
			changes[i].Added = nil
			changes[i].Drop = func(index int, _ deftext.Words) bool { return index >= count }
		}
		return deftext.Write(w, file, changes...)
	})
}
