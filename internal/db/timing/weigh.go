package timing

import (
	"cmp"
	"math"
	"slices"
)

const (
	// marginShare is the part of the median positive slack under which a net is late.
	marginShare = 0.25
	// worstFactor is how much more the net with the worst slack counts than one that is just in time. It lies on more failing paths.
	worstFactor = 8
	// leastWeight keeps a net with much slack from being sent so far that it has none.
	leastWeight = 8
	// usualDrive stands in for a drive that no row gives, in ps per fF.
	usualDrive = 5
)

// A scale is what the slacks of all nets say about one of them.
type scale struct {
	worst  float64 // the least slack, or zero if none is negative
	margin float64 // a net with less slack is late
	drive  float64 // the median, for the nets that have none
}

// Weigh fills in the Weight and Late of the nets of all dies of a stack, on one scale.
func Weigh(budgets ...Budget) {
	s, most := newScale(budgets), 0.0
	for _, b := range budgets {
		for _, n := range b {
			most = max(most, s.harm(n))
		}
	}
	for _, b := range budgets {
		for i := range b {
			n := &b[i]
			n.Weight, n.Late = leastWeight, n.slack() < s.margin
			if most > 0 {
				n.Weight = max(leastWeight, int32(math.Round(MaxWeight*s.harm(*n)/most)))
			}
		}
	}
}

func newScale(budgets []Budget) scale {
	var s scale
	var positive, drives []float64
	for _, b := range budgets {
		for _, n := range b {
			s.worst = min(s.worst, n.Slack)
			if n.Slack > 0 && !math.IsInf(n.Slack, 1) {
				positive = append(positive, n.Slack)
			}
			if n.Drive > 0 {
				drives = append(drives, n.Drive)
			}
		}
	}
	s.margin, s.drive = marginShare*median(positive, 1), median(drives, usualDrive)
	return s
}

func median(values []float64, otherwise float64) float64 {
	if len(values) == 0 {
		return otherwise
	}
	slices.Sort(values)
	return values[len(values)/2]
}

// slack returns that of a net. A clock has none of its own, and its delay moves every path, so it counts as just in time.
func (n *Net) slack() float64 {
	if n.Clock && !n.Timed {
		return 0
	}
	return n.Slack
}

// harm returns what one more fF on a net costs: its delay, times how much that delay matters.
func (s scale) harm(n Net) float64 {
	drive, slack := cmp.Or(n.Drive, s.drive), n.slack()
	if slack < 0 {
		return drive * (1 + (worstFactor-1)*slack/s.worst)
	}
	return drive / ((1 + slack/s.margin) * (1 + slack/s.margin))
}
