// Package timing turns the slacks from a user's timer into what each net's wire costs. It times nothing itself.
package timing

import "math"

// MaxWeight is the weight of the net on which more wire does the most harm.
const MaxWeight = 1024

// A Net is what is known of the timing of one net.
type Net struct {
	Slack float64 // in ps; +Inf if there is no limit
	Drive float64 // the ps that one more fF costs; zero if it is not known
	Timed bool    // the timer gave its slack

	// Weight is what its wire costs, up to MaxWeight. Without any timing it is 1.
	Weight int32
	// Late says that it has little or no slack.
	Late bool
	// Clock says that the DEF gives it USE CLOCK.
	Clock bool
}

// GainsByShortening reports whether less wire would help. A clock is best left as it was, since its skew was balanced.
func (n Net) GainsByShortening() bool { return n.Late && !n.Clock }

// untimed is a net of which the timer says nothing.
var untimed = Net{Slack: math.Inf(1), Weight: 1}

// A Budget has a Net for each net of a design. It is nil if no timing is known.
type Budget []Net

// Of returns the timing of a net, which may be design.NoNet.
func (b Budget) Of(net int) Net {
	if net < 0 || net >= len(b) {
		return untimed
	}
	return b[net]
}
