// Package prune finds for each point a safe box of sites: every optimal
// assignment, under every norm, keeps the point in its box and leaves a site
// there free. So the sites outside the boxes can be ignored, at the price 0.
package prune

import (
	"context"
	"math"
	"sort"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// An Input is a set of points, which must be no more than the legal sites.
type Input struct {
	Set *sites.Set
	// Centres has a place in the window for each point, around which its ball is counted.
	Centres []geom.Point
	// Cores, if not nil, has for each point a rectangle of the window that,
	// grown by r, holds every site that is as cheap as some site within r of
	// the centre. Without it the centre is the core.
	Cores []geom.Rect
}

// A Rule returns a safe box of nodes for each point, or one box for all.
type Rule func(context.Context, Input) ([]geom.Rect, error)

func (in Input) core(i int) geom.Rect {
	if in.Cores != nil {
		return in.Cores[i]
	}
	return geom.Rect{Min: in.Centres[i], Max: in.Centres[i]}
}

// box returns the nodes that point i may need with the given radius.
func (in Input) box(i int, radius int64) geom.Rect {
	square := in.core(i).Grow(radius).Intersect(in.Set.Extent(in.Set.Window))
	return in.Set.Inside(square).Union(in.Set.Around(in.Centres[i]))
}

func (in Input) boxes(radii []int64) []geom.Rect {
	boxes := make([]geom.Rect, len(radii))
	for i, r := range radii {
		boxes[i] = in.box(i, r)
	}
	return boxes
}

// A counter counts legal sites in balls. Wide balls are moved to a coarse grid,
// so that the points of a pile share their counts.
type counter struct {
	Input
	all    int64   // a radius whose square holds the window from anywhere in it
	ladder []int64 // the radii that are tried, up to all
	counts map[ball]int64
}

type ball struct {
	centre geom.Point
	radius int64
}

func newCounter(in Input) *counter {
	window := in.Set.Extent(in.Set.Window)
	c := &counter{Input: in, all: max(window.Dx(), window.Dy()), counts: map[ball]int64{}}
	for r := min(in.Set.Pitch.X, in.Set.Pitch.Y); r < c.all; r += r/8 + 1 {
		c.ladder = append(c.ladder, r)
	}
	c.ladder = append(c.ladder, c.all)
	return c
}

// holds returns a lower bound on the legal sites within radius of point i.
// With the whole window in its box, a point needs no count.
func (c *counter) holds(i int, radius int64) int64 {
	if radius >= c.all {
		return sites.Many
	}
	centre, enough := c.Centres[i], int64(len(c.Centres))+1
	cell := radius / 16
	if cell < max(2, min(c.Set.Pitch.X, c.Set.Pitch.Y)/2) {
		return c.Set.InBall(centre, radius, enough)
	}
	snap := func(x int64) int64 { return x - (x%cell+cell)%cell + cell/2 }
	b := ball{geom.Point{X: snap(centre.X), Y: snap(centre.Y)}, radius - cell}
	count, known := c.counts[b]
	if !known {
		count = c.Set.InBall(b.centre, b.radius, enough)
		if len(c.counts) > 1<<18 {
			clear(c.counts)
		}
		c.counts[b] = count
	}
	return count
}

// radiusFor returns a radius of at least from whose ball around point i holds
// need legal sites, and how many it is known to hold.
func (c *counter) radiusFor(i int, from, need int64) (radius, held int64) {
	open := math.Sqrt(float64(need) * float64(c.Set.Pitch.X) * float64(c.Set.Pitch.Y) / 2)
	k := sort.Search(len(c.ladder)-1, func(k int) bool { return c.ladder[k] >= from && float64(c.ladder[k]) >= open })
	for ; ; k++ {
		if held = c.holds(i, c.ladder[k]); held >= need {
			return c.ladder[k], held
		}
	}
}

// checkEvery is how many points are handled between two looks at the context.
const checkEvery = 1024
