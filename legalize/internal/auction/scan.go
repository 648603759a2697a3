package auction

import (
	"math"

	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// lines has a number for each column, row or site of a leaf.
type lines [sites.LeafSize]float64

// A sieve has a leaf's costs, or bounds on them, as a part for each column and for each row.
type sieve struct {
	xs, ys lines
	prices *lines
}

// scan tries the sites of a leaf that pass a quick test. Each point begins at
// another site, so that the points do not all keep the same ones among those that tie.
func (s *search) scan(n *sites.Node) {
	leaf, first := &s.tree.Leaves[n.Leaf], n.Leaf*sites.LeafSize
	s.sieve.prices = (*lines)(s.prices[first:])
	switch {
	case s.Norm == 1:
		s.sieve.fill(&s.cost, leaf)
	case s.Norm == 2 && !s.Mated:
		s.sieve.xs.fillSquares(leaf.Xs, s.from.At.X, float64(s.from.Weight))
		s.sieve.ys.fillSquares(leaf.Ys, s.from.At.Y, float64(s.from.Weight))
	default:
		height, gx, gy := s.tangentIn(&n.Box)
		s.sieve.xs.fillSlope(leaf.Xs, n.Box.Min.X, height, gx)
		s.sieve.ys.fillSlope(leaf.Ys, n.Box.Min.Y, 0, gy)
	}
	if s.stage == tieStage {
		s.wireSieve.fill(&s.wire, leaf)
		s.wireSieve.prices = (*lines)(s.wirePrices.prices[first:])
	}
	start := int(uint64(mix(uint32(s.point)<<8, n.Leaf)) * uint64(leaf.Count) >> 32)
	s.scanRun(leaf, first, start, int(leaf.Count))
	s.scanRun(leaf, first, 0, start)
}

func (s *search) scanRun(leaf *sites.Leaf, first int32, k, end int) {
	for v := &s.sieve; ; k++ {
		switch {
		case s.stage == tieStage:
			k = v.nextTied(leaf, k, end, s.limit, &s.wireSieve, s.wireValues[s.point]+tie)
		case s.stage == moveStage && s.Norm == 1 && !s.Mated && s.Limit(s.from) != cost.NoLimit: // the cheapest sites lie beyond the limit
			k = v.nextWithin(leaf, k, end, s.limit, s.cost.weight*(float64(s.Limit(s.from))+1)*(1+1.0/precision))
		case s.Norm == 2 && !s.Mated:
			k = v.nextSquare(leaf, k, end, s.limit)
		default:
			k = v.nextSum(leaf, k, end, s.limit)
		}
		if k == end {
			return
		}
		switch sum := v.sum(leaf, k); {
		case s.Norm == 1:
			s.try(leaf, first, k, sum)
		case s.Norm == 2 && !s.Mated:
			s.try(leaf, first, k, math.Sqrt(sum))
		case float64(float64(s.Whole(leaf.At(k).Sub(s.from.At)))*float64(s.from.Weight))+v.prices[k] < s.limit:
			s.try(leaf, first, k, s.costOf(leaf.At(k)))
		}
	}
}

func (v *sieve) fill(c *boxCost, leaf *sites.Leaf) {
	c.x.fill(&v.xs, leaf.Xs, c.weight)
	c.y.fill(&v.ys, leaf.Ys, c.weight)
}

func (l *lines) fillSquares(places []int64, from int64, weight float64) {
	for k, x := range places {
		d := float64(x-from) * weight
		l[k&mask] = d * d
	}
}

func (l *lines) fillSlope(places []int64, from int64, height, slope float64) {
	for k, x := range places {
		l[k&mask] = height + float64(slope*float64(x-from))
	}
}

// mask spares the checks of indexes into lines.
const mask = sites.LeafSize - 1

func (v *sieve) sum(leaf *sites.Leaf, k int) float64 {
	return v.xs[leaf.Column[k&mask]&mask] + v.ys[leaf.Row[k&mask]&mask]
}

// nextSum returns the first site from k on whose column, row and price add up to
// less than limit, or end. Inlined, these loops would lose their registers.
//
//go:noinline
func (v *sieve) nextSum(leaf *sites.Leaf, k, end int, limit float64) int {
	for prices := v.prices; k < end && !(v.sum(leaf, k)+prices[k&mask] < limit); {
		k++
	}
	return k
}

// nextSquare is nextSum for a cost that is the root of column plus row.
//
//go:noinline
func (v *sieve) nextSquare(leaf *sites.Leaf, k, end int, limit float64) int {
	for prices := v.prices; k < end; k++ {
		if room := limit - prices[k&mask]; v.sum(leaf, k) < room*math.Abs(room) {
			break
		}
	}
	return k
}

// nextWithin is nextSum for the sites that cost less than most.
//
//go:noinline
func (v *sieve) nextWithin(leaf *sites.Leaf, k, end int, limit, most float64) int {
	for prices := v.prices; k < end; k++ {
		if cost := v.sum(leaf, k); bothNegative(cost+prices[k&mask]-limit, cost-most) {
			break
		}
	}
	return k
}

// bothNegative takes one branch, which is mispredicted less often than two.
func bothNegative(a, b float64) bool { return math.Float64bits(a)&math.Float64bits(b)>>63 != 0 }

// nextTied is nextSum for the sites that pass a second sieve too.
//
//go:noinline
func (v *sieve) nextTied(leaf *sites.Leaf, k, end int, limit float64, wire *sieve, wireLimit float64) int {
	for prices, wirePrices := v.prices, wire.prices; k < end; k++ {
		if bothNegative(v.sum(leaf, k)+prices[k&mask]-limit, wire.sum(leaf, k)+wirePrices[k&mask]-wireLimit) {
			break
		}
	}
	return k
}
