package bond

import (
	"context"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/internal/text/table"
)

// list takes a list of sites, and works out at once which are legal.
func (s *Sites) list(ctx context.Context, rows []table.Site, point MapPoint) error {
	places, err := s.placesOf(rows, point)
	if err != nil {
		return err
	}
	s.Listed, s.netOfSite = lo.Uniq(places), make(map[geom.Point]string, len(rows))
	s.warnOfUnits()
	for i, p := range places {
		if err := s.onGrid(p); err != nil {
			return fmt.Errorf("site %s: %w", s.Place(p), err)
		}
		if earlier, net := s.netOfSite[p], rows[i].Net; s.siteNets && earlier != "" && net != "" && earlier != net {
			return diag.New("site-of-two-nets", diag.Fields{"site": s.Place(p), "first": earlier, "second": net})
		}
		s.netOfSite[p] = lo.CoalesceOrEmpty(s.netOfSite[p], rows[i].Net)
	}
	for _, f := range s.forms {
		bans, err := gather(ctx, s.threads, len(s.Listed), func() func([]ban, int) []ban {
			p := s.newProbe()
			return func(list []ban, i int) []ban { return p.appendListedBans(list, f, s.Listed[i]) }
		})
		if err != nil {
			return err
		}
		s.listedBans = append(s.listedBans, bans)
	}
	if s.siteNets && !slices.ContainsFunc(rows, func(row table.Site) bool { return row.Net != "" }) {
		s.warn(diag.New("site-nets-unused", nil))
	}
	if s.movable == 0 {
		return nil
	}
	return s.checkDistances()
}

// warnOfUnits notices a list that is not in microns.
func (s *Sites) warnOfUnits() {
	const nanometres, millimetres = 1000, 1000 // in a micron, and microns in one
	mostInDie := func(divisor int64) bool {
		return 2*lo.CountBy(s.Listed, func(p geom.Point) bool {
			return s.Design.DEF.Die.Box.Contains(geom.Point{X: p.X / divisor, Y: p.Y / divisor})
		}) > len(s.Listed)
	}
	if !mostInDie(1) && (mostInDie(s.Design.DBU) || mostInDie(nanometres)) {
		s.warn(diag.New("sites-look-large", nil))
	}
	die := s.Design.DEF.Die.Box
	if len(s.Listed) > 1 && lo.EveryBy(s.Listed, func(p geom.Point) bool { return die.Contains(geom.Point{X: p.X * millimetres, Y: p.Y * millimetres}) }) {
		s.warn(diag.New("sites-look-small", nil))
	}
}

func (p *probe) appendListedBans(list []ban, f *form, site geom.Point) []ban {
	if p.sites.crossesOutline(f, site) || p.sites.lacksLanding(p.sites.growth, f, site) {
		return append(list, banAll(at(site), outline))
	}
	first := len(list)
	for _, b := range p.bansAt(f, site) {
		if !slices.ContainsFunc(list[first:], func(earlier ban) bool { return earlier.covers(&b) }) {
			list = append(list, b)
		}
	}
	if net := p.sites.netOfSite[site]; p.sites.siteNets && net != "" {
		list = append(list, ban{at(site), source{cause: reserved}, int32(p.sites.Index.FindNet(net)), anyNet})
	}
	return list
}

// usable returns for each listed site the forms that some terminal may have there.
func (s *Sites) usable() [][]*form {
	forms := make([][]*form, len(s.Listed))
	for _, f := range s.forms {
		barred := map[geom.Point]bool{}
		for _, b := range s.listedBans[f.index] {
			barred[b.box.Min] = barred[b.box.Min] || b.owner == design.NoNet && b.source.cause != reserved
		}
		for i, site := range s.Listed {
			if !barred[site] && (s.Region == nil || s.Region.Contains(site)) {
				forms[i] = append(forms[i], f)
			}
		}
	}
	return forms
}

// checkDistances refuses two legal sites that no two terminals could use together.
func (s *Sites) checkDistances() error {
	forms, layers := s.usable(), layersOf(s.forms)
	near, index := s.nearOffsets(layers), planar.NewIndex(lo.Map(s.Listed, func(p geom.Point, _ int) geom.Rect { return at(p) }))
	var crowded []int
	for i, a := range s.Listed {
		for k := range index.Touching(near.Add(a)) {
			if k <= i || forms[i] == nil || forms[k] == nil {
				continue
			}
			b := s.Listed[k]
			some, _ := s.collisions(forms[i], forms[k], b.Sub(a), s.BondLayers)
			s.tight = s.tight || some
			if _, all := s.collisions(s.forms, s.forms, b.Sub(a), s.BondLayers); all {
				least := s.LeastPitch()
				return diag.New("sites-too-close", diag.Fields{
					"first": s.Place(a), "second": s.Place(b), "layers": s.layerNames(s.BondLayers), "x": s.microns(least.X),
					"y": s.microns(least.Y),
				})
			}
			for _, layer := range lo.Without(layers, slices.Concat(s.BondLayers, crowded)...) {
				if _, all := s.collisions(forms[i], forms[k], b.Sub(a), []int{layer}); all {
					crowded = append(crowded, layer)
				}
			}
		}
	}
	slices.Sort(crowded)
	if crowded != nil {
		clean := s.leastPitch(layers)
		s.warn(diag.New("listed-landings-too-close", diag.Fields{"layers": s.layerNames(crowded), "x": s.microns(clean.X), "y": s.microns(clean.Y)}))
	}
	if dropped := lo.CountBy(forms, func(f []*form) bool { return f == nil }); dropped > 0 {
		s.warn(diag.New("listed-sites-unused", diag.Fields{"count": dropped, "listed": len(s.Listed)}))
	}
	return nil
}

// collisions reports whether some pairs of forms are too close at an offset, and whether all are.
func (s *Set) collisions(here, there []*form, offset geom.Point, layers []int) (some, all bool) {
	all = true
	for _, a := range here {
		for _, b := range there {
			collides := s.collide(a, b, offset, layers)
			some, all = some || collides, all && collides
			if some && !all {
				return some, all
			}
		}
	}
	return some, all
}

// Tight reports whether legal sites are not enough: some terminals do not fit on some two listed sites together.
func (s *Sites) Tight() bool { return s.tight }

// Relieved returns the legal sites less some, if movable terminals are too close to each other on
// the given sites, and otherwise nil. Of two such terminals, the one that came further must leave.
func (l *Legal) Relieved(sites []geom.Point) *Legal {
	s := l.sites
	if !s.tight {
		return nil
	}
	var relieved *Legal
	left := make([]bool, len(sites))
	for i, other := range s.crowders(sites) {
		if other == nobody || left[i] || left[other] {
			continue
		}
		if relieved == nil {
			relieved = &Legal{s, l.window, slices.Clone(l.lists)}
		}
		leaver := lo.Ternary(s.Terminals[i].At.Dist(sites[i]) > s.Terminals[other].At.Dist(sites[other]), i, other)
		list := &relieved.lists[s.Terminals[leaver].form.index]
		left[leaver], *list = true, newBanList(append(slices.Clip(list.bans), banAll(at(sites[leaver]), crowding)))
	}
	return relieved
}

// givenToOther reports whether the map gives the site at p to a net that t is not on.
func (s *Sites) givenToOther(t *Terminal, p geom.Point) bool {
	name := s.netOfSite[p]
	if name == "" {
		return false
	}
	net := s.Index.FindNet(name)
	return net == design.NoNet || !slices.Contains(t.nets, int32(net))
}

// Misplaced returns a warning of the terminals that are on another net's site, were the
// movable ones at places. It leaves out those for which that is a violation.
func (s *Sites) Misplaced(places []geom.Point) []*diag.Message {
	var names []string
	for i := lo.Ternary(s.siteNets, s.movable, 0); i < len(s.Terminals) && s.Listed != nil; i++ {
		if t := &s.Terminals[i]; s.givenToOther(t, lo.NthOr(places, i, t.At)) {
			names = append(names, fmt.Sprintf("%s (the site is for %s)", t.Name, s.netOfSite[lo.NthOr(places, i, t.At)]))
		}
	}
	if names == nil {
		return nil
	}
	terminals := design.Some("terminal", names)
	if s.siteNets {
		return []*diag.Message{diag.New("fixed-on-reserved-site", diag.Fields{"terminals": terminals})}
	}
	return []*diag.Message{diag.New("on-reserved-site", diag.Fields{"terminals": terminals})}
}
