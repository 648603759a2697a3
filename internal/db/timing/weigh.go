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
	// netsPerPath is how many nets are taken to share the slack of a path, and to grow.
	netsPerPath = 8
	// These stand in for a drive that no row gives, in ps per fF, and for a wire whose LEF has no capacitance, in fF per micron.
	usualDrive, usualCapacitance = 5, 0.17
)

// A Die is the budget of one design, and what a database unit of its wire is.
type Die struct {
	Budget      Budget
	Capacitance float64 // in fF, or zero if it is not known
	Microns     float64
}

// A scale is what the slacks of all nets say about one of them.
type scale struct {
	worst  float64 // the least slack, or zero if none is negative
	margin float64 // a net with less slack is late
	drive  float64 // the median, for the nets that have none
}

// Weigh fills in the Weight, Spare and Late of all nets of a stack, on one scale.
func Weigh(dies []Die) {
	s, most := newScale(dies), 0.0
	for _, d := range dies {
		for _, n := range d.Budget {
			most = max(most, s.harm(n))
		}
	}
	for _, d := range dies {
		capacitance := cmp.Or(d.Capacitance, usualCapacitance*d.Microns)
		for i := range d.Budget {
			n := &d.Budget[i]
			slack := n.slack()
			if math.IsInf(slack, 1) {
				n.Weight = leastWeight
				continue
			}
			n.Weight = max(leastWeight, int32(math.Round(MaxWeight*s.harm(*n)/most)))
			n.Late, n.Spare = slack < s.margin, 0
			if !n.Late {
				n.Spare = int64(min(slack/netsPerPath/(cmp.Or(n.Drive, s.drive)*capacitance), 1<<60))
			}
		}
	}
}

func newScale(dies []Die) scale {
	var s scale
	var positive, drives []float64
	for _, d := range dies {
		for _, n := range d.Budget {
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
	if n.clock && !n.Timed {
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
