package certify

import (
	"context"
	"math"

	"github.com/padsnap/padsnap/geom"
)

// An offer is a site with its price.
type offer struct {
	site  geom.Point
	price amount
	slope vector // of its owner's cost; good prices fall about that fast
}

// A market is a k-d tree of offers. The nil market is empty.
type market struct {
	box          geom.Rect
	floor        amount
	under        plane
	offers       []offer // of a leaf
	lower, upper *market
}

func newMarket(ctx context.Context, offers []offer) *market {
	if len(offers) == 0 || ctx.Err() != nil {
		return nil
	}
	m := &market{box: geom.Rect{Min: offers[0].site, Max: offers[0].site}, floor: offers[0].price}
	var slopes vector
	for _, o := range offers {
		m.box = m.box.Union(geom.Rect{Min: o.site, Max: o.site})
		m.floor = amount{min(m.floor.whole, o.price.whole), min(m.floor.real, o.price.real), min(m.floor.wire, o.price.wire)}
		slopes = vector{slopes.x + o.slope.x, slopes.y + o.slope.y}
	}
	count, centre := float64(len(offers)), m.box.Center()
	m.under = plane{math.Inf(1), vector{-slopes.x / count, -slopes.y / count}}
	for _, o := range offers {
		m.under.height = min(m.under.height, o.price.real-m.under.tilt.dot(o.site.Sub(centre)))
	}
	if len(offers) <= 12 {
		m.offers = offers
		return m
	}
	half := bisect(offers, m.box, func(o *offer) geom.Point { return o.site })
	m.lower, m.upper = newMarket(ctx, offers[:half]), newMarket(ctx, offers[half:])
	return m
}

func (m *market) search(q *query) {
	if m == nil || q.hopeless(m.box, m.floor, m.under) {
		return
	}
	for k := range m.offers {
		q.try(m.offers[k].site, m.offers[k].price)
	}
	m.lower.search(q)
	m.upper.search(q)
}
