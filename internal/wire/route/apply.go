package route

import (
	"context"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/parallel"
)

// netsPerBatch bounds how many nets have their trimmed wires worked out at a time.
const netsPerBatch = 4096

// A trim is a stretch of the input's wiring that stays, or the removal of an element.
type trim struct {
	element
	from, to geom.Point
	removed  bool
}

// apply hands the edits of all nets to an editor, and forgets them.
func (r *router) apply(ctx context.Context, editor *def.Editor) error {
	trims := make([][]trim, netsPerBatch)
	decoders := make([]*def.Decoder, r.Threads)
	for i := range decoders {
		decoders[i] = r.DEF.NewDecoder()
	}
	for first := 0; first < len(r.edits) && ctx.Err() == nil; first += netsPerBatch {
		batch := r.edits[first:min(first+netsPerBatch, len(r.edits))]
		parallel.Each(r.Threads, len(batch), func(i, worker int) {
			trims[i] = r.trims(trims[i][:0], first+i, decoders[worker])
		})
		for i, edit := range batch {
			if edit != nil {
				r.applyNet(editor, first+i, trims[i])
				batch[i] = nil
			}
		}
	}
	return ctx.Err()
}

// trims turns the cuts of a net into what is left of its elements.
func (r *router) trims(list []trim, net int, decoder *def.Decoder) []trim {
	edit := r.edits[net]
	if edit == nil || len(edit.cuts) == 0 {
		return list
	}
	var kept []span
	for index, entry := range r.Nets[net].Entries {
		for path := range decoder.Paths(entry) {
			for i := range path.Elements {
				e := &path.Elements[i]
				name := element{int32(index), int32(e.ID)}
				cuts := edit.cutsOf(name)
				if len(cuts) == 0 {
					continue
				}
				wire := item{from: e.From, to: e.To}
				if kept = remainder(kept[:0], cuts, wire.length()); len(kept) == 0 || e.Kind != def.WireElement {
					list = append(list, trim{element: name, removed: true})
					continue
				}
				for _, s := range kept {
					list = append(list, trim{element: name, from: wire.pointAt(s.lo), to: wire.pointAt(s.hi)})
				}
			}
		}
	}
	return list
}

func (r *router) applyNet(editor *def.Editor, index int, trims []trim) {
	net := &r.Nets[index]
	for _, t := range trims {
		if t.removed {
			editor.Remove(net.Entries[t.entry], def.ElementID(t.id))
		} else {
			editor.Trim(net.Entries[t.entry], def.ElementID(t.id), t.from, t.to)
		}
	}
	r.eachAdded(r.edits[index], func(it *item) {
		switch entry, layer := entryFor(net, it.special), r.Layers[it.layer].Name; it.kind {
		case wireItem:
			editor.AddWire(entry, def.NewWire{Layer: layer, From: it.from, To: it.to, Width: it.width})
		case viaItem:
			editor.AddVia(entry, it.via.Name, it.from)
		default:
			editor.AddRect(entry, layer, geom.Rect{Min: it.from, Max: it.to})
		}
	})
}

// eachAdded visits what later windows have left of the additions to a net.
func (st *stack) eachAdded(edit *netEdit, visit func(*item)) {
	var buffer [4]span
	for id := range edit.added {
		whole := edit.added[id].item(st.Design)
		whole.source = element{addedEntry, int32(id)}
		cuts := edit.cutsOf(whole.source)
		if len(cuts) == 0 {
			visit(&whole)
		} else if whole.kind == wireItem {
			for _, kept := range remainder(buffer[:0], cuts, whole.length()) {
				part := whole.part(kept)
				visit(&part)
			}
		}
	}
}
