package stack

import (
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/legalize"
)

// setLegal restates the legal sites of a die in the stack.
func (t *task) setLegal(side int, legal *bond.Legal) {
	f, p, old := t.Faces[side], legal.Problem(), t.faces[side].problem
	if f.Frame != (Frame{Factor: 1}) {
		rects := lists{}
		toStack := func(boxes []geom.Rect) []geom.Rect {
			return rects.once(boxes, nil, func() []geom.Rect {
				return lo.Map(boxes, func(r geom.Rect, _ int) geom.Rect { return f.RectToStack(r) })
			})
		}
		p.Points, p.Forbidden = f.pointsToStack(p.Points), toStack(p.Forbidden)
		for i, class := range p.Classes {
			p.Classes[i] = legalize.Class{Forbidden: toStack(class.Forbidden), Allowed: f.pointsToStack(class.Allowed)}
		}
		if p.Sites != nil {
			p.Sites = f.pointsToStack(p.Sites)
		} else {
			p.Lattice, p.Window = legalize.Lattice(t.Lattice), new(f.RectToStack(*p.Window))
		}
	}
	p.Weights, p.Boxes, p.Limits = old.Weights, old.Boxes, old.Limits
	t.faces[side].legal, t.faces[side].problem = legal, p
}

// lists keeps the rectangles that classes share shared, since the solver indexes each list once.
type lists map[[2]*geom.Rect][]geom.Rect

func (l lists) once(a, b []geom.Rect, build func() []geom.Rect) []geom.Rect {
	var key [2]*geom.Rect
	for i, boxes := range [...][]geom.Rect{a, b} {
		if len(boxes) > 0 {
			key[i] = &boxes[0]
		}
	}
	if !lo.HasKey(l, key) {
		l[key] = build()
	}
	return l[key]
}

// allows reports whether a site of the stack is legal for a movable terminal on its own die.
func (t *task) allows(side, terminal int, site geom.Point) bool {
	own, exact := t.Faces[side].FromStack(site)
	return exact && t.faces[side].legal.Allows(terminal, own)
}

// A batch is terminals that one run of the solver places: those of one die, alone or with their partners.
type batch struct {
	side                int
	terminals, partners []int
}

// problem returns that of a batch, which must keep off the taken sites too.
func (t *task) problem(b batch, taken []geom.Rect) legalize.Problem {
	own := &t.faces[b.side]
	p := own.problem
	if len(t.faces) == 1 {
		return p
	}
	p.Points, p.Weights, p.Boxes = pick(p.Points, b.terminals), pickAny(p.Weights, b.terminals), pickAny(p.Boxes, b.terminals)
	if t.hasLimits() {
		p.Limits = t.limitsOf(b.side, b.terminals)
		if b.partners != nil {
			p.MateLimits = t.limitsOf(1-b.side, b.partners)
		}
	}
	blocked := slices.Concat(own.faced, taken, t.heldSites(b))
	var theirs legalize.Problem
	if b.partners != nil {
		theirs, blocked = t.faces[secondFace].problem, append(blocked, t.faces[secondFace].faced...)
		addPartners(&p, &theirs, b.partners)
	}
	p.Forbidden = slices.Concat(p.Forbidden, theirs.Forbidden, blocked)
	if p.Classes != nil || theirs.Classes != nil {
		p.Classes, p.ClassOf = t.classes(b, &theirs, planar.NewIndex(blocked))
	}
	return p
}

// pickAny is pick for a list that may be nil.
func pickAny[T any](all []T, indexes []int) []T {
	if all == nil {
		return nil
	}
	return pick(all, indexes)
}

func addPartners(p, theirs *legalize.Problem, partners []int) {
	p.Mates = pick(theirs.Points, partners)
	for i, weight := range pickAny(theirs.Weights, partners) {
		p.Weights[i] = max(p.Weights[i], weight)
	}
	for i, boxes := range pickAny(theirs.Boxes, partners) {
		p.Boxes[i] = slices.Concat(p.Boxes[i], boxes)
	}
	if p.Window != nil {
		p.Window = new(p.Window.Intersect(*theirs.Window))
		return
	}
	inBoth := lo.Keyify(theirs.Sites)
	p.Sites = lo.Filter(p.Sites, func(site geom.Point, _ int) bool { return lo.HasKey(inBoth, site) })
}

// classes returns those of a batch. A pair has the bans of both its terminals.
func (t *task) classes(b batch, theirs *legalize.Problem, blocked *planar.Index) (classes []legalize.Class, classOf []int) {
	own, known, joined := &t.faces[b.side].problem, map[[2]int]int{}, lists{}
	for i, terminal := range b.terminals {
		partner := lo.NthOr(b.partners, i, 0)
		key := [...]int{lo.NthOr(own.ClassOf, terminal, 0), lo.NthOr(theirs.ClassOf, partner, 0)}
		if !lo.HasKey(known, key) {
			mine, other := lo.NthOrEmpty(own.Classes, key[0]), lo.NthOrEmpty(theirs.Classes, key[1])
			known[key], classes = len(classes), append(classes, legalize.Class{
				Forbidden: joined.once(mine.Forbidden, other.Forbidden, func() []geom.Rect { return slices.Concat(mine.Forbidden, other.Forbidden) }),
				Allowed: lo.Filter(lo.Union(mine.Allowed, other.Allowed), func(site geom.Point, _ int) bool {
					return !blocked.Any(at(site)) && t.allows(b.side, terminal, site) && (b.partners == nil || t.allows(secondFace, partner, site))
				}),
			})
		}
		classOf = append(classOf, known[key])
	}
	return classes, classOf
}
