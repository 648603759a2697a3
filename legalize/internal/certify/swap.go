package certify

import (
	"math"

	"github.com/padsnap/padsnap/geom"
)

// SwapTest returns a function that reports whether point i on site a and point
// j on site b may swap them, at the same cost. It is safe for concurrent use.
func SwapTest(p *Problem) func(i, j int, a, b geom.Point) bool {
	rules := newLegality(p)
	cost := func(i int, site geom.Point) (amount, bool) {
		q := p.queryOf(i)
		sum, inReach := q.least(geom.Rect{Min: site, Max: site}, amount{})
		return sum, inReach && rules.fault(i, site) == ""
	}
	return func(i, j int, a, b geom.Point) bool {
		ia, _ := cost(i, a)
		jb, _ := cost(j, b)
		ib, iMay := cost(i, b)
		ja, jMay := cost(j, a)
		if !p.Whole() {
			const rounding = 1e-14
			return iMay && jMay && math.Abs(ia.real+jb.real-ib.real-ja.real) <= rounding*(ia.real+jb.real)
		}
		return iMay && jMay && ia.whole-ib.whole == ja.whole-jb.whole && ia.primary-ib.primary == ja.primary-jb.primary
	}
}
