package search

import (
	"math"
	"math/bits"
	"slices"

	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

const sparesPerLeaf = 2

// scan rates the sites of a leaf.
func (f *Finder) scan(n *sites.Node) {
	if f.former == nil {
		f.scanAmong(n, math.MaxUint64)
	} else if tied := f.tiesIn(n); tied != 0 {
		f.scanAmong(n, tied)
	}
}

// scanAmong rates those of some sites of a leaf that pass the sieve.
func (f *Finder) scanAmong(n *sites.Node, among uint64) {
	s, q := &f.stage, &f.query
	leaf, first := &s.Tree.Leaves[n.Leaf], n.Leaf*sites.LeafSize
	f.rater.fill(&f.sieve, leaf, &n.Box)
	limit, spares := q.Limit, 0
	if q.SpareLeaves > 0 {
		q.SpareLeaves--
		limit, spares = limit+q.Margin, sparesPerLeaf
	}
	prices := (*lines)(s.Prices.Prices[first:])
	among &= f.sieve.below(leaf, prices, limit)
	if among != 0 && f.tooDear < infinity { // the sites of least value lie beyond the limit
		among &= f.sieve.below(leaf, &free, f.tooDear)
	}
	// Each point begins at another site, so that they do not all keep the same ones among those that tie.
	start := int(model.Mix(q.Seed+uint32(f.point)<<8, n.Leaf) & mask)
	for rest := bits.RotateLeft64(among, -start); rest != 0; rest &= rest - 1 {
		k := (bits.TrailingZeros64(rest) + start) & mask
		siteCost := f.sieve.sum(leaf, k)
		if f.sieve.kind == squares {
			siteCost = math.Sqrt(siteCost)
		}
		if siteCost+prices[k] >= q.Limit && spares == 0 || first+int32(k) == q.Skip || s.Restricted && !s.Metric.Allows(f.from, leaf.At(k)) {
			continue
		}
		if f.sieve.kind == lowerBounds {
			siteCost = f.rater.at(leaf.At(k))
		}
		offer := Offer{siteCost + prices[k], siteCost, first + int32(k)}
		if spares > 0 {
			f.Spare = append(f.Spare, offer)
			spares--
		}
		f.rate(offer)
	}
}

// rate puts a site among those found, if it ranks well enough. It comes with its value as its rank.
func (f *Finder) rate(o Offer) {
	q, value := &f.query, o.Rank
	if value >= q.Limit {
		return
	}
	if value < f.Best.Rank {
		f.Best = o
	}
	if q.Noise > 0 {
		o.Rank += float64(q.Noise * model.Scatter(q.Seed+uint32(f.point), o.Site))
	}
	if o.Rank >= q.Limit {
		f.pass(value)
		return
	}
	f.freeLastPlace()
	found := f.Found
	at := len(found) - 1
	for ; at > 0 && found[at-1].Rank > o.Rank; at-- {
		found[at] = found[at-1]
	}
	found[at] = o
	if len(found) == q.Want {
		q.Limit = found[len(found)-1].Rank
	}
}

// freeLastPlace lengthens the list of those found, or else leaves out its worst.
func (f *Finder) freeLastPlace() {
	if len(f.Found) < f.query.Want {
		f.Found = append(f.Found, Offer{})
	} else {
		last := &f.Found[len(f.Found)-1]
		f.pass(last.Cost + f.stage.Prices.Prices[last.Site])
	}
}

// pass notes the value of a site that is left out.
func (f *Finder) pass(value float64) {
	if value < f.missed {
		f.missed = value
	}
}

// keepBest puts the best site among those found, if the noise has kept it out.
func (f *Finder) keepBest() {
	if f.Best.Rank == infinity || slices.ContainsFunc(f.Found, func(o Offer) bool { return o.Site == f.Best.Site }) {
		return
	}
	f.freeLastPlace()
	f.Found[len(f.Found)-1] = f.Best
}
