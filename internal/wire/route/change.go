package route

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
)

// A Change is what happens to the wiring of one net.
type Change struct {
	Net                        int
	ViasAdded, ViasRemoved     int
	LengthAdded, LengthRemoved int64

	entry   *def.Net // takes what is added
	removed []original
	trimmed []original // with what is left as the spine
	added   []*item
}

func (r *router) result(ctx context.Context) (*Result, error) {
	result := &Result{Sites: r.sites, Trades: r.market.trades}
	for i := range r.nets {
		if n := r.nets[i].Load(); n != nil && n.abandoned {
			result.Failed = append(result.Failed, i)
		} else if n != nil && n.changed {
			result.Changes = append(result.Changes, Change{Net: i, entry: n.entry})
		}
	}
	return result, r.each(ctx, len(result.Changes), func(_ *worker, i int) {
		result.Changes[i].compare(r.nets[result.Changes[i].Net].Load())
	})
}

// compare finds the difference between a net and what it was in the input.
func (c *Change) compare(n *net) {
	type key struct {
		entry   *def.Net
		element def.ElementID
	}
	left := make(map[key][]geom.Rect, len(n.originals))
	for _, t := range n.trees {
		for i := range t.items {
			if it := &t.items[i]; it.entry != nil {
				left[key{it.entry, it.element}] = append(left[key{it.entry, it.element}], it.spine)
			} else if it.wiring() {
				c.added = append(c.added, it)
				count(it.kind, it.spine, &c.ViasAdded, &c.LengthAdded)
			}
		}
	}
	for _, was := range n.originals {
		parts := left[key{was.entry, was.element}]
		if slices.Contains(parts, was.spine) {
			continue
		}
		count(was.kind, was.spine, &c.ViasRemoved, &c.LengthRemoved)
		if parts == nil {
			c.removed = append(c.removed, was)
		}
		for _, was.spine = range parts {
			c.trimmed, c.LengthRemoved = append(c.trimmed, was), c.LengthRemoved-was.spine.Dx()-was.spine.Dy()
		}
	}
}

func count(k kind, spine geom.Rect, vias *int, length *int64) {
	switch k {
	case viaItem:
		*vias++
	case wireItem:
		*length += spine.Dx() + spine.Dy()
	}
}

// Apply makes the change.
func (c *Change) Apply(d *design.Design, editor *def.Editor) {
	for _, was := range c.removed {
		editor.Remove(was.entry, was.element)
	}
	for _, part := range c.trimmed {
		editor.Trim(part.entry, part.element, part.spine.Min, part.spine.Max)
	}
	for _, it := range c.added {
		switch layer := d.Layers[it.layer].Name; it.kind {
		case wireItem:
			from, to := span(it.shape.Box, 1-it.axis())
			editor.AddWire(c.entry, def.NewWire{Layer: layer, From: it.spine.Min, To: it.spine.Max, Width: to - from})
		case viaItem:
			editor.AddVia(c.entry, it.via.Name, it.spine.Min)
		default:
			editor.AddRect(c.entry, layer, it.shape.Box)
		}
	}
}

// MarkLayers sets the entry of each layer that the change adds metal or cuts on.
func (c *Change) MarkLayers(used []bool) {
	for _, it := range c.added {
		for layer := it.low; layer <= it.high; layer++ {
			used[layer] = true
		}
	}
}
