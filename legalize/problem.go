// Package legalize moves points to distinct legal sites with the least total
// movement or wire length, and proves that it is the least. It knows nothing of
// LEF or DEF.
package legalize

import "github.com/padsnap/padsnap/geom"

// Solve refuses what is beyond these limits with ErrRange, as it does a total
// that does not fit an int64.
const (
	MaxCoordinate = 1_000_000_000_000_000_000 // in magnitude; bounds the pitch too
	MaxPoints     = 1 << 28                   // bounds listed sites too
)

// A Lattice has the sites Origin + (i*Pitch.X, j*Pitch.Y) for all integers i and j.
type Lattice struct {
	Origin  geom.Point
	Pitch   geom.Point // both positive
	Stagger bool       // shifts odd rows by Pitch.X/2, which must be whole
}

// A Problem is a list of points and the sites that they may take.
type Problem struct {
	Points []geom.Point

	Lattice   Lattice
	Sites     []geom.Point // if not nil, replaces the lattice
	Window    *geom.Rect   // if not nil, only sites inside it are legal
	Forbidden []geom.Rect  // no site inside one is legal

	// Weights, if not nil, has a positive factor for each point's move.
	Weights []int64
	// Mates, if not nil, has for each point a second one that goes to the
	// same site. The pair costs the sum of both moves.
	Mates []geom.Point

	// Limits, if not nil, has for each point the furthest that it may move, or a
	// negative number for no limit. Options.MaxMove holds as well.
	Limits []int64
	// MateLimits is the same for Mates. If it is nil, Limits holds for them too.
	MateLimits []int64

	// Boxes, if not nil, has any number of rectangles for each point. The wire
	// length of a site is the sum of its ℓ1 distances to them, times the
	// point's weight. A pair counts its boxes once.
	Boxes [][]geom.Rect

	// ClassOf, if not nil, has for each point an index into Classes.
	ClassOf []int
	Classes []Class
}

// A Class changes which sites are legal for its points. The zero Class changes
// nothing. To reserve a site, forbid it in the Problem and allow it here.
type Class struct {
	// Forbidden adds to that of the Problem. Classes that share one slice share its cost.
	Forbidden []geom.Rect
	// Allowed sites are legal whatever else is said, and need lie on no lattice.
	Allowed     []geom.Point
	OnlyAllowed bool // no other site is legal
}

// A Norm is the p of the ℓp distance. Zero stands for 1.
type Norm int

// NormInf measures a move by its longer side.
const NormInf Norm = -1

// A Rule picks the candidates: the sites that are handed to the solver.
type Rule int

// All rules lead to the same cost.
const (
	Auto     Rule = iota // the paper's argument with tight constants
	Iterated             // the paper's Algorithm 1
	Warmup               // the paper's one-round rule
)

// Options tune Solve. The zero value asks for the exact ℓ1 optimum.
type Options struct {
	Objective Objective

	Norm    Norm
	Epsilon float64 // relative gap allowed in a norm other than 1; zero stands for 0.001

	MaxMove      *int64 // if not nil, no point moves further
	LeastMaxMove bool   // finds the least MaxMove that works, and uses it

	Candidates Rule
	RangeTree  bool // solves listed sites on the paper's range-tree network, which is slower; plain ℓ1 only
	Threads    int  // zero stands for all cores; the result does not depend on it

	// Progress, if not nil, is called now and then with the share of the work
	// that is done, from 0 to 1, by one goroutine at a time.
	Progress func(done float64)
}
