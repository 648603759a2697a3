package pads

import (
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
)

// mostReachPitches bounds how far a landing is lengthened to get out from under an obstacle.
const mostReachPitches = 24

// isEnteredByVia reports whether only a via can join metal. Where all metal is
// rectangles, no wire may leave a pad that is wider, and a via may not stick out of it.
func isEnteredByVia(st *tech.Stack, layer int, box geom.Rect) bool {
	l := st.Level(layer)
	return st.IsLevel(layer) && l.Traits.RectOnly && !l.AnyWay && l.Across().Span(box).Length() > l.Width
}

// An approach is a via to a landing, from the level below or above.
type approach struct {
	level *tech.Level
	via   *design.Via
}

func approachesTo(st *tech.Stack, layer int) (found []approach) {
	level := st.LevelOf(layer)
	for _, other := range [...]int{level - 1, level + 1} {
		if other >= 0 && other < len(st.Levels) && st.Levels[min(level, other)].Vias != nil {
			found = append(found, approach{&st.Levels[other], st.Levels[min(level, other)].Vias[0]})
		}
	}
	return found
}

// lengthened returns the least rectangles that hold a landing and have room for a via,
// on a track and clear of some obstacles. It returns nil if the landing has that room itself.
func lengthened(st *tech.Stack, pad *drc.Shape, obstacles []drc.Shape) (longer []geom.Rect) {
	if !isEnteredByVia(st, pad.Layer, pad.Box) {
		return nil
	}
	l := st.Level(pad.Layer)
	own, across := l.Along.Span(pad.Box), l.Across().Of(pad.Box.Center())
	for _, a := range approachesTo(st, pad.Layer) {
		near, _ := design.BoxOn(a.via.Shapes, pad.Layer)
		far, _ := design.BoxOn(a.via.Shapes, a.level.Layer)
		isFree := func(at int64) bool {
			metal := drc.Shape{Shape: design.Shape{Shape: geom.Shape{Box: far.Add(l.Along.Point(at, across))}, Layer: a.level.Layer}}
			return !slices.ContainsFunc(obstacles, func(o drc.Shape) bool { return o.Net != pad.Net && st.Rules.TooClose(&metal, &o) })
		}
		for _, by := range [...]int64{-1, 1} {
			at, found := lo.Find(a.places(st, l.Along, own, by), isFree)
			along := own.Union(l.Along.Span(near).Add(at))
			if found && along == own {
				return nil
			}
			if found {
				longer = append(longer, l.Along.Rect(along, l.Across().Span(pad.Box)))
			}
		}
	}
	return longer
}

// places returns the coordinates at which the via can stand, from the middle of a span down (-1) or up (1).
func (a approach) places(st *tech.Stack, axis axial.Axis, from axial.Span, by int64) (places []int64) {
	within := from.Grow(mostReachPitches * a.level.Pitch)
	at := axial.SnapDown(from.Lo+from.Length()/2, st.Grid)
	for found := true; found && within.Holds(at); {
		next := at + by*a.level.Pitch
		if a.level.OnTrackOnly && a.level.Along != axis {
			if by < 0 {
				at, found = a.level.Tracks[axis].Below(at)
			} else {
				at, found = a.level.Tracks[axis].Above(at)
			}
			next = at + by
		}
		if found {
			places = append(places, at)
		}
		at = next
	}
	return places
}
