package window

import (
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/edit"
	"github.com/padsnap/padsnap/internal/wire/route/pads"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// A Loader fills a window with the design as earlier windows have left it.
// What they removed is there too, dead, to tell old markers from new.
type Loader struct {
	win   *Window
	scene *scene.Scene
	log   *edit.Log
	pads  *pads.Table

	walker      *design.Walker
	decoder     *def.Decoder
	virtualNet  int // the last net that was asked for its virtualPins
	virtualPins []design.Shape
	slantedNets map[int32]bool
	part        design.Object
	owners      []drc.Shape
	sideShapes  []design.Shape
}

// NewLoader returns the loader of a window.
func NewLoader(w *Window, s *scene.Scene, log *edit.Log, table *pads.Table) *Loader {
	return &Loader{
		win: w, scene: s, log: log, pads: table,
		walker: s.NewWalker(), decoder: s.DEF.NewDecoder(), virtualNet: design.NoNet, slantedNets: map[int32]bool{},
	}
}

// IsSlanted reports whether a net has a wire at 45 degrees in the window.
func (l *Loader) IsSlanted(net int32) bool { return l.slantedNets[net] }

// Load fills the window, and returns the items of each terminal that changes.
func (l *Loader) Load() map[int32]Range {
	clear(l.slantedNets)
	extent, placed := &l.win.Extent, map[int32]Range{}
	for i, area := range extent.Areas {
		region := area.Grow(extent.Guard)
		isLoaded := func(box geom.Rect) bool { return i > 0 && extent.Areas[0].Grow(extent.Guard).Touches(box) }
		l.walker.Walk(design.Filter{Layers: l.win.loaded, Region: &region}, func(o *design.Object) {
			if i == 0 || !slices.ContainsFunc(o.Shapes, func(s design.Shape) bool { return isLoaded(s.Box) }) {
				l.addObject(o)
			}
		})
		for t := range l.pads.Near(region) {
			if _, known := placed[int32(t)]; !known {
				placed[int32(t)] = l.AddTerminal(Stand{int32(t), l.pads.Sites[t], true, l.pads.Landings[t]}, Shape{Alive: true})
			}
		}
		for net := range l.log.NetsAddedTo(region) {
			for added := range l.log.Additions(net) {
				if box := added.Piece.Spine(); box.Touches(region) && !isLoaded(box) {
					l.addAddition(net, &added)
				}
			}
		}
	}
	l.adoptLandings()
	return placed
}

// NewShape returns the model for new wiring of a net.
func NewShape(nets []design.Net, net int32) Shape {
	return Shape{Alive: true, Metal: drc.Shape{Rule: nets[net].Rule, Net: net, Supply: nets[net].Supply}}
}

func (l *Loader) addAddition(net int32, added *edit.Addition) {
	it := Item{Piece: added.Piece, Source: added.Element, Start: added.Start, Net: net, Anchored: l.log.IsUnrouted(net)}
	model := NewShape(l.scene.Nets, net)
	if it.Kind == piece.Wire {
		l.addWire(&it, it.Whole(), model)
	} else {
		l.anchorIfOutside(l.win.AddWiring(it, model))
	}
}

func (l *Loader) addObject(o *design.Object) {
	terminal := l.scene.TerminalOf(o)
	model := Shape{Alive: terminal == scene.None || !l.pads.Changes(terminal), Input: true, Metal: l.owner(o, terminal)}
	if o.Kind != design.Wiring || terminal != scene.None {
		l.addFixed(o, terminal, model)
		return
	}
	net, movable := int32(o.Net), l.scene.Movable(o)
	if movable && l.log.IsUnrouted(net) {
		model.Alive, movable = l.scene.Protected(o.Net), false // a protected net keeps its wiring
	} else if l.mayLeadToUnseenPin(o) {
		movable = false
	}
	p, known := l.pieceOf(o, movable)
	if !known {
		l.addFixed(o, scene.None, model)
		return
	}
	source := edit.Element{Entry: int32(slices.Index(l.scene.Nets[net].Entries, o.Entry)), ID: int32(o.Piece.ID)}
	it := Item{Piece: p, Source: source, Start: p.From, Net: net, Terminal: scene.None, Anchored: !movable}
	l.addInputWiring(&it, o.Shapes, model)
}

// pieceOf returns an element of the input as a piece, if the router can work with it.
func (l *Loader) pieceOf(o *design.Object, movable bool) (p piece.Piece, known bool) {
	in := &o.Piece
	p = piece.Piece{From: in.From, To: in.To, Layer: int16(in.Layer), Special: o.Entry.Special}
	switch {
	case movable && p.Special && in.Kind != def.ViaElement && l.scene.Nets[o.Net].Patched:
		p = piece.NewPatch(in.Layer, o.Shapes[0].Box)
	case in.Kind == def.WireElement && in.Pen == nil && axial.IsOctilinear(in.From, in.To):
		p.Kind, p.Width, p.Past = piece.Wire, in.Width, [2]int64{in.PastFrom, in.PastTo}
		if !p.Special {
			p.Width = l.scene.WireRule(in.Rule, in.Layer).Width
		}
		if axial.IsSlanted(in.From, in.To) {
			l.slantedNets[int32(o.Net)] = true
		}
	case in.Kind == def.RectElement && movable:
		p = piece.NewPatch(in.Layer, o.Shapes[0].Box)
	case in.Kind == def.ViaElement && movable && l.win.Stack.IsPlainVia(in.Definition):
		p.Kind, p.Via, p.From, p.To = piece.Via, in.Definition, o.Origin, o.Origin
	default:
		return p, false
	}
	return p, true
}

// addInputWiring adds an element of the input, or what is left of it.
func (l *Loader) addInputWiring(it *Item, shapes []design.Shape, model Shape) {
	cuts := l.log.CutsOf(it.Net, it.Source)
	isWire := it.Kind == piece.Wire && model.Alive
	inParts := len(cuts) > 0 || isWire && !it.Anchored && !l.win.Extent.Covers(it.Spine())
	whole, wholeModel := *it, model
	if inParts || !model.Alive {
		whole.Dead, wholeModel.Alive = true, false
	}
	id := l.win.AddItem(whole, wholeModel, shapes...)
	if !inParts {
		l.anchorIfOutside(id)
	} else if isWire {
		model.Input = false
		for kept := range edit.Remainder(cuts, it.Length()) {
			l.addWire(it, kept, model)
		}
	}
}

// addWire adds a stretch of a wire, in parts if it leaves the window.
func (l *Loader) addWire(wire *Item, kept axial.Span, model Shape) {
	inside := l.insideOf(&wire.Piece, kept)
	for i, s := range [...]axial.Span{{Lo: kept.Lo, Hi: inside.Lo}, inside, {Lo: inside.Hi, Hi: kept.Hi}} {
		if s.Length() > 0 {
			part := *wire
			part.Piece, part.Anchored = wire.Part(s), i != 1 || !l.win.MayChange(int(wire.Layer))
			l.win.AddWiring(part, model)
		}
	}
}

// insideOf returns the part of a stretch that the window may change.
func (l *Loader) insideOf(wire *piece.Piece, kept axial.Span) (inside axial.Span) {
	for _, area := range l.win.Extent.Areas {
		inside = kept.Intersect(wire.Within(area))
		if inside.Length() > 0 {
			break
		}
	}
	grid := l.win.Stack.Grid
	inside = axial.Between(axial.SnapUp(inside.Lo, grid), axial.SnapDown(inside.Hi, grid))
	// A part shorter than the wire is wide might reach past its end.
	if inside.Lo-kept.Lo < wire.Width {
		inside.Lo = kept.Lo
	}
	if kept.Hi-inside.Hi < wire.Width {
		inside.Hi = kept.Hi
	}
	if inside.Length() <= 0 || !l.win.Extent.Covers(axial.Dot(wire.PointAt((inside.Lo+inside.Hi)/2))) {
		return axial.At(kept.Hi)
	}
	return inside
}

// anchorIfOutside holds wiring that is not wholly within the window's areas and levels.
func (l *Loader) anchorIfOutside(id int32) {
	it := &l.win.Items[id]
	low, high := int(it.Layer), int(it.Layer)
	if it.Kind == piece.Via {
		low, high = it.Via.Bottom, it.Via.Top
	}
	it.Anchored = it.Anchored || !l.win.Extent.Covers(it.Spine()) || !l.win.MayChange(low) || !l.win.MayChange(high)
}

// owner returns what the rule engine has to know of an object, whatever its shapes.
func (l *Loader) owner(o *design.Object, terminal int) drc.Shape {
	all := o.Shapes
	if len(all) == 0 {
		return drc.Shape{}
	}
	o.Shapes = all[:1]
	l.owners = l.scene.AppendShapes(l.owners[:0], o, terminal)
	o.Shapes = all
	return l.owners[0]
}

// mayLeadToUnseenPin reports whether wiring touches a virtual pin, or its net has a pin whose place is not known.
func (l *Loader) mayLeadToUnseenPin(o *design.Object) bool {
	if pin, unknown := l.scene.UnknownPin(o.Net); unknown && pin.MacroUndefined {
		return true
	}
	if o.Net != l.virtualNet {
		l.virtualNet, l.virtualPins = o.Net, slices.Concat(l.scene.VirtualPins(o.Net, l.decoder)...)
	}
	return slices.ContainsFunc(l.virtualPins, func(pin design.Shape) bool {
		box, drawn := design.BoxOn(o.Shapes, pin.Layer)
		return drawn && box.Touches(pin.Box)
	})
}
