package planar

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
)

// Pairs calls meet once for every two boxes that share a point. Empty boxes meet none.
func Pairs(boxes []geom.Rect, meet func(i, j int)) {
	const few, many = 48, 2048
	switch n := len(boxes); {
	case n <= few:
		for i := range boxes {
			for j := i + 1; j < n; j++ {
				if touches(&boxes[i], &boxes[j]) && !boxes[i].Empty() && !boxes[j].Empty() {
					meet(i, j)
				}
			}
		}
	case n <= many:
		sweepPairs(boxes, meet)
	default:
		index := NewIndex(boxes)
		for i, box := range boxes {
			for j := range index.Touching(box) {
				if i < j {
					meet(i, j)
				}
			}
		}
	}
}

func sweepPairs(boxes []geom.Rect, meet func(i, j int)) {
	type start struct {
		x  int64
		id int
	}
	order := make([]start, 0, len(boxes))
	for id := range boxes {
		if !boxes[id].Empty() {
			order = append(order, start{boxes[id].Min.X, id})
		}
	}
	slices.SortFunc(order, func(a, b start) int { return cmp.Compare(a.x, b.x) })
	for k, a := range order {
		box := boxes[a.id]
		for _, b := range order[k+1:] {
			if b.x > box.Max.X {
				break
			}
			if other := &boxes[b.id]; other.Min.Y <= box.Max.Y && box.Min.Y <= other.Max.Y {
				meet(min(a.id, b.id), max(a.id, b.id))
			}
		}
	}
}

// Groups tells which of some things have been joined, directly or not.
type Groups []int32

// NewGroups returns n things, each in a group of its own.
func NewGroups(n int) Groups { return Groups(nil).Reset(n) }

// Reset is NewGroups in the memory of g.
func (g Groups) Reset(n int) Groups {
	g = slices.Grow(g[:0], n)[:n]
	for i := range g {
		g[i] = int32(i)
	}
	return g
}

// Of returns the first member of i's group.
func (g Groups) Of(i int) int {
	for int(g[i]) != i {
		g[i] = g[g[i]]
		i = int(g[i])
	}
	return i
}

// Join merges the groups of i and j, and reports whether they were two.
func (g Groups) Join(i, j int) bool {
	i, j = g.Of(i), g.Of(j)
	g[max(i, j)] = int32(min(i, j))
	return i != j
}
