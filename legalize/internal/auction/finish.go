package auction

import (
	"context"
	"math"
	"slices"

	"github.com/samber/lo"
)

// tie is the difference below which whole values are equal, with room for rounding in bounds.
const tie = 0.5

// finish makes the assignment optimal, by column generation. It solves the
// problem on the lists with shortest paths, which change prices no more than they
// must. Then it adds the sites that some point would prefer, until there are none.
func (a *auction) finish(ctx context.Context) error {
	blur := a.eps
	a.floorPrices(lo.Ternary(a.stage == wireStage, noisePrice*blur, 0))
	a.eps = 0
	if err := a.renewAll(ctx, blur, true); err != nil {
		return err
	}
	a.release()
	for {
		if err := a.seatAll(ctx); err != nil {
			return err
		}
		if added, err := a.addBetter(ctx); !added || err != nil {
			return err
		}
	}
}

// floorPrices makes the prices whole, and takes away those below noise. Where many
// points are content with any site, such prices would be one wide plateau.
func (a *auction) floorPrices(noise float64) {
	var fall float64
	for _, site := range a.siteOf {
		price := math.Floor(a.prices[site])
		if price < noise && !a.required(site) {
			price = 0
		}
		if price != a.prices[site] {
			fall = max(fall, a.prices[site]-price)
			a.set(site, price)
		}
	}
	for v := range a.falls {
		if a.stale[v] {
			a.falls[v] += fall
		}
	}
}

// A find is a site that a point prefers to its own.
type find struct {
	offer
	point int32
}

// addBetter lists the sites that points prefer to their own, and makes those points wait.
// It reports whether there were any.
func (a *auction) addBetter(ctx context.Context) (bool, error) {
	a.fit()
	finds := make([][]find, len(a.lists)/chunkSize+1)
	err := a.eachChunk(ctx, func(s *search, from, to int32) {
		for i := from; i < to; i++ {
			l, value := &a.lists[i], a.value(i)
			if rest := a.restOf(l); value < rest+tie {
				l.rest = rest
				continue
			}
			q := query{want: addedCount, limit: value, tolerance: tie, skip: none}
			if !l.lasting {
				q.known = &l.rest
			}
			s.aim(i)
			s.run(q, a.siteOf[i])
			l.rest, l.lasting = s.limit, false // values are whole
			for _, o := range s.found[:s.count] {
				finds[from/chunkSize] = append(finds[from/chunkSize], find{o, i})
			}
		}
	})
	a.forgetFalls()
	all := slices.Concat(finds...)
	a.waiting = a.waiting[:0]
	for _, f := range all {
		l := &a.lists[f.point]
		a.arcs = append(a.arcs, arc{suitor{f.cost, f.point}, f.site, l.more, a.lastArc[f.site]})
		l.more, a.lastArc[f.site] = int32(len(a.arcs)-1), int32(len(a.arcs)-1)
		if a.siteOf[f.point] != none {
			a.unseat(f.point)
		}
	}
	return len(all) > 0, err
}

// seatAll finds sites for the waiting points, and then owners for the sites that need them.
func (a *auction) seatAll(ctx context.Context) error {
	a.paths.grow(len(a.prices))
	for k := range a.waiting {
		// In any regular order the last points would find all sites near them gone.
		j := k + int(scatter(int32(k), 1)*float64(len(a.waiting)-k))
		a.waiting[k], a.waiting[j] = a.waiting[j], a.waiting[k]
		if a.augment(a.waiting[k]); k%64 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
	if !a.turnRound() {
		return nil
	}
	for _, site := range a.vacated {
		if a.refill(site); ctx.Err() != nil {
			return ctx.Err()
		}
	}
	a.noteFalls()
	return nil
}
