package bond

import (
	"context"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/text/diag"
)

// joinStacks makes one terminal of the vias of a net that stand on each other. Layer
// by layer, each via joins the nearest stack below it whose top via it stands on.
func (s *Set) joinStacks() {
	boxes := lo.Map(s.Terminals, func(t Terminal, _ int) geom.Rect { return t.Vias[0].Rect(t.Vias[0].Definition.Box) })
	index := planar.NewIndex(boxes)
	stackOf := lo.Range(len(s.Terminals)) // the terminal that has taken each via
	for _, layer := range s.BondLayers[1:] {
		for i := range s.Terminals {
			upper := &s.Terminals[i]
			if s.layerOf(&upper.Vias[0]) != layer {
				continue
			}
			for other := range index.Touching(boxes[i]) {
				lower := &s.Terminals[stackOf[other]]
				nearer := stackOf[i] == i || lower.At.Dist(upper.At) < s.Terminals[stackOf[i]].At.Dist(upper.At)
				if top := &lower.Vias[len(lower.Vias)-1]; nearer && lower.nets[0] == upper.nets[0] && s.standsOn(&upper.Vias[0], top) {
					stackOf[i] = stackOf[other]
				}
			}
			if stack := &s.Terminals[stackOf[i]]; stack != upper {
				stack.Vias = append(stack.Vias, upper.Vias[0])
			}
		}
	}
	s.Terminals = lo.Filter(s.Terminals, func(_ Terminal, i int) bool { return stackOf[i] == i })
	partial := lo.FilterMap(s.Terminals, func(t Terminal, _ int) (string, bool) {
		return t.Net + " at " + s.Place(t.At), !lo.EveryBy(s.BondLayers, t.hasCutOn)
	})
	if len(partial) > 0 {
		s.warn(diag.New("stack-incomplete", diag.Fields{"nets": design.Some("net", partial)}))
	}
	askew := lo.FilterMap(s.Terminals, func(t Terminal, _ int) (string, bool) {
		return t.Net + " at " + s.Place(t.At), slices.ContainsFunc(t.Vias, func(via PlacedVia) bool { return s.cutOf(&via).Center() != t.At })
	})
	if len(askew) > 0 {
		s.warn(diag.New("stack-askew", diag.Fields{"nets": design.Some("net", askew)}))
	}
}

func (t *Terminal) hasCutOn(layer int) bool {
	return slices.ContainsFunc(t.Vias, func(via PlacedVia) bool { return via.Definition.Has(layer) })
}

// standsOn reports whether two vias have their cuts above each other, or their landings meet.
func (s *Set) standsOn(upper, lower *PlacedVia) bool {
	if layer := s.layerOf(upper); s.layerOf(lower) >= layer || lower.Definition.Has(layer) {
		return false
	}
	return s.cutOf(upper).Touches(s.cutOf(lower)) || landingsMeet(upper, lower)
}

func landingsMeet(a, b *PlacedVia) bool {
	return slices.ContainsFunc(a.Definition.Layers, func(layer int) bool {
		boxA, _ := design.BoxOn(a.Definition.Shapes, layer)
		boxB, shared := design.BoxOn(b.Definition.Shapes, layer)
		return shared && a.Rect(boxA).Overlaps(b.Rect(boxB))
	})
}

// A landingUse is what a net does on a landing layer of its terminals.
type landingUse struct {
	routed  bool // it has a wire there that is more than a jog
	patches int  // a router adds one where two vias alone leave too little area
	stacked int  // how many of its terminals have a via of another cut layer on their landing
	cut     int  // that layer
}

// warnOfHalfStacks looks for a cut layer that holds the other half of the bond. Routers
// stack ordinary vias too, so it takes the terminals' nets not to be routed on the metal
// between the two cuts, or all the terminals to be stacked. The pad of a bond needs no patch.
func (s *Set) warnOfHalfStacks(ctx context.Context) error {
	signals := lo.Filter(lo.Range(len(s.Terminals)), func(i, _ int) bool { return !s.Terminals[i].inSpecialNets() })
	if len(signals) == 0 {
		return nil
	}
	const sampleSize = 1000 // of terminals; a stack is a matter of the technology, and so shows in any few
	sample := lo.Times(min(len(signals), sampleSize), func(i int) *Terminal { return &s.Terminals[signals[i*len(signals)/min(len(signals), sampleSize)]] })
	walker := s.Index.NewWalker()
	for _, landing := range s.outerLandings() {
		var use landingUse
		for net, terminals := range lo.GroupBy(sample, func(t *Terminal) int32 { return t.nets[0] }) {
			s.addUse(&use, walker, int(net), terminals, landing)
		}
		if 2*use.patches < use.stacked && (!use.routed || use.stacked == len(sample)) {
			s.StackedWith = append(s.StackedWith, s.layerName(use.cut))
		}
	}
	if s.StackedWith != nil {
		all := append(lo.Map(s.BondLayers, func(layer, _ int) string { return s.layerName(layer) }), s.StackedWith...)
		s.warn(diag.New("half-a-stack", diag.Fields{"others": strings.Join(s.StackedWith, " and "), "all": strings.Join(all, ",")}))
	}
	return ctx.Err()
}

// outerLandings returns the routing layers just below and just above the bond layers.
func (s *Set) outerLandings() (layers []int) {
	routing := func(l *design.Layer) bool { return l.Routing }
	if _, below, found := lo.FindLastIndexOf(s.Design.Layers[:s.Layer], routing); found {
		layers = append(layers, below)
	}
	top := s.BondLayers[len(s.BondLayers)-1]
	if above := slices.IndexFunc(s.Design.Layers[top:], routing); above >= 0 {
		layers = append(layers, top+above)
	}
	return layers
}

func (s *Set) addUse(use *landingUse, walker *design.Walker, net int, terminals []*Terminal, landing int) {
	const longestJog = 10 // widths
	var others []PlacedVia
	walker.WalkNet(net, s.Design.Only(landing), func(o *design.Object) {
		if via := o.Piece.Definition; via != nil && via.Cut != design.NoLayer && !slices.ContainsFunc(s.BondLayers, via.Has) {
			others = append(others, PlacedVia{Definition: via, Transform: design.Transform{Orient: o.Piece.Orient, Offset: o.Origin}})
		}
		if o.Kind == design.Wiring && o.Piece.Kind == def.RectElement {
			use.patches++
		}
		use.routed = use.routed || o.Kind == design.Wiring && o.Piece.Kind == def.WireElement && o.Piece.From.Dist(o.Piece.To) > longestJog*o.Piece.Width
	})
	for _, t := range terminals {
		end := &t.Vias[lo.Ternary(landing < s.Layer, 0, len(t.Vias)-1)]
		if other, found := lo.Find(others, func(other PlacedVia) bool { return landingsMeet(end, &other) }); found {
			use.stacked, use.cut = use.stacked+1, max(use.cut, other.Definition.Cut)
		}
	}
}
