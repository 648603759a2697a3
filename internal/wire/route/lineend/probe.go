package lineend

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
)

// probesPerSpacing sets the stride of the slide; no rule forbids a shorter range.
const probesPerSpacing = 4

// A barPair is two parallel bars: ours, and one that covers a span across from our lower edge.
type barPair struct {
	level  int
	width  int64
	across axial.Span
}

// forbidden holds where the other bar may not end, measured from the upper end of ours.
type forbidden struct {
	facing []axial.Span // its lower end
	alike  []axial.Span // its upper end
	blocks bool         // the two may not run side by side at all
}

// A prober shows the rule engine two long bars side by side, slides one along, and notes the ranges at which there is a marker.
type prober struct {
	stack   *tech.Stack
	checker *drc.Checker
	known   map[barPair]*forbidden
}

func (p *prober) forbiddenEnds(pair barPair) *forbidden {
	if known := p.known[pair]; known != nil {
		return known
	}
	l, step := &p.stack.Levels[pair.level], p.stack.Grid
	long, reach := axial.SnapUp(p.stack.LongBar(l), step), axial.SnapUp(p.stack.Rules.Reach(l.Layer), step)+step
	bar := func(net int32, along, across axial.Span) drc.Shape {
		return drc.Shape{Shape: design.Shape{Shape: geom.Shape{Box: l.Along.Rect(along, across)}, Layer: l.Layer}, Net: net}
	}
	ours := bar(0, axial.Between(-long, 0), axial.Between(0, pair.width))
	breaksRule := func(from, to int64) bool {
		theirs := bar(1, axial.Between(from, to), pair.across)
		markers := p.checker.Check([]drc.Shape{ours, theirs}, ours.Box.Union(theirs.Box))
		return slices.ContainsFunc(markers, func(m drc.Marker) bool { return m.Nets[0] != m.Nets[1] })
	}
	stride := max(axial.SnapDown(l.Traits.MinSpacing/probesPerSpacing, step), step)
	f := &forbidden{facing: ranges(reach, stride, step, func(d int64) bool { return breaksRule(d, long) })}
	f.blocks = len(f.facing) > 0 && f.facing[0].Lo == -axial.Far
	if !f.blocks {
		f.alike = ranges(reach, stride, step, func(d int64) bool { return breaksRule(-2*long, d) })
	}
	p.known[pair] = f
	return f
}

// ranges returns where a test holds within reach of zero, to a step. A range that gets to either limit goes on from there.
func ranges(reach, stride, step int64, holds func(int64) bool) (found []axial.Span) {
	reach = axial.SnapUp(reach, stride)
	inside := holds(-reach)
	if inside {
		found = append(found, axial.Between(-axial.Far, axial.Far))
	}
	for d := -reach + stride; d <= reach; d += stride {
		if holds(d) == inside {
			continue
		}
		before, after := d-stride, d
		for after-before > step {
			middle := axial.SnapDown((before+after)/2, step)
			if holds(middle) == inside {
				before = middle
			} else {
				after = middle
			}
		}
		inside = !inside
		if inside {
			found = append(found, axial.Between(after, axial.Far))
		} else {
			found[len(found)-1].Hi = before
		}
	}
	return found
}
