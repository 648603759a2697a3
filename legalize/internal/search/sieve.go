package search

import (
	"math"

	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// lines has a number for each column, row or site of a leaf.
type lines [sites.LeafSize]float64

// mask spares the checks of indexes into lines.
const mask = sites.LeafSize - 1

// A sieve has the costs of a leaf's sites as a part for each column and for each row.
type sieve struct {
	xs, ys lines
	kind   sieveKind
}

// A sieveKind says what a column's part and a row's add up to.
type sieveKind int

const (
	sums        sieveKind = iota // the cost
	squares                      // its square
	lowerBounds                  // no more than the cost
)

func (s *sieve) sum(leaf *sites.Leaf, k int) float64 {
	return s.xs[leaf.Column[k&mask]&mask] + s.ys[leaf.Row[k&mask]&mask]
}

// negative returns 1 if x has its sign set. Unlike a comparison, it never becomes a branch.
func negative(x float64) uint64 { return math.Float64bits(x) >> 63 }

// below returns a bit for each site whose cost plus price may be less than limit.
func (s *sieve) below(leaf *sites.Leaf, prices *lines, limit float64) (passed uint64) {
	switch {
	case s.kind == squares:
		for k := int(leaf.Count) - 1; k >= 0; k-- {
			room := limit - prices[k&mask]
			passed = passed<<1 | negative(s.sum(leaf, k)-float64(room*math.Abs(room)))
		}
	case leaf.Square:
		return s.belowInSquare(prices, limit)
	default:
		for k := int(leaf.Count) - 1; k >= 0; k-- {
			passed = passed<<1 | negative(s.sum(leaf, k)+prices[k&mask]-limit)
		}
	}
	return passed
}

// belowInSquare is the hottest loop, and so written out.
func (s *sieve) belowInSquare(prices *lines, limit float64) (passed uint64) {
	x0, x1, x2, x3, x4, x5, x6, x7 := s.xs[0], s.xs[1], s.xs[2], s.xs[3], s.xs[4], s.xs[5], s.xs[6], s.xs[7]
	for row := sites.LeafSide - 1; row >= 0; row-- {
		p, y := (*[sites.LeafSide]float64)(prices[row*sites.LeafSide:]), s.ys[row]-limit
		passed = passed<<sites.LeafSide |
			(negative(y+x0+p[0]) + 2*negative(y+x1+p[1]) + 4*(negative(y+x2+p[2])+2*negative(y+x3+p[3]))) |
			(negative(y+x4+p[4])+2*negative(y+x5+p[5])+4*(negative(y+x6+p[6])+2*negative(y+x7+p[7])))<<4
	}
	return passed
}

// free are the prices of a leaf that has none.
var free lines
