package option

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/legalize"
)

func setPitch(s *Settings, n []decimal.Number) error {
	x, y := n[0], n[len(n)-1]
	if x.Sign() <= 0 || y.Sign() <= 0 {
		if len(n) == 2 && x.Sign() == 0 && y.Sign() > 0 && y.Places() == 0 {
			return fmt.Errorf("a pitch must be more than 0; a comma parts X from Y, and decimals take a point, as in 0.%s", y)
		}
		return errors.New("a pitch must be more than 0")
	}
	s.Sites.Pitch = []decimal.Number{x, y}
	return nil
}

func setKeepout(s *Settings, n []decimal.Number) error {
	if n[0].Sign() < 0 {
		return errors.New("a keep-out cannot be negative")
	}
	s.Sites.Keepout = &n[0]
	return nil
}

func setNorm(s *Settings, text string) error {
	if strings.EqualFold(text, "inf") {
		s.Solver.Norm = legalize.NormInf
		return nil
	}
	p, err := wholeNumber(text, 1)
	if err != nil {
		return fmt.Errorf("%w, nor inf", err)
	}
	s.Solver.Norm = legalize.Norm(p)
	return nil
}

func setEpsilon(s *Settings, text string) error {
	epsilon, err := strconv.ParseFloat(text, 64)
	if err != nil || !(1e-9 <= epsilon && epsilon <= math.MaxFloat64) {
		return fmt.Errorf("%q is not a number of 1e-9 or more, such as 0.001", text)
	}
	s.Solver.Epsilon = epsilon
	return nil
}

func setMaxMove(s *Settings, text string) error {
	s.Solver.MaxMove, s.Solver.LeastMaxMove = nil, strings.EqualFold(text, "min")
	if s.Solver.LeastMaxMove {
		return nil
	}
	d, err := decimal.ParseLength(text)
	if err != nil || d.Sign() < 0 {
		return fmt.Errorf("%q is neither a length of 0 or more, nor min", text)
	}
	s.Solver.MaxMove = &d
	return noteUnit(s, text)
}

func setDecimals(s *Settings, text string) error {
	places, err := strconv.Atoi(text)
	if err != nil || places < 0 || places > decimal.MaxPlaces {
		return fmt.Errorf("%q is not a whole number from 0 to %d", text, decimal.MaxPlaces)
	}
	s.Tables.Decimals = &places
	return nil
}

func setThreads(s *Settings, text string) (err error) {
	s.Threads, err = wholeNumber(text, 0)
	return err
}
