// Package gridflow gives points distinct sites of a rectangular lattice with
// the least total ℓ1 movement, by a minimum-cost flow along the lattice lines.
// docs/solver.md explains the method.
package gridflow

import (
	"context"
	"errors"

	"github.com/padsnap/padsnap/geom"
)

// An Instance is a matching problem on the sites (i*Pitch.X, j*Pitch.Y).
// Coordinates are within ±2^61. Distances within a connected part of Nodes,
// and 256 pitches, are below 2^56.
type Instance struct {
	Points []geom.Point // those outside the bounding box of Nodes are projected onto it
	Pitch  geom.Point
	// Weights, if not nil, has a factor for each point's move, and at most MaxWeights
	// distinct ones. The ranges above hold after multiplying by the greatest.
	Weights []int64

	// Nodes holds the indexes (i, j) of the sites that flow may cross. The
	// rectangles may overlap, and cover the sites around every projected point.
	Nodes []geom.Rect
	// Forbidden holds the indexes of the sites that flow may not end on.
	Forbidden []geom.Rect
	// Stagger forbids the sites with an odd i+j too.
	Stagger bool

	Threads  int
	Progress func(done float64) // may be nil
}

// A Solution has the index of each point's site, and that site's dual price.
// All other sites have the price 0.
type Solution struct {
	Sites  []geom.Point
	Prices []int64
}

// Errors of Solve, besides that of its context.
var (
	ErrTooLarge   = errors.New("the network has more than 2^30 nodes or 2^28 points")
	ErrInfeasible = errors.New("a part of the network has more points than sites")
	errUncovered  = errors.New("a point lies outside the network")
)

// Solve returns an optimal assignment, and among those one with short moves.
// It is the same for any number of threads.
func Solve(ctx context.Context, in Instance) (Solution, error) {
	return solve(in, &crew{ctx: ctx})
}

func solve(in Instance, c *crew) (Solution, error) {
	if len(in.Points) == 0 || c.ctx.Err() != nil {
		return Solution{}, c.ctx.Err()
	}
	d, ok := newDomain(in.Nodes)
	if !ok || len(in.Points) > maxPoints {
		return Solution{}, ErrTooLarge
	}
	c.threads, c.progress = max(in.Threads, 1), in.Progress
	defer context.AfterFunc(c.ctx, func() { c.cancelled.Store(true) })()

	if in.Weights != nil {
		return solveWeighted(in, d, c)
	}
	n := newNetwork(d, [2]int64{in.Pitch.X, in.Pitch.Y}, c)
	n.openSites(in.Forbidden, in.Stagger)
	r, err := n.addPoints(in.Points)
	if err != nil {
		return Solution{}, err
	}
	c.advance(0.05)
	if err := n.solve(len(in.Points)); err != nil {
		return Solution{}, err
	}
	c.advance(0.9)
	a := n.assign(r)
	if a != nil {
		shorten([]*assignment{a}, []int64{1})
	}
	if err := c.ctx.Err(); err != nil {
		return Solution{}, err
	}
	c.advance(1)
	return a.solution(), nil
}
