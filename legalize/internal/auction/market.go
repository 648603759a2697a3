package auction

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/memory"
	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/search"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// A market holds prices and an assignment in which no point would save more
// than eps on another site of its list.
type market struct {
	metric     model.Metric
	movers     []model.Mover
	tree       *sites.Tree
	spacing    float64 // about the distance between sites
	restricted bool    // not every point may take every site
	threads    int

	term    search.Term     // the cost that is minimized
	surface *search.Surface // the prices
	ties    *search.Ties    // the outcome for the primary cost, once that is settled
	eps     float64

	lists    []list // by point
	outlooks []outlook
	arcs     []arc
	lastArc  []int32 // by site
	siteOf   []int32
	costs    []float64 // of each point's own site
	owners   []int32
}

func newMarket(in *model.Instance) *market {
	tree := in.Tree()
	m := &market{
		metric: in.Metric(), movers: in.Movers(), tree: tree, spacing: in.Spacing(tree), threads: in.Threads,
		restricted: in.MaxMove != cost.NoLimit || in.HasOwnLimits() || in.Classes != nil,
		surface:    search.NewSurface(tree),
		lists:      memory.Make[list](len(in.Points)), siteOf: slices.Repeat([]int32{none}, len(in.Points)),
		outlooks: memory.Make[outlook](len(in.Points)), costs: make([]float64, len(in.Points)),
	}
	m.term = search.Movement(&m.metric, m.movers)
	m.growOwners()
	return m
}

func (m *market) newFinder() *search.Finder {
	return search.NewFinder(search.Stage{
		Tree: m.tree, Metric: &m.metric, Movers: m.movers, Restricted: m.restricted, Term: m.term, Prices: m.surface, Ties: m.ties,
	})
}

func (m *market) fit() { m.surface.Fit(m.threads) }

func (m *market) price(site int32) float64 { return m.surface.Prices[site] }

// value returns what point i pays.
func (m *market) value(i int32) float64 { return m.costs[i] + m.price(m.siteOf[i]) }

// step returns about what it costs point i to go one site further.
func (m *market) step(i int32) float64 { return float64(m.spacing * float64(m.movers[i].Weight)) }

func (m *market) placeOf(i int32) geom.Point { return m.tree.Place(m.siteOf[i]) }

func (m *market) seat(i, site int32, cost float64) {
	m.owners[site], m.siteOf[i], m.costs[i] = i, site, cost
}

// needsTaker reports whether a site may not stay free at its price. Prices bound
// the optimum only when no such site is free.
func (m *market) needsTaker(site int32) bool { return m.price(site) > 0 || m.required(site) }

// required reports whether leaving a site free would raise the primary cost.
func (m *market) required(site int32) bool { return m.ties != nil && m.ties.Prices.Prices[site] > 0 }

// open gives numbers to more of the sites below a closed node.
func (m *market) open(v int32) {
	m.tree.Open(v)
	m.surface.Grow()
	m.growOwners()
	if m.ties != nil {
		m.ties.Prices.Grow()
	}
}

func (m *market) growOwners() {
	known, count := len(m.owners), len(m.surface.Prices)
	m.owners = sites.Lengthen(m.owners, count)
	for site := known; site < count; site++ {
		m.owners[site] = none
	}
}

// leafNear returns the node of a leaf close to a place.
func (m *market) leafNear(at geom.Point) int32 {
	v := m.tree.Near(at)
	for m.tree.Nodes[v].Closed() {
		m.open(v)
		v = m.tree.Near(at)
	}
	return v
}

// assignment returns the sites and their prices, in the order of the instance.
func (m *market) assignment() (a cost.Assignment) {
	a.Sites = memory.Make[geom.Point](len(m.movers))
	for i := range m.movers {
		a.Sites[m.movers[i].Index] = m.placeOf(int32(i))
	}
	if m.metric.Exact() {
		a.Prices = pricesOf[int64](m, m.surface)
	} else {
		a.RealPrices = pricesOf[float64](m, m.surface)
	}
	if m.ties != nil {
		a.PrimaryPrices = pricesOf[int64](m, m.ties.Prices)
	}
	return a
}

func pricesOf[T int64 | float64](m *market, s *search.Surface) []T {
	prices := memory.Make[T](len(m.movers))
	for i := range m.movers {
		prices[m.movers[i].Index] = T(s.Prices[m.siteOf[i]])
	}
	return prices
}
