package edit

import (
	"context"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
)

// netsPerBatch bounds how many nets have their trimmed wires worked out at a time.
const netsPerBatch = 4096

// A trim is a stretch of the input's wiring that stays, or the removal of an element.
type trim struct {
	element  Element
	from, to geom.Point
	removed  bool
}

// Apply hands the edits of all nets to an editor, and forgets them.
func (l *Log) Apply(ctx context.Context, nets []design.Net, editor *def.Editor, threads int) error {
	trims := make([][]trim, min(netsPerBatch, len(nets)))
	decoders := make([]*def.Decoder, threads)
	for i := range decoders {
		decoders[i] = l.design.DEF.NewDecoder()
	}
	for first := 0; first < len(nets) && ctx.Err() == nil; first += netsPerBatch {
		count := min(netsPerBatch, len(nets)-first)
		parallel.Each(threads, count, func(i, worker int) {
			trims[i] = l.appendTrims(trims[i][:0], int32(first+i), &nets[first+i], decoders[worker])
		})
		for i := range count {
			l.applyNet(editor, int32(first+i), &nets[first+i], trims[i])
			l.nets[first+i] = nil
		}
	}
	return ctx.Err()
}

// appendTrims turns the cuts of a net into what is left of its elements.
func (l *Log) appendTrims(list []trim, index int32, net *design.Net, decoder *def.Decoder) []trim {
	if l.nets[index] == nil || len(l.nets[index].cuts) == 0 {
		return list
	}
	for entry := range net.Entries {
		for path := range decoder.Paths(net.Entries[entry]) {
			for i := range path.Elements {
				name := Element{int32(entry), int32(path.Elements[i].ID)}
				if cuts := l.CutsOf(index, name); len(cuts) > 0 {
					list = appendRemains(list, name, &path.Elements[i], cuts)
				}
			}
		}
	}
	return list
}

func appendRemains(list []trim, name Element, e *def.Element, cuts []Cut) []trim {
	before := len(list)
	if e.Kind == def.WireElement {
		wire := piece.Piece{From: e.From, To: e.To}
		for kept := range Remainder(cuts, wire.Length()) {
			list = append(list, trim{element: name, from: wire.PointAt(kept.Lo), to: wire.PointAt(kept.Hi)})
		}
	}
	if len(list) == before {
		list = append(list, trim{element: name, removed: true})
	}
	return list
}

func (l *Log) applyNet(editor *def.Editor, index int32, net *design.Net, trims []trim) {
	for _, t := range trims {
		entry, id := net.Entries[t.element.Entry], def.ElementID(t.element.ID)
		if t.removed {
			editor.Remove(entry, id)
		} else {
			editor.Trim(entry, id, t.from, t.to)
		}
	}
	for added := range l.Additions(index) {
		p := &added.Piece
		entry, layer := entryFor(net, p.Special), l.design.Layers[p.Layer].Name
		switch p.Kind {
		case piece.Wire:
			editor.AddWire(entry, def.NewWire{Layer: layer, From: p.From, To: p.To, Width: p.Width})
		case piece.Via:
			editor.AddVia(entry, p.Via.Name, p.From)
		default:
			editor.AddRect(entry, layer, p.Spine())
		}
	}
}

// entryFor returns the entry of a net that takes new wiring, special or not.
func entryFor(net *design.Net, special bool) *def.Net {
	for _, entry := range net.Entries {
		if entry.Special == special {
			return entry
		}
	}
	return net.Entries[0]
}
