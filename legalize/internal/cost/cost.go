// Package cost says what a site costs a point, and how far the point may go. It
// is only data: the engines and the proof read the same Model, and each works
// out the costs with code of its own.
package cost

import (
	"math"

	"github.com/padsnap/padsnap/geom"
)

// NoLimit is the limit that allows every move.
const NoLimit = math.MaxInt64

// A Model gives each point two costs of a site, both times the point's weight:
//
//   - the primary cost is the sum of the site's ℓ1 distances to the point's targets;
//   - the movement is its distance from the point, plus that from the point's mate.
//
// The total primary cost is minimized, and among its ties the total movement. An
// objective is a choice of targets.
type Model struct {
	Points  []geom.Point
	Mates   []geom.Point  // nil without pairs
	Weights []int64       // nil if all are 1
	Targets [][]geom.Rect // nil if only movement counts; otherwise Norm is 1
	Norm    int           // of the movement: p, or -1 for ℓ∞

	MaxMove    int64   // for all points and mates, or NoLimit
	Limits     []int64 // for each point, negative for none; may be nil
	MateLimits []int64 // the same for each mate
}

// Weight returns that of point i.
func (m *Model) Weight(i int) int64 {
	if m.Weights == nil {
		return 1
	}
	return m.Weights[i]
}

// OwnLimits returns the furthest that point i and its mate may move, whatever MaxMove is.
func (m *Model) OwnLimits(i int) (point, mate int64) {
	point, mate = NoLimit, NoLimit
	if m.Limits != nil && m.Limits[i] >= 0 {
		point = m.Limits[i]
	}
	if m.MateLimits != nil && m.MateLimits[i] >= 0 {
		mate = m.MateLimits[i]
	}
	return point, mate
}

// HasOwnLimits reports whether there is a list of limits.
func (m *Model) HasOwnLimits() bool { return m.Limits != nil || m.MateLimits != nil }

// Whole reports whether all costs are whole numbers.
func (m *Model) Whole() bool { return m.Norm <= 1 }

// IsPlain reports whether a site costs every point just its ℓ1 distance.
func (m *Model) IsPlain() bool {
	return m.Norm == 1 && m.Mates == nil && m.Weights == nil && m.Targets == nil
}

// Of returns the model of some points, in the order given. Nil stands for all.
func (m *Model) Of(points []int32) Model {
	part := *m
	part.Points, part.Mates = Pick(m.Points, points), Pick(m.Mates, points)
	part.Weights, part.Targets = Pick(m.Weights, points), Pick(m.Targets, points)
	part.Limits, part.MateLimits = Pick(m.Limits, points), Pick(m.MateLimits, points)
	return part
}

// Pick returns the elements at the indexes, or list itself if either is nil.
func Pick[T any](list []T, indexes []int32) []T {
	if list == nil || indexes == nil {
		return list
	}
	picked := make([]T, len(indexes))
	for k, i := range indexes {
		picked[k] = list[i]
	}
	return picked
}

// An Assignment has a site for each point, and that site's price. All other sites have the price 0.
type Assignment struct {
	Sites []geom.Point

	Prices     []int64   // of the movement, under ℓ1 and ℓ∞
	RealPrices []float64 // the same under the other norms
	// PrimaryPrices come before Prices as the primary cost comes before movement.
	// So a price may be negative where the primary price is positive.
	PrimaryPrices []int64
}

// Of returns the assignment of some points, in the order given. Nil stands for all.
func (a *Assignment) Of(points []int32) Assignment {
	return Assignment{Pick(a.Sites, points), Pick(a.Prices, points), Pick(a.RealPrices, points), Pick(a.PrimaryPrices, points)}
}
