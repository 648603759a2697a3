package window

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/pads"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// addFixed adds an object that cannot be changed, as one item for each side of the bond that it has shapes on, from the bottom up.
func (l *Loader) addFixed(o *design.Object, terminal int, model Shape) {
	it := Item{Piece: piece.Piece{Kind: piece.Pin}, Net: model.Metal.Net, Terminal: int32(terminal), Anchored: true, Dead: !model.Alive}
	if model.Awaited {
		it.Kind, it.Dead = piece.Placeholder, false
	}
	if terminal == scene.None && l.hasSeveralPorts(o) {
		// Wiring that joins two ports must stay, and so they may not pass for joined by the cell.
		for _, s := range o.Shapes {
			l.win.AddItem(it, model, s)
		}
		return
	}
	if l.win.Extent.ThroughBonds {
		l.win.AddItem(it, model, o.Shapes...)
		return
	}
	for side := bond.NoSide; side < len(l.scene.Sides); side++ {
		l.sideShapes = l.sideShapes[:0]
		for i := range o.Shapes {
			if l.scene.SideOf(o.Shapes[i].Layer) == side {
				l.sideShapes = append(l.sideShapes, o.Shapes[i])
			}
		}
		if len(l.sideShapes) > 0 {
			l.win.AddItem(it, model, l.sideShapes...)
		}
	}
}

func (l *Loader) hasSeveralPorts(o *design.Object) bool {
	return o.Kind == design.CellPin && o.Net != design.NoNet && len(l.scene.Masters[o.Component.Macro].Pins[o.Pin].PortStarts) > 0
}

// A Stand is a terminal at a place: as the input has it, or as it is written, with some landings.
type Stand struct {
	Terminal int32
	At       geom.Point
	Final    bool
	Landings []pads.Landing
}

// AddTerminal adds the parts of a terminal, and then those landings that are not its vias'.
func (l *Loader) AddTerminal(stand Stand, model Shape) Range {
	first, terminal := l.win.NextItem(), int(stand.Terminal)
	add := func(o *design.Object) {
		if o.Kind == design.Wiring {
			o.Shapes = coverWithLandings(o.Shapes, stand.Landings)
		}
		model.Metal = l.owner(o, terminal)
		l.addFixed(o, terminal, model)
	}
	if stand.Final {
		l.scene.EachFinalPart(terminal, stand.At, &l.part, add)
	} else {
		l.scene.EachPart(terminal, stand.At, &l.part, add)
	}
	parts := Range{first, l.win.NextItem()}
	if len(l.scene.Terminals[terminal].Vias) > 0 {
		return parts
	}
	for _, grown := range stand.Landings {
		model.Metal = NewShape(l.scene.Nets, grown.Net).Metal
		l.addFixed(&design.Object{Shapes: []design.Shape{{Shape: geom.Shape{Box: grown.Box}, Layer: grown.Layer}}}, terminal, model)
	}
	return Range{first, l.win.NextItem()}
}

// coverWithLandings puts each landing in the place of the metal that it covers.
func coverWithLandings(shapes []design.Shape, landings []pads.Landing) []design.Shape {
	for _, grown := range landings {
		count := len(shapes)
		shapes = slices.DeleteFunc(shapes, func(s design.Shape) bool { return s.Layer == grown.Layer })
		if len(shapes) < count {
			shapes = append(shapes, design.Shape{Shape: geom.Shape{Box: grown.Box}, Layer: grown.Layer})
		}
	}
	return shapes
}

// adoptLandings makes a patch of the input part of the terminal that stays under it, since it is that terminal's landing.
func (l *Loader) adoptLandings() {
	var room Room
	w := l.win
	for id := range w.Items {
		patch := &w.Items[id]
		if patch.Kind != piece.Patch || patch.Dead || patch.Source.Added() {
			continue
		}
		for _, other := range w.Neighbours(room[:0], int32(id)) {
			if pad := &w.Items[other]; pad.Terminal != scene.None && !l.pads.Changes(int(pad.Terminal)) && w.IsLandingOf(int32(id), other) {
				patch.Kind, patch.Terminal, patch.Anchored = piece.Pin, pad.Terminal, true
			}
		}
	}
}

// IsLandingOf reports whether a patch covers the metal that a terminal's item has on its layer.
func (w *Window) IsLandingOf(patch, pad int32) bool {
	cover := w.ShapesOf(patch)[0].Spot()
	return slices.ContainsFunc(w.ShapesOf(pad), func(s Shape) bool {
		return s.Metal.Layer == cover.Layer && axial.Covers(cover.Box, s.Metal.Box)
	})
}

// IsWidePad reports whether a shape is a terminal's, on a layer where all metal is rectangles, and wider than
// a wire. Other metal of its net must lie within it, or keep its spacing like that of any other net.
func (w *Window) IsWidePad(s *Shape) bool {
	if w.Items[s.Item].Terminal == scene.None || !w.Stack.IsLevel(s.Metal.Layer) {
		return false
	}
	l := w.Stack.Level(s.Metal.Layer)
	return l.Traits.RectOnly && s.Metal.Role == drc.Drawn && l.Across().Span(s.Metal.Box).Length() > w.Stack.Design.WireRule(s.Metal.Rule, l.Layer).Width
}
