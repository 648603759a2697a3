package report

import (
	"encoding/json"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/report/console"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/legalize"
)

// A Solution is the solver's answer. Its lengths are in the norm of the run,
// and are whole numbers unless that norm or the weights make fractions.
type Solution struct {
	Moved      int         `json:"moved"`
	Candidates int64       `json:"candidates"`
	Norm       string      `json:"norm"`
	Total      json.Number `json:"total_displacement"` // times the weights
	Unweighted json.Number `json:"unweighted_displacement,omitempty"`
	Longest    json.Number `json:"max_displacement"`
	LowerBound json.Number `json:"lower_bound"`
	Optimal    bool        `json:"optimal"`
	Objective  string      `json:"objective"`
	Cost       json.Number `json:"total_cost"` // what was minimized; LowerBound and Optimal speak of it
}

// The objectives.
const (
	Displacement = "displacement"
	WireLength   = "wirelength"
)

// provedOf says what a proof speaks of, unless that is the movement.
var provedOf = map[string]string{WireLength: " in wire length", TimingObjective: " in wire length weighted by slack"}

// Terms say what the solver was asked.
type Terms struct {
	Norm       legalize.Norm
	WireLength bool
	Timing     bool // slacks gave weights of their own, which only the cost shows
	// It saw lengths and weights that were multiplied by these to make them
	// whole. WeightScale is zero if there are no weights.
	LengthScale, WeightScale decimal.Scale
}

// NewSolution returns the figures of a result that moved so many terminals.
func NewSolution(r *legalize.Result, moved int, terms Terms) Solution {
	s := Solution{
		Moved: moved, Candidates: r.Candidates, Optimal: r.Optimal,
		Norm:      lo.Ternary(terms.Norm == legalize.NormInf, "inf", strconv.Itoa(max(int(terms.Norm), 1))),
		Objective: lo.Ternary(terms.WireLength, WireLength, Displacement),
	}
	length, weight := terms.LengthScale, max(terms.WeightScale, 1)
	if f := r.Real; f != nil {
		unscale := func(x float64, weight decimal.Scale) json.Number {
			return json.Number(strconv.FormatFloat(x/float64(weight)/float64(length), 'f', -1, 64))
		}
		s.Total, s.LowerBound = unscale(f.Total, weight), unscale(f.LowerBound, weight)
		s.Cost, s.Unweighted, s.Longest = s.Total, unscale(f.Unweighted, 1), unscale(f.Longest, 1)
	} else {
		s.Cost, s.LowerBound = Quotient(r.Total, length, weight), Quotient(r.LowerBound, length, weight)
		s.Total = lo.Ternary(terms.WireLength, Quotient(r.Movement, length, weight), s.Cost)
		s.Unweighted, s.Longest = Quotient(r.Unweighted, length), Quotient(r.Longest, length)
	}
	if terms.Timing {
		s.Objective, s.Total = TimingObjective, s.Unweighted
	}
	if terms.WeightScale == 0 || terms.Timing {
		s.Unweighted = ""
	}
	return s
}

// Quotient returns n divided by the scales, exactly if its decimals end.
func Quotient(n int64, scales ...decimal.Scale) json.Number {
	return BigQuotient(big.NewInt(n), scales...)
}

// BigQuotient is Quotient for a sum that may not fit an int64.
func BigQuotient(n *big.Int, scales ...decimal.Scale) json.Number {
	const placesOfEndless = 9
	x := new(big.Rat).SetInt(n)
	for _, scale := range scales {
		x.Quo(x, big.NewRat(int64(scale), 1))
	}
	places, exact := x.FloatPrec()
	return json.Number(x.FloatString(lo.Ternary(exact, places, max(places, placesOfEndless))))
}

// Movement words the total, mean and longest of count moves. The lengths are
// divided by scale, and followed by unit, such as " um".
func (s Solution) Movement(count int, scale decimal.Scale, unit string) string {
	total, weighted := s.Total, ""
	if s.Unweighted != "" {
		total, weighted = s.Unweighted, ", weighted total "+Shorten(s.Total, scale, 1)
	}
	text := fmt.Sprintf("total %s%s, mean %s%[2]s, longest %[4]s%[2]s%[5]s",
		Shorten(total, scale, 1), unit, Shorten(total, scale, max(count, 1)), Shorten(s.Longest, scale, 1), weighted)
	if s.Norm != "1" {
		text += " (norm " + s.Norm + ")"
	}
	return text
}

// Proof words what the lower bound proves.
func (s Solution) Proof() string {
	total, _ := s.Cost.Float64()
	bound, _ := s.LowerBound.Float64()
	switch {
	case s.Optimal:
		return "proven optimal"
	case bound > 0:
		return fmt.Sprintf("not proven optimal, but at most %.2g%% above the least", 100*(total-bound)/bound)
	}
	return "not proven optimal"
}

func (s Solution) result(out *console.Console) string {
	return lo.Ternary(s.Optimal, out.Good(s.Proof()), s.Proof()) + provedOf[s.Objective]
}

// Shorten returns n/scale/count to four decimal places, or four digits if it is small.
func Shorten(n json.Number, scale decimal.Scale, count int) string {
	x, _ := new(big.Rat).SetString(string(n))
	x.Quo(x, big.NewRat(int64(scale), 1)).Quo(x, big.NewRat(int64(count), 1))
	places := 4
	for size, _ := x.Float64(); size > 0 && size < 0.1; size *= 10 {
		places++
	}
	return strings.TrimSuffix(strings.TrimRight(x.FloatString(places), "0"), ".")
}

// A Matching is the outcome of solve, with the fields that legalize reports.
type Matching struct {
	Head
	DBUPerMicron int `json:"dbu_per_micron"` // always 1: lengths are the files' own
	Terminals    int `json:"terminals"`
	Solution
	HalfPerimeter *HalfPerimeter `json:"half_perimeter,omitempty"` // if there are boxes
	DIMACSScale   int64          `json:"dimacs_scale,omitempty"`   // the network's costs are so many times ours
	NetsToReroute []string       `json:"nets_to_reroute"`          // always empty
	*Notes

	Lattice string `json:"-"` // in words, if it is worth a line of the summary
}

// Print prints the summary.
func (m *Matching) Print(out *console.Console) {
	if m.Lattice != "" {
		out.Printf("%s\n", m.Lattice)
	}
	if m.HalfPerimeter != nil {
		out.Printf("%s\n", m.HalfPerimeter.text(1, ""))
	}
	cost := lo.Ternary(m.Objective == WireLength, ", cost "+Shorten(m.Cost, 1, 1), "")
	out.Printf("%s, %d moved: %s%s; %s\n", Count(m.Terminals, "point"), m.Moved, m.Movement(m.Terminals, 1, ""), cost, m.result(out))
}
