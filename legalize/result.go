package legalize

import (
	"errors"
	"fmt"

	"github.com/padsnap/padsnap/geom"
)

// A Result is an assignment with its proof.
//
// Lengths are in the norm that was asked for. They are exact under ℓ1 and ℓ∞.
// Under the other norms LowerBound is rounded down and the rest up, and Real
// has them before rounding.
type Result struct {
	Sites []geom.Point // one for each point

	Total      int64 // the sum that was minimized: Movement or WireLength
	Movement   int64 // the sum of all moves, times their weights
	WireLength int64 // the sum of all distances to Problem.Boxes, times the weights
	Unweighted int64 // the sum of all moves
	Longest    int64 // the longest single move; with LeastMaxMove, the least that works
	LowerBound int64 // no assignment that meets the constraints has a smaller Total
	Optimal    bool  // LowerBound proves that Total is the least; under WireLength, the Movement for that Total is proved too
	Real       *Real // nil under ℓ1 and ℓ∞

	Candidates int64 // how many legal sites were handed to the solver

	proof *proof
}

// Real has the figures of a Result under a norm whose lengths are not whole.
// Total is at most (1+Epsilon) times LowerBound.
type Real struct{ Total, Unweighted, Longest, LowerBound float64 }

// Every error of Solve that is the caller's to mend matches one of these under errors.Is.
var (
	ErrInvalid    = errors.New("invalid problem")
	ErrRange      = errors.New("number out of range")
	ErrInfeasible = errors.New("no legal assignment exists")
)

// A TooFewSitesError says that there are more points than legal sites.
type TooFewSitesError struct {
	Points    int64
	Legal     int64
	Forbidden int64 // further sites of the window, which Problem.Forbidden took
}

func (e *TooFewSitesError) Error() string {
	return fmt.Sprintf("too few legal sites: %d points, %d legal sites (%d more are forbidden)",
		e.Points, e.Legal, e.Forbidden)
}

// Unwrap returns ErrInfeasible.
func (*TooFewSitesError) Unwrap() error { return ErrInfeasible }

// A NoRoomError names a set of points whose classes leave them fewer legal
// sites than they number.
type NoRoomError struct {
	Points []int     // indexes into Problem.Points, ascending
	Region geom.Rect // their bounding box
	Sites  int       // how many sites are legal for any of them
}

func (e *NoRoomError) Error() string {
	r := e.Region
	return fmt.Sprintf("%d points in (%d,%d)-(%d,%d) have %d legal sites between them",
		len(e.Points), r.Min.X, r.Min.Y, r.Max.X, r.Max.Y, e.Sites)
}

// Unwrap returns ErrInfeasible.
func (*NoRoomError) Unwrap() error { return ErrInfeasible }

// A LimitError says that Problem.Limits cannot be met. It names a set of points
// that have fewer legal sites within their limits than they number.
type LimitError struct {
	Points []int     // indexes into Problem.Points, ascending
	Region geom.Rect // their bounding box
	Sites  int       // how many legal sites they can reach
}

func (e *LimitError) Error() string {
	r := e.Region
	return fmt.Sprintf("%d points in (%d,%d)-(%d,%d) have %d legal sites within their limits",
		len(e.Points), r.Min.X, r.Min.Y, r.Max.X, r.Max.Y, e.Sites)
}

// Unwrap returns ErrInfeasible.
func (*LimitError) Unwrap() error { return ErrInfeasible }

// A CrowdedError says that Options.MaxMove cannot be met. It names a set of
// points that have fewer legal sites within reach than they number.
type CrowdedError struct {
	MaxMove int64
	Least   int64     // the least MaxMove that works
	Points  []int     // indexes into Problem.Points, ascending
	Region  geom.Rect // their bounding box
	Sites   int       // how many legal sites they can reach
}

func (e *CrowdedError) Error() string {
	r := e.Region
	return fmt.Sprintf("%d points in (%d,%d)-(%d,%d) have %d legal sites within %d; the least limit that works is %d",
		len(e.Points), r.Min.X, r.Min.Y, r.Max.X, r.Max.Y, e.Sites, e.MaxMove, e.Least)
}

// Unwrap returns ErrInfeasible.
func (*CrowdedError) Unwrap() error { return ErrInfeasible }
