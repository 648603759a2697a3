package auction

import (
	"context"
	"math"
	"slices"

	"github.com/padsnap/padsnap/legalize/internal/model"
)

// finish makes the assignment optimal, by column generation. It solves the
// problem on the lists with shortest paths, which change prices no more than they
// must. Then it adds the sites that some point would prefer, until there are none.
// It follows so many phases; one is enough only where crowding is local.
func (a *auction) finish(ctx context.Context, phases int) error {
	m, b := a.market, a.bidder
	priceError := m.eps
	if a.isPrimary() {
		a.floorPrices(noisePrice * priceError)
	} else {
		a.floorPrices(0)
	}
	m.eps = 0
	if err := a.lister.renewAll(ctx, priceError, true); err != nil {
		return err
	}
	if m.ties != nil && phases > 1 {
		a.levelPrices()
	}
	b.release()
	paths := &pathfinder{market: m}
	for {
		if err := a.seatAll(ctx, paths); err != nil {
			return err
		}
		finds, err := a.findBetter(ctx)
		if len(finds) == 0 || err != nil {
			return err
		}
		b.waiting = b.waiting[:0]
		for _, f := range finds {
			m.addArc(f.point, f.offer)
			if m.siteOf[f.point] != none {
				b.unseat(f.point)
			}
		}
	}
}

// findBetter returns sites that points prefer, and none only if there are none.
// While many points gain, a quick look near their lists finds enough.
func (a *auction) findBetter(ctx context.Context) ([]find, error) {
	many := int(quickShare * float64(len(a.market.movers)))
	if len(a.bidder.waiting) > many {
		finds, err := a.lister.findBetter(ctx, false)
		if len(finds) > many || err != nil {
			return finds, err
		}
	}
	return a.lister.findBetter(ctx, true)
}

// floorPrices makes the prices whole, and takes away those below noise. Where many
// points are content with any site, such prices would be one wide plateau.
func (a *auction) floorPrices(noise float64) {
	m := a.market
	before := slices.Clone(m.surface.Prices)
	for _, site := range m.siteOf {
		price := math.Floor(m.price(site))
		if price < noise && !m.required(site) {
			price = 0
		}
		if price != m.price(site) {
			m.surface.Set(site, price)
		}
	}
	m.surface.NoteFalls(before)
}

// levelPrices lowers each unhappy point's price until it is content. Among ties
// most points have the right site already, and only the noise in the prices hides it.
func (a *auction) levelPrices() {
	m := a.market
	before := slices.Clone(m.surface.Prices)
	for pass, changed := 0, true; pass < levelPasses && changed; pass++ {
		changed = false
		for i, site := range m.siteOf {
			regret := m.value(int32(i)) - m.bestValue(int32(i))
			m.outlooks[i].unhappy = regret > 0
			if regret > 0 && pass+1 < levelPasses && m.required(site) {
				m.surface.Set(site, m.price(site)-regret)
				changed = true
			}
		}
	}
	m.surface.NoteFalls(before)
}

// seatAll finds sites for the waiting points, and then owners for the sites that need them.
func (a *auction) seatAll(ctx context.Context, paths *pathfinder) error {
	b := a.bidder
	paths.grow()
	for k := range b.waiting {
		// In any regular order the last points would find all sites near them gone.
		j := k + int(model.Scatter(uint32(k), 1)*float64(len(b.waiting)-k))
		b.waiting[k], b.waiting[j] = b.waiting[j], b.waiting[k]
		paths.augment(b.waiting[k])
		if k%64 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
	if !b.prepareReverse() {
		return nil
	}
	a.market.growArcs()
	for _, site := range b.vacated {
		paths.refill(site, &b.suitors, b.values)
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	b.vacated = b.vacated[:0]
	a.market.surface.NoteFalls(b.before)
	return nil
}
