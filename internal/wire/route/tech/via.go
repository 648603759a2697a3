package tech

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
)

// viaChoices is how many vias are tried between two levels; more rarely fit where these do not.
const viaChoices = 4

// chooseAllVias takes the vias of the DEF only where the LEF has none.
func (st *Stack) chooseAllVias() {
	inLEF := slices.DeleteFunc(slices.Clone(st.Design.Vias), func(v *design.Via) bool { return v.InDEF })
	for i := range len(st.Levels) - 1 {
		st.Levels[i].Vias = st.chooseVias(i, inLEF)
		if st.Levels[i].Vias == nil {
			st.Levels[i].Vias = st.chooseVias(i, st.Design.Vias)
		}
	}
}

// chooseVias returns the best few of some vias that lead up from a level. None joins two
// dies, and those that break a rule by themselves are taken only if all do.
func (st *Stack) chooseVias(from int, vias []*design.Via) []*design.Via {
	below, above := &st.Levels[from], &st.Levels[from+1]
	var fit []*design.Via
	for _, v := range vias {
		if v.Bottom == below.Layer && v.Top == above.Layer && v.Cut != design.NoLayer && st.IsPlainVia(v) && isCentred(v) {
			fit = append(fit, v)
		}
	}
	fit = Preferring(fit, st.isLegalOnWires)
	fit = Preferring(fit, func(v *design.Via) bool { return v.Default })
	bulk := func(v *design.Via) int64 { return below.bulk(v) + above.bulk(v) }
	slices.SortStableFunc(fit, func(a, b *design.Via) int { return cmp.Compare(bulk(a), bulk(b)) })
	var chosen []*design.Via
	for _, v := range fit {
		needless := slices.ContainsFunc(chosen, func(c *design.Via) bool { return fitsWherever(c, v) })
		if len(chosen) < viaChoices && !needless {
			chosen = append(chosen, v)
		}
	}
	return chosen
}

// IsPlainVia reports whether a via joins two metals of one die.
func (st *Stack) IsPlainVia(via *design.Via) bool {
	return via.Bottom != design.NoLayer && via.Bottom != via.Top && !st.Model.IsBondVia(via)
}

// Preferring keeps those that pass a test, if any does.
func Preferring[T any](list []T, good func(T) bool) []T {
	if !slices.ContainsFunc(list, good) {
		return list
	}
	return slices.DeleteFunc(list, func(v T) bool { return !good(v) })
}

// isLegalOnWires asks the rule engine about a via at the ends of two long wires: that
// shows whether it encloses its cut, and whether its landings suit the layers.
func (st *Stack) isLegalOnWires(v *design.Via) bool {
	var shapes []drc.Shape
	for _, s := range v.Shapes {
		shapes = append(shapes, drc.Shape{Shape: s})
	}
	for _, layer := range [...]int{v.Bottom, v.Top} {
		l := st.Level(layer)
		half := l.Width / 2
		wire := l.Along.Rect(axial.Between(-st.LongBar(l), half), axial.Between(-half, l.Width-half))
		shapes = append(shapes, drc.Shape{Shape: design.Shape{Shape: geom.Shape{Box: wire}, Layer: layer}})
	}
	// The tracks say nothing of shapes that are drawn about the origin.
	counts := func(m drc.Marker) bool { return m.Rule != "RIGHTWAYONGRIDONLY" }
	return !slices.ContainsFunc(st.Rules.NewChecker().Check(shapes, v.Box), counts)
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
func (l *Level) bulk(v *design.Via) int64 {
	const acrossWeight = 4
	box, _ := design.BoxOn(v.Shapes, l.Layer)
	return l.Along.Span(box).Length() + acrossWeight*l.Across().Span(box).Length()
}

// fitsWherever reports whether a lies within b on all its layers.
func fitsWherever(a, b *design.Via) bool {
	return !slices.ContainsFunc(a.Shapes, func(s design.Shape) bool {
		box, _ := design.BoxOn(b.Shapes, s.Layer)
		return !axial.Covers(box, s.Box)
	})
}
