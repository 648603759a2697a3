// Package tech is the technology as the router sees it: the routing layers, and the wires and vias that it may draw on them.
package tech

import (
	"slices"
	"strings"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/track"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
)

// sampledNets is enough to show which layers the design routes on.
const sampledNets = 256

// A Level is a routing layer.
type Level struct {
	Traits drc.Traits
	Layer  int
	Width  int64
	Pitch  int64
	Along  axial.Axis     // the preferred direction
	Tracks [2]track.Lines // by the axis of their coordinate
	Vias   []*design.Via  // to the level above, best first

	OnTrackOnly bool // the layer demands tracks, and the DEF has some
	OneWay      bool // no wire may run across the preferred direction
	AnyWay      bool // it prefers no direction
	Allowed     bool // it may get new metal
	PinsOnly    bool // it holds the cells' pins and no wires, like local interconnect
}

// Across returns the axis across the preferred direction.
func (l *Level) Across() axial.Axis { return l.Along.Other() }

// HasBars reports whether the ends of wires need care on the level, and may get it.
func (l *Level) HasBars() bool {
	return l.Allowed && !l.AnyWay && (l.Traits.HasLineEndRules || l.Traits.RectOnly)
}

// OnTrack reports whether a wire in the preferred direction through p lies on a track.
func (l *Level) OnTrack(p geom.Point) bool { return l.Tracks[l.Across()].Has(l.Across().Of(p)) }

// A Stack is the routing layers of a design, from the bottom up. It never changes, so goroutines may share it.
type Stack struct {
	Model  *bond.Model
	Design *design.Design
	Rules  *drc.Rules
	Grid   int64
	Levels []Level

	layers []layerRole
}

type layerRole struct {
	level   int // its own, or the one below it
	isLevel bool

	usualKeep int64
	needs     []int
}

// NewStack returns the stack of a die. Unless allowed is nil, it says which layers may get metal.
func NewStack(m *bond.Model, allowed []bool) *Stack {
	st := &Stack{Model: m, Design: m.Design, Rules: m.Rules, Grid: m.Grid, layers: make([]layerRole, len(m.Layers))}
	wired := wiredLayers(m.Design)
	for index, layer := range m.Layers {
		role := &st.layers[index]
		role.isLevel = layer.Routing && layer.Width > 0
		if role.isLevel {
			l := st.newLevel(index)
			l.Allowed = allowed == nil || allowed[index]
			l.PinsOnly = !wired[index] && holdsCellPins(m.Design, index)
			st.Levels = append(st.Levels, l)
		}
		role.level, role.needs = max(len(st.Levels)-1, 0), st.Rules.Needs(index)
		role.usualKeep = st.Keep(&drc.Shape{Shape: design.Shape{Layer: index}})
	}
	st.chooseAllVias()
	return st
}

func (st *Stack) newLevel(index int) Level {
	layer := st.Design.Layers[index]
	l := Level{Traits: st.Rules.Layer(index), Layer: index, Width: layer.Width, AnyWay: !layer.Horizontal && !layer.Vertical}
	if layer.Vertical {
		l.Along = axial.Y
	}
	needsTracks := l.Traits.OnTrackOnly || layer.Coloured() // a wire takes the mask of its track
	l.OneWay = !l.AnyWay && (l.Traits.RectOnly || needsTracks)
	l.Pitch = axial.SnapUp(max(l.Across().Of(layer.Pitch), layer.Width+l.Traits.MinSpacing), st.Grid)
	l.Tracks = [2]track.Lines{axial.X: track.Of(layer.Tracks, true), axial.Y: track.Of(layer.Tracks, false)}
	l.OnTrackOnly = needsTracks && l.Tracks[l.Across()] != nil
	for _, a := range axial.Both {
		if l.Tracks[a] == nil {
			reach := 1 << 41 / l.Pitch // past all coordinates
			start := axial.SnapUp(a.Of(layer.Offset), st.Grid) - reach*l.Pitch
			l.Tracks[a] = track.Lines{{Start: start, Count: 2 * reach, Step: l.Pitch}}
		}
	}
	return l
}

// IsLevel reports whether a layer is a routing layer.
func (st *Stack) IsLevel(layer int) bool { return st.layers[layer].isLevel }

// LevelOf returns the index of a layer's level, or of the one below it.
func (st *Stack) LevelOf(layer int) int { return st.layers[layer].level }

// Level returns the level of a layer, or the one below it.
func (st *Stack) Level(layer int) *Level { return &st.Levels[st.layers[layer].level] }

// Needs returns the layers whose shapes decide the markers on a layer, itself included, in rising order.
func (st *Stack) Needs(layer int) []int { return st.layers[layer].needs }

// UsualKeep returns the Keep of a wire of default width, or of a cut.
func (st *Stack) UsualKeep(layer int) int64 { return st.layers[layer].usualKeep }

// Keep returns a distance from a shape at which a wire of default width, or a via, keeps its spacing.
func (st *Stack) Keep(s *drc.Shape) int64 {
	keep := st.Rules.Reach(s.Layer)
	if st.IsLevel(s.Layer) {
		l, width := st.Level(s.Layer), axial.NarrowSide(s.Box)
		if s.Clearance != nil && s.Clearance.DesignRuleWidth != def.Unset {
			width = s.Clearance.DesignRuleWidth
		}
		keep = l.Traits.MinSpacing
		if width > l.Width {
			keep = st.Rules.Spacing(s.Layer, width, l.Width, axial.Far)
		}
	}
	if s.Clearance != nil {
		keep = max(keep, s.Clearance.Spacing)
	}
	if s.Rule != nil {
		keep = max(keep, st.Design.WireRule(s.Rule, s.Layer).Spacing)
	}
	return max(keep, 1)
}

// LongBar returns a length at which the two ends of a wire do not bear on each other.
func (st *Stack) LongBar(l *Level) int64 {
	return 4*st.Rules.Reach(l.Layer) + 2*l.Traits.MinLength(l.Width) + 4*l.Pitch
}

func wiredLayers(d *design.Design) []bool {
	wired, decoder, nets := make([]bool, len(d.Layers)), d.DEF.NewDecoder(), d.DEF.Nets
	for i := 0; i < len(nets); i += len(nets)/sampledNets + 1 {
		for path := range decoder.Paths(&nets[i]) {
			for p := range d.Pieces(path) {
				if p.Kind == def.WireElement {
					wired[p.Layer] = true
				}
			}
		}
	}
	return wired
}

func holdsCellPins(d *design.Design, layer int) bool {
	isSignalPin := func(p design.Pin) bool { return !p.Use.Supply() && p.Has(layer) }
	return slices.ContainsFunc(d.Masters, func(m *design.Master) bool {
		return m != nil && strings.HasPrefix(m.Class, "CORE") && slices.ContainsFunc(m.Pins, isSignalPin)
	})
}
