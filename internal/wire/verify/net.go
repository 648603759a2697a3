package verify

import (
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// A part is a shape of a net.
type part struct {
	design.Shape
	rule      *design.Rule
	origin    int32 // the part of the input that it lies in, or -1 if it is new
	protected bool
}

type outline struct {
	layer int
	box   geom.Rect
}

// A net is a changed net, as the output has it.
type net struct {
	wiring []part // without the terminals
	pins   []outline
}

func appendWiring(parts []part, d *design.Design, decoder *def.Decoder, entry *def.Net, protected bool) []part {
	var buffer [8]design.Shape
	for path := range decoder.Paths(entry) {
		for piece := range d.Pieces(path) {
			for _, s := range piece.Append(buffer[:0], design.Filter{}) {
				parts = append(parts, part{Shape: s, rule: d.Rule(path.Rule), protected: protected})
			}
		}
	}
	return parts
}

// A layout is a net before or after: its pins and then its wiring, and what touches what.
type layout struct {
	parts   []part
	islands planar.Groups // joined on any layers, but not by a bond
	plates  planar.Groups // joined on one layer
	near    [][2]int      // on one layer, and not far apart
}

// checkNet compares the wiring of a net before and after.
func (c *checker) checkNet(index int, pins []scene.PinShape, oldWiring, newWiring []part) *net {
	before := &layout{parts: make([]part, 0, len(pins)+len(oldWiring))}
	after := &layout{parts: make([]part, 0, len(pins)+len(newWiring))}
	n := &net{pins: make([]outline, len(pins))}
	fault := func(kind Kind, p *part) { c.report(Fault{kind, p.Layer, p.Box.Center(), index, scene.None}) }
	for i, pin := range pins {
		was, is := part{Shape: pin.Shape}, part{Shape: pin.Shape, origin: int32(i)}
		if t := pin.Terminal; t != scene.None && c.sites[t] != c.Terminals[t].From {
			is.Shape.Shape, is.origin = is.Place(geom.N, c.sites[t].Sub(c.Terminals[t].From)), -1
		}
		before.parts, after.parts, n.pins[i] = append(before.parts, was), append(after.parts, is), outline{is.Layer, is.Box}
		if t := pin.Terminal; t != scene.None && c.Terminals[t].Via != nil {
			// The text has a bond via among the wiring, and must have it in the right place.
			count := len(newWiring)
			if oldWiring, newWiring = without(oldWiring, &was), without(newWiring, &is); len(newWiring) == count {
				fault(Open, &is)
			}
		}
	}
	before.parts = append(before.parts, oldWiring...)
	traceOrigins(newWiring, before.parts, len(pins))
	after.parts, n.wiring = append(after.parts, newWiring...), slices.Clone(newWiring)
	c.extract(before)
	c.extract(after)
	for _, p := range newWiring {
		if p.origin < 0 && p.Layer == c.BondLayer && c.Layers[p.Layer].Cut {
			fault(Short, &p) // a bond of its own
		}
	}
	compareIslands(before, after, len(pins), fault)
	for _, pair := range after.near {
		if pair[1] >= len(pins) && c.tooClose(before, after, pair[0], pair[1]) {
			fault(Spacing, &after.parts[pair[1]])
		}
	}
	return n
}

func without(parts []part, p *part) []part {
	for i := range parts {
		if parts[i].Box == p.Box && parts[i].Layer == p.Layer {
			return slices.Delete(parts, i, i+1)
		}
	}
	return parts
}

// traceOrigins finds for each part the one of the input that holds it. Edits
// keep the order of the wiring, so it is mostly the next one.
func traceOrigins(parts, input []part, first int) {
	next := first
	for i := range parts {
		p := &parts[i]
		holds := func(k int) bool {
			old := &input[k]
			return old.Box.Union(p.Box) == old.Box && old.Layer == p.Layer && slices.Equal(old.Poly, p.Poly)
		}
		p.origin = -1
		for k := range len(input) - first {
			if k = first + (next-first+k)%(len(input)-first); holds(k) {
				p.origin, next = int32(k), k+1
				break
			}
		}
	}
}

func (c *checker) extract(l *layout) {
	l.islands, l.plates = planar.NewGroups(len(l.parts)), planar.NewGroups(len(l.parts))
	boxes := make([]geom.Rect, len(l.parts))
	for i := range l.parts {
		boxes[i] = l.parts[i].Box.Grow((c.Layers[l.parts[i].Layer].MaxSpacing + 1) / 2)
	}
	planar.Pairs(boxes, func(i, j int) {
		a, b := &l.parts[i], &l.parts[j]
		switch {
		case a.Layer != b.Layer:
			if c.conducts(a.Layer, b.Layer) && planar.Touches(a.Shape.Shape, b.Shape.Shape) {
				l.islands.Join(i, j)
			}
		case planar.Touches(a.Shape.Shape, b.Shape.Shape):
			l.islands.Join(i, j)
			l.plates.Join(i, j)
		default:
			l.near = append(l.near, [2]int{i, j})
		}
	})
}

// conducts reports whether one layer is a cut, but not the bond, and the other is the metal next to it.
func (c *checker) conducts(cut, metal int) bool {
	if c.Layers[metal].Cut {
		cut, metal = metal, cut
	}
	if !c.Layers[cut].Cut || c.Layers[metal].Cut || cut == c.BondLayer {
		return false
	}
	return !slices.ContainsFunc(c.Layers[min(cut, metal)+1:max(cut, metal)], func(l *design.Layer) bool { return l.Routing })
}

// compareIslands checks that the same pins are joined as before.
func compareIslands(before, after *layout, pins int, fault func(Kind, *part)) {
	for i := range pins {
		// The first member of an island is a pin, and has the same index in both.
		was, is := before.islands.Of(i), after.islands.Of(i)
		if after.islands.Of(was) != is {
			fault(Open, &after.parts[i])
		} else if before.islands.Of(is) != was {
			fault(Short, &after.parts[i])
		}
	}
}

// tooClose reports whether two parts of one net have a gap that is too narrow, and is new.
func (c *checker) tooClose(before, after *layout, i, j int) bool {
	a, b := &after.parts[i], &after.parts[j]
	if !c.TooClose(&a.Shape, &b.Shape, nil, nil) {
		return false
	}
	apart := after.plates.Of(i) != after.plates.Of(j)
	old := a.origin >= 0 && b.origin >= 0
	if apart {
		return !old || before.plates.Of(int(a.origin)) == before.plates.Of(int(b.origin))
	}
	dx, dy := planar.Gaps(a.Box, b.Box)
	if a.Poly != nil || b.Poly != nil || min(dx, dy) >= 0 {
		return false
	}
	shared := a.Box.Intersect(b.Box)
	notch := geom.R(shared.Min.X, shared.Min.Y, shared.Max.X, shared.Max.Y)
	return !filled(notch, a.Layer, after.parts) && (!old || filled(notch, a.Layer, before.parts))
}

// filled reports whether some parts cover all of a rectangle.
func filled(r geom.Rect, layer int, parts []part) bool {
	if r.Dx() <= 0 || r.Dy() <= 0 {
		return true
	}
	for i := range parts {
		if p := &parts[i]; p.Layer == layer && p.Box.Overlaps(r) {
			in, rest := r.Intersect(p.Box), parts[i+1:]
			return filled(geom.R(r.Min.X, r.Min.Y, in.Min.X, r.Max.Y), layer, rest) &&
				filled(geom.R(in.Max.X, r.Min.Y, r.Max.X, r.Max.Y), layer, rest) &&
				filled(geom.R(in.Min.X, r.Min.Y, in.Max.X, in.Min.Y), layer, rest) &&
				filled(geom.R(in.Min.X, in.Max.Y, in.Max.X, r.Max.Y), layer, rest)
		}
	}
	return false
}
