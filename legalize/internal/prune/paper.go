package prune

import (
	"context"
	"math"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/sweep"
)

// Iterated is the paper's Algorithm 1: the test radius is halved from the
// initial radius down to 2.
func Iterated(ctx context.Context, in Input) ([]geom.Rect, error) {
	var tests []int64
	for r := initialRadius(len(in.Centres)) / 2; r >= 2; r /= 2 {
		tests = append(tests, r)
	}
	return shrink(ctx, in, tests)
}

// Warmup is the paper's single round, with a test radius of about 3 n^(1/4).
func Warmup(ctx context.Context, in Input) ([]geom.Rect, error) {
	n := float64(len(in.Centres))
	return shrink(ctx, in, []int64{powerOfTwo(3 * math.Sqrt(math.Sqrt(n)))})
}

func initialRadius(n int) int64 { return powerOfTwo(3 * math.Sqrt(float64(n))) }

func powerOfTwo(atLeast float64) int64 { return 1 << int(math.Ceil(math.Log2(atLeast))) }

// shrink runs one round of simultaneous safe pruning for each test radius,
// given in pitches. The paper's bound of r²/4 sites in a ball fails beside an
// obstacle, in a thin window and with unequal pitches, so each ball is counted
// as well. On the paper's lattice that second test always passes.
func shrink(ctx context.Context, in Input, tests []int64) ([]geom.Rect, error) {
	c, n := newCounter(in), len(in.Centres)
	radii := make([]int64, n)
	for i := range radii {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		radii[i] = c.length(initialRadius(n))
		for c.holds(i, radii[i]) <= int64(n) {
			radii[i] = min(2*radii[i], c.all)
		}
	}
	cores, squares := make([]geom.Rect, n), make([]geom.Rect, n)
	window := in.Set.Extent(in.Set.Window)
	for _, test := range tests {
		r := c.length(test)
		for j := range n {
			cores[j] = in.core(j)
			squares[j] = cores[j].Grow(min(r+radii[j], c.all)).Intersect(window)
		}
		for i, covering := range sweep.Cover(squares, cores) {
			if i%checkEvery == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			if others := int64(covering) - 1; test*test > 4*others && c.holds(i, r) >= others+2 {
				radii[i] = min(radii[i], r)
			}
		}
	}
	return in.boxes(radii), nil
}

// length returns a radius that is given in pitches. Where these differ, the
// unit is the side of a square with the area of one site.
func (c *counter) length(pitches int64) int64 {
	unit := c.Set.Pitch.X
	if area := float64(c.Set.Pitch.X) * float64(c.Set.Pitch.Y); c.Set.Checkered {
		unit = int64(math.Ceil(math.Sqrt(2 * area)))
	} else if unit != c.Set.Pitch.Y {
		unit = int64(math.Ceil(math.Sqrt(area)))
	}
	if pitches > c.all/unit {
		return c.all
	}
	return pitches * unit
}
