package route

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

const (
	viaChoices  = 4   // how many vias the search tries between two levels
	sampledNets = 256 // how many nets show which layers the design routes on
)

// A level is a routing layer.
type level struct {
	*design.Layer
	layer  int
	pitch  int64
	tracks [2][]def.Tracks // the vertical ones, then the horizontal ones
	vias   []*design.Via   // to the level above, best first
	side   int             // levels on different sides cannot be joined
	// shunned marks a layer that holds the cells' pins and no wires, like local interconnect.
	shunned bool
}

// A stack is the routing layers of a design, from the bottom up.
type stack struct {
	*scene.Scene
	levels  []level
	levelOf []int   // by layer: its level, or the one below it
	reach   []int64 // by layer: the greatest spacing that anything needs
	die     geom.Shape
	field   geom.Rect // no shape outside it matters
	plain   []gauge   // of the default rule
}

func newStack(s *scene.Scene) *stack {
	st := &stack{Scene: s, levelOf: make([]int, len(s.Layers)), reach: s.Reach(), die: *s.DEF.Die}
	st.field = st.die.Box.Grow(slices.Max(st.reach) + 1)
	wired := wiredLayers(s)
	for index, layer := range s.Layers {
		if layer.Routing && layer.Width > 0 {
			l := level{Layer: layer, layer: index, shunned: !wired[index] && holdsCellPins(s, index)}
			l.addTracks(s.Grid)
			st.levels = append(st.levels, l)
		}
		st.levelOf[index] = max(len(st.levels)-1, 0)
	}
	inLEF := slices.DeleteFunc(slices.Clone(s.Vias), func(v *design.Via) bool { return v.InDEF })
	for i := 1; i < len(st.levels); i++ {
		below := &st.levels[i-1]
		if below.vias = st.chooseVias(i-1, inLEF); below.vias == nil {
			below.vias = st.chooseVias(i-1, s.Vias)
		}
		if st.levels[i].side = below.side; below.vias == nil {
			st.levels[i].side++
		}
	}
	st.plain = st.gauges(nil, nil)
	return st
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

// addTracks takes the DEF's tracks, or makes some from the layer's pitch.
func (l *level) addTracks(grid int64) {
	l.pitch = l.Pitch.X
	if l.Horizontal {
		l.pitch = l.Pitch.Y
	}
	l.pitch = snapUp(max(l.pitch, l.Width+l.MinSpacing), grid)
	for _, tracks := range l.Tracks {
		if tracks.Step = max(tracks.Step, 1); tracks.Vertical {
			l.tracks[0] = append(l.tracks[0], tracks)
		} else {
			l.tracks[1] = append(l.tracks[1], tracks)
		}
	}
	for axis, offset := range [...]int64{l.Offset.X, l.Offset.Y} {
		if l.tracks[axis] == nil {
			reach := 1 << 41 / l.pitch // past all coordinates
			l.tracks[axis] = []def.Tracks{{Start: snapUp(offset, grid) - reach*l.pitch, Count: 2 * reach, Step: l.pitch}}
		}
	}
}

// prefers reports whether wires on lines of an axis run in the level's direction.
// The lines of axis 0 are vertical.
func (l *level) prefers(axis int) bool {
	return axis == 0 && !l.Horizontal || axis == 1 && !l.Vertical
}

// chooseVias returns the best few of some vias that lead up from a level. None has a cut on the bond layer.
func (st *stack) chooseVias(from int, vias []*design.Via) []*design.Via {
	below, above := &st.levels[from], &st.levels[from+1]
	var fit []*design.Via
	for _, v := range vias {
		bonds := st.Layers[st.BondLayer].Cut && v.Has(st.BondLayer)
		if v.Bottom == below.layer && v.Top == above.layer && v.Cut != design.NoLayer && !bonds && centred(v) {
			fit = append(fit, v)
		}
	}
	if isDefault := func(v *design.Via) bool { return v.Default }; slices.ContainsFunc(fit, isDefault) {
		fit = slices.DeleteFunc(fit, func(v *design.Via) bool { return !v.Default })
	}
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

// centred reports whether a via has only rectangles, and metal at its origin on both layers.
func centred(v *design.Via) bool {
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

// bulk measures how much a via's landing is in the way of the neighbouring tracks.
func (l *level) bulk(v *design.Via) int64 {
	box, _ := design.BoxOn(v.Shapes, l.layer)
	if l.Vertical {
		return 4*box.Dx() + box.Dy()
	}
	return box.Dx() + 4*box.Dy()
}

// fitsWherever reports whether a lies within b on all its layers.
func fitsWherever(a, b *design.Via) bool {
	return !slices.ContainsFunc(a.Shapes, func(s design.Shape) bool {
		box, _ := design.BoxOn(b.Shapes, s.Layer)
		return !covers(box, s.Box)
	})
}

// keepOut returns a distance from a shape at which a wire or a via is always legal.
func (st *stack) keepOut(s *design.Shape, rule *design.Rule) int64 {
	layer := st.Layers[s.Layer]
	keep := max(layer.MinSpacing, 1)
	if layer.MaxSpacing > keep {
		width := scene.Width(s)
		keep = max(layer.Spacing(width, layer.Width, math.MaxInt64), layer.Spacing(width, width, math.MaxInt64), 1)
	}
	if s.Clearance != nil {
		keep = max(keep, s.Clearance.Spacing)
	}
	if rule != nil {
		keep = max(keep, st.WireRule(rule, s.Layer).Spacing)
	}
	return keep
}
