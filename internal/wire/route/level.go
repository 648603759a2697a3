package route

import (
	"cmp"
	"slices"
	"strings"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

const (
	viaChoices  = 4   // between two levels; more rarely fit where these do not
	sampledNets = 256 // enough to show which layers the design routes on
)

// A level is a routing layer.
type level struct {
	drc.Traits
	source *design.Layer
	layer  int
	pitch  int64
	along  axis            // the preferred direction
	tracks [2][]def.Tracks // by the axis of their coordinate
	vias   []*design.Via   // to the level above, best first

	oneWay   bool // no wire may run across the preferred direction
	anyWay   bool // it prefers no direction
	allowed  bool // by --layers
	pinsOnly bool // it holds the cells' pins and no wires, like local interconnect
}

// A stack is the routing layers of a design, from the bottom up.
type stack struct {
	*scene.Scene
	levels  []level
	levelOf []int // by layer: its level, or the one below it
	isLevel []bool
	sideOf  []int // by layer: how many bond layers are below it, or noSide for one of those
	die     geom.Shape
}

const noSide = -1

func newStack(s *scene.Scene, allowed []bool) *stack {
	n := len(s.Layers)
	st := &stack{Scene: s, levelOf: make([]int, n), isLevel: make([]bool, n), sideOf: make([]int, n), die: *s.DEF.Die}
	wired, side := wiredLayers(s), 0
	for index, layer := range s.Layers {
		if st.sideOf[index] = side; slices.Contains(s.BondLayers, index) {
			st.sideOf[index], side = noSide, side+1
		}
		if st.isLevel[index] = layer.Routing && layer.Width > 0; st.isLevel[index] {
			l := newLevel(s, index)
			l.allowed, l.pinsOnly = allowed == nil || allowed[index], !wired[index] && holdsCellPins(s, index)
			st.levels = append(st.levels, l)
		}
		st.levelOf[index] = max(len(st.levels)-1, 0)
	}
	inLEF := slices.DeleteFunc(slices.Clone(s.Vias), func(v *design.Via) bool { return v.InDEF })
	for i := range len(st.levels) - 1 {
		if st.levels[i].vias = st.chooseVias(i, inLEF); st.levels[i].vias == nil {
			st.levels[i].vias = st.chooseVias(i, s.Vias)
		}
	}
	return st
}

func newLevel(s *scene.Scene, index int) level {
	layer := s.Layers[index]
	l := level{Traits: s.Rules.Layer(index), source: layer, layer: index, anyWay: !layer.Horizontal && !layer.Vertical}
	if layer.Vertical {
		l.along = yAxis
	}
	l.oneWay = !l.anyWay && (l.RectOnly || l.OnTrackOnly)
	l.pitch = snapUp(max(l.along.other().of(layer.Pitch), layer.Width+l.MinSpacing), s.Grid)
	for _, tracks := range layer.Tracks {
		a := yAxis
		if tracks.Step = max(tracks.Step, 1); tracks.Vertical {
			a = xAxis
		}
		l.tracks[a] = append(l.tracks[a], tracks)
	}
	l.OnTrackOnly = l.OnTrackOnly && l.tracks[l.along.other()] != nil
	for a := range axis(2) {
		if l.tracks[a] == nil {
			reach := 1 << 41 / l.pitch // past all coordinates
			l.tracks[a] = []def.Tracks{{Start: snapUp(a.of(layer.Offset), s.Grid) - reach*l.pitch, Count: 2 * reach, Step: l.pitch}}
		}
	}
	return l
}

func (st *stack) level(layer int) *level { return &st.levels[st.levelOf[layer]] }

// onTrack reports whether a wire in the preferred direction through p lies on a track.
func (l *level) onTrack(p geom.Point) bool {
	across := l.along.other()
	return slices.ContainsFunc(l.tracks[across], func(t def.Tracks) bool {
		offset := across.of(p) - t.Start
		return offset >= 0 && offset%t.Step == 0 && offset/t.Step < t.Count
	})
}

func wiredLayers(s *scene.Scene) []bool {
	wired, decoder, nets := make([]bool, len(s.Layers)), s.DEF.NewDecoder(), s.DEF.Nets
	for i := 0; i < len(nets); i += len(nets)/sampledNets + 1 {
		for path := range decoder.Paths(&nets[i]) {
			for piece := range s.Pieces(path) {
				if piece.Kind == def.WireElement {
					wired[piece.Layer] = true
				}
			}
		}
	}
	return wired
}

func holdsCellPins(s *scene.Scene, layer int) bool {
	return slices.ContainsFunc(s.Masters, func(m *design.Master) bool {
		return m != nil && strings.HasPrefix(m.Class, "CORE") &&
			slices.ContainsFunc(m.Pins, func(p design.Pin) bool { return !p.Use.Supply() && p.Has(layer) })
	})
}

// chooseVias returns the best few of some vias that lead up from a level. None has a cut on
// a bond layer, and those that break a rule by themselves are taken only if all do.
func (st *stack) chooseVias(from int, vias []*design.Via) []*design.Via {
	below, above := &st.levels[from], &st.levels[from+1]
	var fit []*design.Via
	for _, v := range vias {
		if v.Bottom == below.layer && v.Top == above.layer && v.Cut != design.NoLayer &&
			!slices.ContainsFunc(st.BondLayers, v.Has) && isCentred(v) {
			fit = append(fit, v)
		}
	}
	fit = preferring(fit, st.isLegalOnWires)
	fit = preferring(fit, func(v *design.Via) bool { return v.Default })
	bulk := func(v *design.Via) int64 { return below.bulk(v) + above.bulk(v) }
	slices.SortStableFunc(fit, func(a, b *design.Via) int { return cmp.Compare(bulk(a), bulk(b)) })
	var chosen []*design.Via
	for _, v := range fit {
		if len(chosen) < viaChoices && !slices.ContainsFunc(chosen, func(c *design.Via) bool { return fitsWherever(c, v) }) {
			chosen = append(chosen, v)
		}
	}
	return chosen
}

// preferring keeps those that pass a test, if any does.
func preferring[T any](list []T, good func(T) bool) []T {
	if !slices.ContainsFunc(list, good) {
		return list
	}
	return slices.DeleteFunc(list, func(v T) bool { return !good(v) })
}

// isLegalOnWires asks the rule engine about a via at the ends of two long wires: that
// shows whether it encloses its cut, and whether its landings suit the layers.
func (st *stack) isLegalOnWires(v *design.Via) bool {
	var shapes []drc.Shape
	for _, s := range v.Shapes {
		shapes = append(shapes, drc.Shape{Shape: s})
	}
	for _, layer := range [...]int{v.Bottom, v.Top} {
		l := st.level(layer)
		half := l.source.Width / 2
		wire := l.along.rect(span{-l.longBar(st.Rules), half}, span{-half, l.source.Width - half})
		shapes = append(shapes, drc.Shape{Shape: design.Shape{Shape: geom.Shape{Box: wire}, Layer: layer}})
	}
	return !slices.ContainsFunc(st.Rules.NewChecker().Check(shapes, v.Box), func(m drc.Marker) bool { return !isAboutTracks(m) })
}

// isAboutTracks tells the markers that say nothing of shapes drawn about the origin.
func isAboutTracks(m drc.Marker) bool { return m.Rule == "RIGHTWAYONGRIDONLY" }

// longBar returns a length at which the two ends of a wire do not bear on each other.
func (l *level) longBar(rules *drc.Rules) int64 {
	return 4*rules.Reach(l.layer) + 2*l.MinLength(l.source.Width) + 4*l.pitch
}

// isCentred reports whether a via has only rectangles, and metal at its origin on both layers.
func isCentred(v *design.Via) bool {
	var bottom, top bool
	for _, s := range v.Shapes {
		if s.Poly != nil {
			return false
		}
		if s.Box.Contains(geom.Point{}) {
			bottom, top = bottom || s.Layer == v.Bottom, top || s.Layer == v.Top
		}
	}
	return bottom && top
}

// bulk measures how much a via's landing is in the way, of the neighbouring tracks above all.
func (l *level) bulk(v *design.Via) int64 {
	const acrossWeight = 4
	box, _ := design.BoxOn(v.Shapes, l.layer)
	return l.along.span(box).length() + acrossWeight*l.along.other().span(box).length()
}

// fitsWherever reports whether a lies within b on all its layers.
func fitsWherever(a, b *design.Via) bool {
	return !slices.ContainsFunc(a.Shapes, func(s design.Shape) bool {
		box, _ := design.BoxOn(b.Shapes, s.Layer)
		return !covers(box, s.Box)
	})
}

// keepOf returns a distance from a shape at which a wire of default width, or a via, keeps its spacing.
func (st *stack) keepOf(s *drc.Shape) int64 {
	keep := st.Rules.Reach(s.Layer)
	if st.isLevel[s.Layer] {
		l, width := st.level(s.Layer), narrowSide(s.Box)
		if s.Clearance != nil && s.Clearance.DesignRuleWidth != def.Unset {
			width = s.Clearance.DesignRuleWidth
		}
		if keep = l.MinSpacing; width > l.source.Width {
			keep = st.Rules.Spacing(s.Layer, width, l.source.Width, far)
		}
	}
	if s.Clearance != nil {
		keep = max(keep, s.Clearance.Spacing)
	}
	if s.Rule != nil {
		keep = max(keep, st.WireRule(s.Rule, s.Layer).Spacing)
	}
	return max(keep, 1)
}
