package certify

import (
	"context"

	"github.com/padsnap/padsnap/geom"
)

// An offer is a site with its price.
type offer struct {
	site  geom.Point
	price amount
}

// An offerTree is a k-d tree of offers. The nil tree is empty.
type offerTree struct {
	block
	floor        amount
	offers       []offer // of a leaf
	lower, upper *offerTree
}

func newOfferTree(ctx context.Context, p *Problem, offers []offer) *offerTree {
	const leafSize = 16
	if len(offers) == 0 || ctx.Err() != nil {
		return nil
	}
	t := &offerTree{floor: offers[0].price}
	t.box = geom.Rect{Min: offers[0].site, Max: offers[0].site}
	for _, o := range offers {
		t.box = t.box.Union(geom.Rect{Min: o.site, Max: o.site})
		t.floor = amount{min(t.floor.whole, o.price.whole), min(t.floor.real, o.price.real), min(t.floor.primary, o.price.primary)}
	}
	if t.move = t.support(p, offers, func(price amount) float64 { return price.real }); p.Targets != nil {
		t.primary = t.support(p, offers, func(price amount) float64 { return float64(price.primary) })
	}
	if len(offers) <= leafSize {
		t.offers = offers
		return t
	}
	half := bisect(offers, t.box, func(o *offer) geom.Point { return o.site })
	t.lower, t.upper = newOfferTree(ctx, p, offers[:half]), newOfferTree(ctx, p, offers[half:])
	return t
}

func (t *offerTree) support(p *Problem, offers []offer, part func(amount) float64) support {
	var room [mostReadings]reading
	readings, centre := room[:0], t.box.Center()
	for k := 0; k < len(offers); k += 1 + len(offers)/mostReadings {
		readings = append(readings, reading{vectorOf(offers[k].site.Sub(centre)), part(offers[k].price)})
	}
	s := noSupport
	s.tilt = chooseTilt(readings, p.Whole())
	for _, o := range offers {
		s.lower(o.site.Sub(centre), part(o.price))
	}
	return s
}

// search takes the point's distances, or nil if floats cannot hold them.
func (t *offerTree) search(q *query, move, primary *distances) {
	if t == nil || move != nil && q.rulesOut(&t.box, move, primary, &t.move, &t.primary) || move == nil && q.hopeless(t.box, t.floor) {
		return
	}
	for k := range t.offers {
		q.try(t.offers[k].site, t.offers[k].price)
	}
	t.lower.search(q, move, primary)
	t.upper.search(q, move, primary)
}
