package certify

import (
	"context"
	"math"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/memory"
	"github.com/padsnap/padsnap/legalize/internal/cost"
)

// Why a site cannot be taken.
const (
	noSite      = "is not a site of the window"
	isForbidden = "is forbidden"
	takenTwice  = "is taken twice"
)

// searchRegrets is the general way. Each point searches, by branch and bound,
// one tree of the sites that have prices or are listed, and one of the rest of
// the lattice.
func searchRegrets(ctx context.Context, p *Problem, c *cost.Assignment) (regret, error) {
	var lattices []lattice
	if p.Listed == nil {
		lattices = p.lattices(p.Window)
	}
	rules := newLegality(p)
	offers, err := rules.offers(c)
	if err != nil {
		return nil, err
	}
	var open []*region
	for _, l := range lattices {
		closed := l.closed(p.Forbidden)
		for _, o := range offers {
			if index := l.cell(o.site); l.at(index) == o.site {
				closed = append(closed, geom.Rect{Min: index, Max: index})
			}
		}
		open = append(open, newRegion(ctx, l, l.all(), closed))
	}
	priced := newOfferTree(ctx, p, offers)
	modest := !slices.ContainsFunc(offers, func(o offer) bool { return math.Abs(o.price.real) > exactRange || o.price.primary > exactRange })
	return func(i int) (primary, move float64) {
		if ctx.Err() != nil {
			return math.MaxInt64, math.MaxInt64 // no bound is claimed
		}
		q := p.newQuery(i, c)
		q.rules = rules
		if modest && q.fitsFloats() {
			var room [2][8]int64
			primary, move := q.primaryDistances(room[0][:0:4], room[0][4:4]), q.moveDistances(room[1][:0:4], room[1][4:4])
			priced.search(&q, &move, &primary)
		} else {
			priced.search(&q, nil, nil)
		}
		for k, r := range open {
			r.search(ctx, lattices[k], &q)
		}
		return -q.bestPrimary, max(-q.best, 0)
	}, ctx.Err()
}

// byPlace returns the problem and the claim with neighbouring sites next to each
// other, so that one search finds in the cache what the last one left there.
func byPlace(p *Problem, c *cost.Assignment) (*Problem, *cost.Assignment) {
	type seat struct {
		site  geom.Point
		point int32
	}
	seats := make([]seat, len(c.Sites))
	for i, site := range c.Sites {
		seats[i] = seat{p.Window.Clamp(site), int32(i)}
	}
	var order []int32
	var arrange func([]seat)
	arrange = func(seats []seat) {
		box := geom.Rect{Min: seats[0].site, Max: seats[0].site}
		for _, s := range seats {
			box = box.Union(geom.Rect{Min: s.site, Max: s.site})
		}
		if len(seats) > 256 && box.Min != box.Max {
			half := bisect(seats, box, func(s *seat) geom.Point { return s.site })
			arrange(seats[:half])
			arrange(seats[half:])
			return
		}
		for _, s := range seats {
			order = append(order, s.point)
		}
	}
	arrange(seats)
	sorted := *p
	sorted.Model, sorted.ClassOf = p.Of(order), cost.Pick(p.ClassOf, order)
	return &sorted, new(c.Of(order))
}

// offers verifies the claim's sites, and returns those with a price and the
// listed or allowed ones.
func (l *legality) offers(c *cost.Assignment) (offers []offer, err error) {
	taken := make(map[geom.Point]bool, len(c.Sites))
	for i, site := range c.Sites {
		price := priceOf(c, i)
		switch why := l.fault(i, site); {
		case why != "":
			return nil, illegal(i, c, why)
		case taken[site]:
			return nil, illegal(i, c, takenTwice)
		case !price.inRange():
			return nil, illegal(i, c, "has a price out of range")
		}
		taken[site] = true
		if price != (amount{}) || l.Listed != nil || l.ClassOf != nil {
			offers = memory.Append(offers, offer{site, price})
		}
	}
	for _, site := range l.Listed {
		if !taken[site] && l.commonFault(site) == "" {
			offers, taken[site] = memory.Append(offers, offer{site: site}), true
		}
	}
	for _, class := range l.Classes {
		for _, site := range class.Allowed {
			if !taken[site] {
				offers, taken[site] = memory.Append(offers, offer{site: site}), true
			}
		}
	}
	return offers, nil
}

// bisect moves the items in the lower half of their bounding box, which is
// more than a point, to the front, and returns their number.
func bisect[T any](items []T, box geom.Rect, place func(*T) geom.Point) (count int) {
	lower, _ := halves(box)
	for k := range items {
		if lower.Contains(place(&items[k])) {
			items[k], items[count] = items[count], items[k]
			count++
		}
	}
	return count
}

func halves(box geom.Rect) (lower, upper geom.Rect) {
	lower, upper = box, box
	if middle := box.Center(); box.Dx() >= box.Dy() {
		lower.Max.X, upper.Min.X = middle.X, middle.X+1
	} else {
		lower.Max.Y, upper.Min.Y = middle.Y, middle.Y+1
	}
	return lower, upper
}
