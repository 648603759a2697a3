package route

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
)

// The router knows no line-end rule. It shows the rule engine two long bars side
// by side, slides one along, and notes the ranges at which there is a marker.

// probesPerSpacing sets the stride of the slide; no rule forbids a shorter range.
const probesPerSpacing = 4

// A barPair is two parallel bars: ours, and one that covers a span across from our lower edge.
type barPair struct {
	level  int
	width  int64
	across span
}

// forbidden holds where the other bar may not end, measured from the upper end of ours.
type forbidden struct {
	facing []span // its lower end
	alike  []span // its upper end
	blocks bool   // the two may not run side by side at all
}

func (w *window) forbiddenEnds(pair barPair) *forbidden {
	if known := w.lineEnds[pair]; known != nil {
		return known
	}
	l := &w.levels[pair.level]
	long, reach := snapUp(l.longBar(w.Rules), w.Grid), snapUp(w.Rules.Reach(l.layer), w.Grid)+w.Grid
	bar := func(net int32, along, across span) drc.Shape {
		return drc.Shape{Shape: design.Shape{Shape: geom.Shape{Box: l.along.rect(along, across)}, Layer: l.layer}, Net: net}
	}
	checker, ours := w.Rules.NewChecker(), bar(0, span{-long, 0}, span{0, pair.width})
	breaksRule := func(along span) bool {
		theirs := bar(1, along, pair.across)
		markers := checker.Check([]drc.Shape{ours, theirs}, ours.Box.Union(theirs.Box))
		return slices.ContainsFunc(markers, func(m drc.Marker) bool { return m.Nets[0] != m.Nets[1] })
	}
	stride := max(snapDown(l.MinSpacing/probesPerSpacing, w.Grid), w.Grid)
	f := &forbidden{facing: ranges(reach, stride, w.Grid, func(d int64) bool { return breaksRule(span{d, long}) })}
	if f.blocks = len(f.facing) > 0 && f.facing[0].lo == -far; !f.blocks {
		f.alike = ranges(reach, stride, w.Grid, func(d int64) bool { return breaksRule(span{-2 * long, d}) })
	}
	w.lineEnds[pair] = f
	return f
}

// ranges returns where a test holds within reach of zero, to the grid. A range that gets to
// either limit goes on from there.
func ranges(reach, stride, grid int64, holds func(int64) bool) (found []span) {
	reach = snapUp(reach, stride)
	inside := holds(-reach)
	if inside {
		found = append(found, span{-far, far})
	}
	for d := -reach + stride; d <= reach; d += stride {
		if holds(d) == inside {
			continue
		}
		before, after := d-stride, d
		for after-before > grid {
			if middle := snapDown((before+after)/2, grid); holds(middle) == inside {
				before = middle
			} else {
				after = middle
			}
		}
		if inside = !inside; inside {
			found = append(found, span{after, far})
		} else {
			found[len(found)-1].hi = before
		}
	}
	return found
}
