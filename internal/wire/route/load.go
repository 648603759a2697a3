package route

import (
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// load fills the window with the design as earlier windows have left it, and returns the
// items of each moved terminal. What they removed is there too, dead, to tell old markers from new.
func (w *window) load() (pads map[int32]idRange) {
	pads = map[int32]idRange{}
	for i, area := range w.areas {
		region := area.Grow(w.guard)
		isLoaded := func(box geom.Rect) bool { return i > 0 && w.areas[0].Grow(w.guard).Touches(box) }
		w.filter.Region = &region
		w.walker.Walk(w.filter, func(o *design.Object) {
			if i == 0 || !slices.ContainsFunc(o.Shapes, func(s design.Shape) bool { return isLoaded(s.Box) }) {
				w.addObject(o)
			}
		})
		for t := range w.siteIndex.Touching(region) {
			if _, known := pads[int32(t)]; !known {
				pads[int32(t)] = w.addTerminal(int32(t), w.sites[t], shape{alive: true})
			}
		}
		for k := range w.editIndex.Touching(region) {
			net := w.editedNets[k]
			model := shape{alive: true, Shape: drc.Shape{Rule: w.Nets[net].Rule, Supply: w.Nets[net].Supply}}
			w.eachAdded(w.edits[net], func(it *item) {
				if box := between(it.from, it.to); box.Touches(region) && !isLoaded(box) {
					it.net, it.anchored = net, w.isUnrouted(net)
					w.addAdded(it, model)
				}
			})
		}
	}
	return pads
}

func (w *window) addAdded(it *item, model shape) {
	if it.kind == wireItem {
		w.addWire(it, span{0, it.length()}, model)
	} else {
		w.anchorIfOutside(w.addWiring(*it, model))
	}
}

func (w *window) addObject(o *design.Object) {
	model, terminal := shape{alive: true, input: true}, w.TerminalOf(o)
	if terminal != scene.None && w.hasMoved[terminal] {
		model.alive = false
	}
	if model.Shape = w.owner(o, terminal); o.Kind != design.Wiring || terminal != scene.None {
		w.addFixed(o, terminal, model)
		return
	}
	p, edit, movable := &o.Piece, w.edits[o.Net], w.Movable(o)
	if movable && edit != nil && edit.unrouted {
		model.alive = false
	} else if w.hasUnseenPin[o.Net] {
		movable = false
	}
	it := item{
		net: int32(o.Net), terminal: scene.None, from: p.From, to: p.To, start: p.From, layer: int16(p.Layer), special: o.Entry.Special,
		source: element{int32(slices.Index(w.Nets[o.Net].Entries, o.Entry)), int32(p.ID)}, anchored: !movable,
	}
	switch {
	case p.Kind == def.WireElement && p.Pen == nil && isOctilinear(p.From, p.To):
		it.kind, it.width, it.past = wireItem, p.Width, [2]int64{p.PastFrom, p.PastTo}
		if !it.special {
			it.width = w.WireRule(p.Rule, p.Layer).Width
		}
		if isSlanted(p.From, p.To) {
			w.slantedNets[it.net] = true
		}
	case p.Kind == def.RectElement && movable:
		it.kind = patchItem
	case p.Kind == def.ViaElement && movable && w.isPlainVia(p.Definition):
		it.kind, it.via, it.from, it.to, it.start = viaItem, p.Definition, o.Origin, o.Origin, o.Origin
	default:
		w.addFixed(o, scene.None, model)
		return
	}
	w.addInputWiring(&it, o.Shapes, edit.cutsOf(it.source), model)
}

// addInputWiring adds an element of the input, or what is left of it.
func (w *window) addInputWiring(it *item, shapes []design.Shape, cuts []cut, model shape) {
	isWire := it.kind == wireItem && model.alive
	inParts := len(cuts) > 0 || isWire && !it.anchored && !w.inAreas(between(it.from, it.to))
	whole, wholeModel := *it, model
	if inParts || !model.alive {
		whole.dead, wholeModel.alive = true, false
	}
	wholeModel.item = w.addItem(whole)
	for _, wholeModel.Shape.Shape = range shapes {
		w.addShape(wholeModel)
	}
	if !inParts {
		w.anchorIfOutside(wholeModel.item)
	} else if model.input = false; isWire {
		w.kept = remainder(w.kept[:0], cuts, it.length())
		for _, kept := range w.kept {
			w.addWire(it, kept, model)
		}
	}
}

// addWire adds a stretch of a wire, in parts if it leaves the window.
func (w *window) addWire(wire *item, kept span, model shape) {
	var inside span
	for _, area := range w.areas {
		if inside = kept.intersect(wire.within(area)); inside.length() > 0 {
			break
		}
	}
	// A part shorter than the wire is wide might reach past its end.
	if inside.lo = snapUp(inside.lo, w.Grid); inside.lo-kept.lo < wire.width {
		inside.lo = kept.lo
	}
	if inside.hi = snapDown(inside.hi, w.Grid); kept.hi-inside.hi < wire.width {
		inside.hi = kept.hi
	}
	if inside.length() <= 0 || !w.inAreas(dot(wire.pointAt((inside.lo+inside.hi)/2))) {
		inside = span{kept.hi, kept.hi}
	}
	for i, s := range [...]span{{kept.lo, inside.lo}, inside, {inside.hi, kept.hi}} {
		if s.length() > 0 {
			part := wire.part(s)
			part.anchored = i != 1 || !w.mayChange(int(wire.layer))
			w.addWiring(part, model)
		}
	}
}

// within returns the distances along a wire, or its line, at which it is inside a box.
func (it *item) within(box geom.Rect) span {
	inside, step := span{-far, far}, heading(it.from, it.to)
	for a := range axis(2) {
		switch offsets := a.span(box).add(-a.of(it.from)); {
		case a.of(step) > 0:
			inside = inside.intersect(offsets)
		case a.of(step) < 0:
			inside = inside.intersect(offsets.mirror())
		case !offsets.holds(0):
			return span{far, -far}
		}
	}
	return inside
}

func (w *window) inAreas(box geom.Rect) bool {
	return covers(w.areas[0], box) || covers(w.areas[len(w.areas)-1], box)
}

func (w *window) mayChange(layer int) bool {
	return w.filter.Layers[layer] && w.isLevel[layer] && w.level(layer).allowed
}

// anchorIfOutside holds wiring that is not wholly within the window's areas and levels.
func (w *window) anchorIfOutside(id int32) {
	it := &w.items[id]
	low, high := int(it.layer), int(it.layer)
	if it.kind == viaItem {
		low, high = it.via.Bottom, it.via.Top
	}
	it.anchored = it.anchored || !w.inAreas(between(it.from, it.to)) || !w.mayChange(low) || !w.mayChange(high)
}

// isPlainVia reports whether a via joins two metals of one die.
func (st *stack) isPlainVia(via *design.Via) bool {
	return via.Bottom != design.NoLayer && via.Bottom != via.Top && st.sideOf[via.Bottom] == st.sideOf[via.Top]
}

// addFixed adds an object that cannot be changed, as one item for each side of the bond that it has shapes on.
func (w *window) addFixed(o *design.Object, terminal int, model shape) {
	it := item{kind: pinItem, net: model.Net, terminal: int32(terminal), anchored: true, dead: !model.alive}
	if model.ghost {
		it.kind, it.dead = ghostItem, false
	}
	for i := range o.Shapes {
		side := w.sideOf[o.Shapes[i].Layer]
		if slices.ContainsFunc(o.Shapes[:i], func(s design.Shape) bool { return w.sideOf[s.Layer] == side }) {
			continue
		}
		model.item = w.addItem(it)
		for _, model.Shape.Shape = range o.Shapes[i:] {
			if w.sideOf[model.Layer] == side {
				w.addShape(model)
			}
		}
	}
}

// addTerminal adds the parts of a terminal at a place.
func (w *window) addTerminal(terminal int32, at geom.Point, model shape) idRange {
	first := int32(len(w.items))
	w.EachPart(int(terminal), at, &w.object, func(o *design.Object) {
		model.Shape = w.owner(o, int(terminal))
		w.addFixed(o, int(terminal), model)
	})
	return idRange{first, int32(len(w.items))}
}

// owner returns what the rule engine has to know of an object, whatever its shapes.
func (w *window) owner(o *design.Object, terminal int) drc.Shape {
	all := o.Shapes
	o.Shapes = all[:min(len(all), 1)]
	w.checked, o.Shapes = append(w.AppendShapes(w.checked[:0], o, terminal), drc.Shape{}), all
	return w.checked[0]
}
