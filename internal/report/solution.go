package report

import (
	"encoding/json"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/legalize"
)

// A Solution is the solver's answer. Its lengths are in the norm of the run,
// and are whole numbers unless that norm or the weights make fractions.
type Solution struct {
	Moved      int         `json:"moved"`
	Candidates int64       `json:"candidates"`
	Norm       string      `json:"norm"`
	Total      json.Number `json:"total_displacement"` // the sum that was minimized
	Unweighted json.Number `json:"unweighted_displacement,omitempty"`
	Longest    json.Number `json:"max_displacement"`
	LowerBound json.Number `json:"lower_bound"`
	Optimal    bool        `json:"optimal"`
}

// NewSolution returns the figures of a result. The solver saw weights and
// lengths that were multiplied by the given scales to make them whole.
func NewSolution(p legalize.Problem, norm legalize.Norm, r *legalize.Result, weightScale, lengthScale decimal.Scale) Solution {
	s := Solution{Candidates: r.Candidates, Norm: strconv.Itoa(max(int(norm), 1)), Optimal: r.Optimal}
	if norm == legalize.NormInf {
		s.Norm = "inf"
	}
	for i, site := range r.Sites {
		if site != p.Points[i] {
			s.Moved++
		}
	}
	if f := r.Real; f != nil {
		unscale := func(x float64, weightScale decimal.Scale) json.Number {
			return json.Number(strconv.FormatFloat(x/float64(weightScale)/float64(lengthScale), 'f', -1, 64))
		}
		s.Total, s.LowerBound = unscale(f.Total, weightScale), unscale(f.LowerBound, weightScale)
		s.Unweighted, s.Longest = unscale(f.Unweighted, 1), unscale(f.Longest, 1)
	} else {
		unscale := func(n int64, weightScale decimal.Scale) json.Number {
			x := new(big.Rat).Quo(big.NewRat(n, int64(weightScale)), big.NewRat(int64(lengthScale), 1))
			places, _ := x.FloatPrec()
			return json.Number(x.FloatString(places))
		}
		s.Total, s.LowerBound = unscale(r.Total, weightScale), unscale(r.LowerBound, weightScale)
		s.Unweighted, s.Longest = unscale(r.Unweighted, 1), unscale(r.Longest, 1)
	}
	if p.Weights == nil {
		s.Unweighted = ""
	}
	return s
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
	total, _ := s.Total.Float64()
	bound, _ := s.LowerBound.Float64()
	switch {
	case s.Optimal:
		return "proven optimal"
	case bound > 0:
		return fmt.Sprintf("not proven optimal, but at most %.2g%% above the least", 100*(total-bound)/bound)
	}
	return "not proven optimal"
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
