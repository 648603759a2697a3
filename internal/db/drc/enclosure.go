package drc

import (
	"math"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// An enclosure is one way for metal to overhang a cut; see lef.Enclosure.
type enclosure struct {
	class                               int // noClass for every cut
	sides                               string
	overhang1, overhang2                int64
	eolWidth                            int64
	eolOnly                             bool
	minWidth, exceptExtraCut, minLength int64
	includeAbutted                      bool
}

// An enclosureCheck has the enclosures for the metal below, and for the metal above.
type enclosureCheck [2][]enclosure

func (c *converter) enclosure(rule lef.Enclosure, k *enclosureCheck) {
	class, known := c.class(rule, rule.Class)
	if !known {
		return
	}
	e := enclosure{
		class, rule.Sides, c.length(rule.Overhang1), c.length(rule.Overhang2), c.length(rule.EOLWidth), rule.EOLOnly,
		c.length(rule.MinWidth), c.floor(rule.ExceptExtraCut), c.length(rule.MinLength), rule.IncludeAbutted,
	}
	for side, holds := range [2]bool{below: rule.Below, above: rule.Above} {
		if holds && c.cut.metals[side] != design.NoLayer {
			k[side] = append(k[side], e)
		}
	}
	c.sees(c.smallestCut() + max(e.overhang1, e.overhang2, e.minWidth, e.minLength, e.exceptExtraCut))
}

func (c *converter) finishEnclosures(k enclosureCheck) {
	if k[below] != nil || k[above] != nil {
		c.add(&k, 0)
	}
	for side, rules := range k {
		if slices.ContainsFunc(rules, func(e enclosure) bool { return e.exceptExtraCut > 0 }) {
			c.looksAtMetals()
		} else if rules != nil {
			c.marks(c.cut.metals[side], c.index)
		}
	}
}

func (k *enclosureCheck) run(c *Checker, p *plane) {
	for side, rules := range k {
		if rules == nil {
			continue
		}
		metal := c.other(p.rules.cut.metals[side])
		for i, box := range p.rects {
			if cut := c.shapeOf(p, i); cut.Role == Drawn && box.Touches(c.window) {
				l := landing{c: c, cuts: p, metal: metal, cut: cut, class: p.rules.cut.classes.of(box), rules: rules}
				if l.survey() && !l.isEnclosed() {
					c.reportSize("ENCLOSURE", metal.layer, cut.Net, box, l.overhang())
				}
			}
		}
	}
}

// A landing is a cut with the metal on one side of it.
type landing struct {
	c           *Checker
	cuts, metal *plane
	cut         *Shape
	class       int
	rules       []enclosure

	widest   int64 // of the rectangles of metal that hold the whole cut
	minWidth int64 // of the rules that hold here
	slanted  bool  // some of the metal is
}

// survey finds the metal, and reports whether there is any and wiring has a part in the landing.
func (l *landing) survey() bool {
	var width, abutting int64
	ours := !l.cut.Fixed
	for i := range l.metal.index.Touching(l.cut.Box) {
		r := l.metal.rects[i]
		if !l.c.shapeOf(l.metal, i).sameOwner(l.cut) {
			continue
		}
		if abutting = max(abutting, widthOf(r)); r.Overlaps(l.cut.Box) {
			width = max(width, widthOf(r))
			if holds(r, l.cut.Box) {
				l.widest = max(l.widest, widthOf(r))
			}
			ours = ours || l.c.bodyAt(l.metal, l.metal.polygonOf(i), l.cut.Box.Grow(1)) == wiring
		}
	}
	for s := range l.c.slantedTouching(l.metal, l.cut, l.cut.Box) {
		if planar.Overlaps(l.cut.Box, s.Shape.Shape) {
			width, ours, l.slanted = max(width, planar.Width(s.Shape.Shape)), ours || !s.Fixed, true
		}
	}
	if width == 0 || !ours {
		return false
	}
	for i := range l.rules {
		e := &l.rules[i]
		isWide := e.minWidth <= width || e.includeAbutted && e.minWidth <= abutting
		if l.isFor(e) && isWide && e.minWidth > l.minWidth && !l.hasExtraCut(e.exceptExtraCut) {
			l.minWidth = e.minWidth
		}
	}
	return true
}

// overhang returns the sum of the overhangs of the best rectangle, each as far as any rule asks.
func (l *landing) overhang() int64 {
	var asked int64
	for i := range l.rules {
		asked = max(asked, l.rules[i].overhang1, l.rules[i].overhang2)
	}
	best := int64(math.MinInt32)
	for i := range l.metal.index.Touching(l.cut.Box) {
		if r := l.metal.rects[i].Intersect(l.cut.Box.Grow(asked)); l.c.shapeOf(l.metal, i).sameOwner(l.cut) {
			best = max(best, r.Dx()+r.Dy()-l.cut.Box.Dx()-l.cut.Box.Dy())
		}
	}
	return best
}

func (l *landing) isFor(e *enclosure) bool { return e.class == noClass || e.class == l.class }

func (l *landing) hasExtraCut(within int64) bool {
	for i := range l.cuts.index.Touching(l.cut.Box.Grow(within)) {
		other := l.c.shapeOf(l.cuts, i)
		if within > 0 && other != l.cut && l.c.rules.boxesCloser(l.cut.Box, other.Box, within+1) && l.c.sharesMetals(l.cuts, l.cut, other) {
			return true
		}
	}
	return false
}

// isEnclosed reports whether some rectangle of metal encloses the cut. The enclosure
// of a cut class must be met in each of the widest, as other checkers measure it there.
func (l *landing) isEnclosed() bool {
	some := l.meets(l.cut.Box)
	for i := range l.metal.index.Touching(pointBox(l.cut.Box.Min)) {
		r := l.metal.rects[i]
		if !holds(r, l.cut.Box) || !l.c.shapeOf(l.metal, i).sameOwner(l.cut) {
			continue
		}
		if l.meets(r) {
			some = true
		} else if l.class != noClass && widthOf(r) == l.widest {
			return l.inSlantedMetal()
		}
	}
	return some && (l.widest > 0 || !l.hasRule()) || l.inSlantedMetal()
}

func (l *landing) hasRule() bool {
	for i := range l.rules {
		if l.isFor(&l.rules[i]) {
			return true
		}
	}
	return false
}

// meets reports whether a rectangle that holds the cut meets one of the rules, or none asks anything of it.
func (l *landing) meets(r geom.Rect) bool {
	cut := l.cut.Box
	overhang := geom.Point{X: min(cut.Min.X-r.Min.X, r.Max.X-cut.Max.X), Y: min(cut.Min.Y-r.Min.Y, r.Max.Y-cut.Max.Y)}
	var asked, met, eolOnly, eolMet bool
	for i := range l.rules {
		e := &l.rules[i]
		if !l.isFor(e) || e.minWidth != l.minWidth || e.sides == "EOL" && widthOf(r) >= e.eolWidth {
			continue
		}
		inX, inY := e.allowedWays(cut, r)
		fits := lengthOf(r) >= e.minLength &&
			(inX && overhang.X >= e.overhang1 && overhang.Y >= e.overhang2 || inY && overhang.Y >= e.overhang1 && overhang.X >= e.overhang2)
		if met = met || fits; e.sides != "EOL" {
			asked = true
		} else if eolMet = eolMet || fits; inX && overhang.X < e.overhang1 || inY && overhang.Y < e.overhang1 {
			asked, eolOnly = true, eolOnly || e.eolOnly // the cut is near the line end
		}
	}
	return !asked || met && (!eolOnly || eolMet)
}

// allowedWays reports whether the first overhang may be in x, and whether in y.
func (e *enclosure) allowedWays(cut, metal geom.Rect) (inX, inY bool) {
	switch e.sides {
	case "HORIZONTAL":
		return true, false
	case "END":
		return cut.Dx() >= cut.Dy(), cut.Dy() >= cut.Dx()
	case "EOL":
		return metal.Dx() >= metal.Dy(), metal.Dy() >= metal.Dx()
	}
	return true, true
}

// inSlantedMetal reports whether the metal encloses the cut once its slanted shapes are counted.
func (l *landing) inSlantedMetal() bool {
	if !l.slanted {
		return false
	}
	for i := range l.rules {
		e := &l.rules[i]
		for _, by := range [2]geom.Point{{X: e.overhang1, Y: e.overhang2}, {X: e.overhang2, Y: e.overhang1}} {
			r := geom.Rect{Min: l.cut.Box.Min.Sub(by), Max: l.cut.Box.Max.Add(by)}
			if l.meets(r) && (l.cut.Poly == nil && l.c.inMetals(l.metal, l.cut, r) || l.cut.Poly != nil && l.overhangsCorners(by)) {
				return true
			}
		}
	}
	return false
}

// overhangsCorners reports whether there is metal past each corner of a slanted cut, by some way in x and by some in y.
func (l *landing) overhangsCorners(by geom.Point) bool {
	for _, corner := range l.cut.Poly {
		for _, offset := range [4]geom.Point{{X: by.X}, {X: -by.X}, {Y: by.Y}, {Y: -by.Y}} {
			if !l.c.inMetal(l.metal, l.cut, corner.Add(offset)) {
				return false
			}
		}
	}
	return true
}
