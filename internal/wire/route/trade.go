package route

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// tradesPerTerminal bounds the trades that one terminal takes part in.
const tradesPerTerminal = 3

// A market lets moved terminals swap their sites.
type market struct {
	sites    *planar.Index // by the terminal that had each at first
	holder   []int         // who has that site now
	longest  int64
	partners map[int][]int
	trades   int
}

func (r *router) openMarket() {
	boxes := make([]geom.Rect, len(r.Terminals))
	r.market.partners = map[int][]int{}
	for i, t := range r.Terminals {
		if boxes[i] = dot(t.To); t.To == t.From {
			boxes[i] = nowhere
		}
		r.market.holder, r.market.longest = append(r.market.holder, i), max(r.market.longest, t.From.Dist(t.To))
	}
	r.market.sites = planar.NewIndex(boxes)
}

// trade gives another site to the terminal of a tree that is nearest to some
// trouble, if that costs no movement. It reports whether it did.
func (r *router) trade(t *tree, trouble geom.Point) bool {
	if r.MayTrade == nil {
		return false
	}
	a := scene.None
	for i := range t.items {
		if b := t.items[i].terminal; b != scene.None && r.Terminals[b].From != r.Terminals[b].To &&
			(a == scene.None || r.sites[b].Dist(trouble) < r.sites[a].Dist(trouble)) {
			a = b
		}
	}
	if a == scene.None {
		return false
	}
	if r.market.sites == nil {
		r.openMarket()
	}
	offers := r.offers(a)
	if len(offers) == 0 {
		return false
	}
	r.swap(a, slices.MinFunc(offers, func(x, y int) int {
		from := r.Terminals[a].From
		return cmp.Or(cmp.Compare(from.Dist(r.Terminals[x].To), from.Dist(r.Terminals[y].To)), x-y)
	}))
	t.tries = max(t.tries-triesPerReprieve, 0)
	r.enqueue(t)
	return true
}

// offers returns the sites that a terminal could trade its own for.
func (r *router) offers(a int) (sites []int) {
	m := &r.market
	if len(m.partners[a]) >= tradesPerTerminal {
		return nil
	}
	for site := range m.sites.Touching(dot(r.Terminals[a].From).Grow(m.longest)) {
		b := m.holder[site]
		if b != a && len(m.partners[b]) < tradesPerTerminal && !slices.Contains(m.partners[a], b) && r.MayTrade(a, b, r.sites[a], r.sites[b]) {
			sites = append(sites, site)
		}
	}
	return sites
}

func (r *router) swap(a, site int) {
	m := &r.market
	b := m.holder[site]
	for own := range m.sites.Touching(dot(r.sites[a])) {
		m.holder[own] = b
	}
	m.holder[site] = a
	m.partners[a], m.partners[b] = append(m.partners[a], b), append(m.partners[b], a)
	m.trades++
	for _, t := range [...]int{a, b} {
		for _, s := range r.AppendTerminal(nil, t, r.sites[t]) {
			r.board.erase(&s, r.markOf(&s, r.terminalOwner(t)))
		}
	}
	r.sites[a], r.sites[b] = r.sites[b], r.sites[a]
	r.shift(a, r.sites[b])
	r.shift(b, r.sites[a])
	for _, t := range [...]int{a, b} {
		for _, s := range r.AppendTerminal(nil, t, r.sites[t]) {
			r.board.add(&s, r.markOf(&s, r.terminalOwner(t)))
		}
		r.makeRoom(t, r.underPads(r.workers[0], t))
	}
}
