package prune

import (
	"context"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/sites"
	"github.com/padsnap/padsnap/legalize/internal/sweep"
)

// Small reports whether one rectangle of nodes is so small, for n points, that
// pruning it would cost more than it saves.
func Small(set *sites.Set, nodes geom.Rect, n int) bool {
	return set.Count(nodes) <= max(20*int64(n), min(30*int64(n), 2_000_000))
}

// Auto applies the paper's argument from below. Balls start small, and grow
// until each holds more legal sites than there are boxes that meet its box.
// Then the best assignment within the balls leaves a site free in each, so no
// point would gain from leaving its ball.
func Auto(ctx context.Context, in Input) ([]geom.Rect, error) {
	// Where crowding is close to spreading without end, growth may creep.
	const mostRounds = 40
	c := newCounter(in)
	if hull, ok := c.smallHull(ctx); ok {
		return []geom.Rect{hull}, nil
	}
	n := len(in.Centres)
	radii, held, boxes := make([]int64, n), make([]int64, n), make([]geom.Rect, n)
	doubtful, rivals := make([]int, n), make([]int32, n) // a box is its own rival
	for i := range n {
		doubtful[i], rivals[i] = i, 1
	}
	for round := range mostRounds {
		var grown []geom.Rect
		for k, i := range doubtful {
			if k%checkEvery == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			if need := int64(rivals[k]) + 1; held[i] < need {
				radii[i], held[i] = c.radiusFor(i, radii[i]+1, need)
				if box := in.box(i, radii[i]); round == 0 || box != boxes[i] {
					boxes[i], grown = box, append(grown, box)
				}
			}
		}
		if len(grown) == 0 {
			return boxes, nil
		}
		var queries []geom.Rect
		doubtful, queries = meeting(boxes, grown)
		_, near := meeting(boxes, queries)
		rivals = sweep.Cover(near, queries)
	}
	return Iterated(ctx, in)
}

// meeting returns at least the boxes that meet one of others, with their indexes.
func meeting(boxes, others []geom.Rect) (indexes []int, met []geom.Rect) {
	var index *sites.Index
	if len(others) < len(boxes)/4 {
		index = sites.NewIndex(others)
	}
	for i, box := range boxes {
		if index == nil || index.Any(box) {
			indexes = append(indexes, i)
			met = append(met, box)
		}
	}
	return indexes, met
}

// smallHull returns the bounding box of the balls that have room for all
// points, if that of the points is small. The balls may double it: where points
// are that dense, growing them one by one would creep.
func (c *counter) smallHull(ctx context.Context) (geom.Rect, bool) {
	n := len(c.Centres)
	hull := c.Set.Inside(geom.Bounds(c.Centres))
	if !Small(c.Set, hull, n) {
		return hull, false
	}
	radius := int64(0)
	for i := range n {
		radius, _ = c.radiusFor(i, radius, int64(n)+1)
		if box := c.box(i, radius); i == 0 {
			hull = box
		} else {
			hull = hull.Union(box)
		}
		if i%checkEvery == 0 && (ctx.Err() != nil || !Small(c.Set, hull, 2*n)) {
			return hull, false
		}
	}
	return hull, Small(c.Set, hull, 2*n)
}
