package route

import (
	"context"
	"math"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// load puts the present shapes on some sheets, in one pass over the design.
func (r *router) load(ctx context.Context, keys []sheetKey) error {
	var (
		sheets []*sheet
		boxes  []geom.Rect
	)
	query := scene.Query{Layers: make([]bool, len(r.Layers)), Obstacles: true, Skip: func(net int) bool { return r.nets[net].Load() != nil }}
	for _, key := range keys {
		if r.board.sheets[key] == nil {
			r.board.sheets[key], query.Layers[key.layer] = &sheet{sheetKey: key}, true
			sheets, boxes = append(sheets, r.board.sheets[key]), append(boxes, r.board.boxOf(key).Grow(r.reach[key.layer]))
		}
	}
	query.Near = planar.NewIndex(boxes)
	if err := r.Scan(ctx, query, func(worker int, s *design.Shape, owner scene.Owner) {
		r.workers[worker].deposit(s, r.markOf(s, owner))
	}); err != nil {
		return err
	}
	if err := r.each(ctx, len(r.nets), func(w *worker, i int) { w.depositNet(r.nets[i].Load(), query) }); err != nil {
		return err
	}
	if err := r.each(ctx, len(r.Terminals), func(w *worker, t int) {
		w.shapes = r.AppendTerminal(w.shapes[:0], t, r.sites[t])
		for i := range w.shapes {
			if s := &w.shapes[i]; query.Layers[s.Layer] {
				w.deposit(s, r.markOf(s, r.terminalOwner(t)))
			}
		}
	}); err != nil {
		return err
	}
	return r.each(ctx, len(sheets), func(_ *worker, i int) { r.board.fillBins(sheets[i]) })
}

func (w *worker) depositNet(n *net, query scene.Query) {
	if n == nil || !query.Near.Any(n.bounds) {
		return
	}
	for _, t := range n.trees {
		for i := range t.items {
			if it := &t.items[i]; it.wiring() {
				w.eachMark(n, it, func(s *design.Shape, m mark) {
					if query.Layers[s.Layer] {
						w.deposit(s, m)
					}
				})
			}
		}
	}
}

// deposit adds a mark to the sheets that are being loaded.
func (w *worker) deposit(shape *design.Shape, m mark) {
	zone := w.lens.zone(shape.Layer, &m).Intersect(w.field)
	w.lens.eachKey(shape.Layer, zone, func(key sheetKey) {
		if s := w.lens.sheet(key); s != nil && s.bins == nil {
			s.mutex.Lock()
			s.append(m, shape.Poly)
			s.mutex.Unlock()
		}
	})
	w.lens.missing = w.lens.missing[:0]
}

func (st *stack) markOf(s *design.Shape, owner scene.Owner) mark {
	m := mark{box: s.Box, net: int32(owner.Net), keep: int32(min(st.keepOut(s, owner.Rule), math.MaxInt32))}
	if owner.Firm {
		m.kind = firmMark
	}
	return m
}

func (st *stack) terminalOwner(terminal int) scene.Owner {
	return scene.Owner{Net: scene.None, Rule: st.TerminalRule(terminal), Firm: true}
}

// eachMark visits the marks of an item of wiring.
func (w *worker) eachMark(n *net, it *item, visit func(*design.Shape, mark)) {
	w.shapes = it.appendShapes(w.shapes[:0])
	for i := range w.shapes {
		visit(&w.shapes[i], w.markOf(&w.shapes[i], scene.Owner{Net: n.index, Rule: it.rule, Firm: it.firm}))
	}
}

// publish brings the board up to date with a tree.
func (r *router) publish(t *tree) {
	w := r.workers[0]
	for i := range t.removed {
		w.eachMark(t.net, &t.removed[i], r.board.erase)
	}
	t.removed, t.net.changed = nil, true
	for i := range t.items {
		if it := &t.items[i]; it.wiring() && !it.marked {
			w.eachMark(t.net, it, r.board.add)
			it.marked, it.fresh, t.net.bounds = true, false, t.net.bounds.Union(it.shape.Box)
		}
	}
}
