package bond

import (
	"context"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/lattice"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/legalize"
)

// Rules say where the sites are, in database units. Nil stands for the default.
// Package stack settles a pitch and an origin, which must suit all dies, before Sites sees them.
type Rules struct {
	Pitch, Origin         *geom.Point
	AutoPitch, AutoOrigin bool // take the lattice that most terminals are on
	Stagger               bool
	Anywhere              bool // every place is a site, which serves only to check terminals where they are

	Map          []table.Site // if not nil, replaces the lattice
	MapPoint     MapPoint     // what the places of a bump map are, in Map and in Bumps
	SiteNets     bool         // a site of Map that names a net takes only that net's terminals
	MapIsCentres bool         // Map has the centres of the pads, whatever MapPoint says

	AllOnLattice bool // a fixed terminal that is on no site is a violation

	Keepout *int64
	Region  *geom.Rect
}

// Sites are the sites for a set of terminals, and what makes one illegal.
type Sites struct {
	*Set
	Lattice  legalize.Lattice // zero if the sites are listed
	Listed   []geom.Point     // distinct, but not all legal
	Region   *geom.Rect
	Anywhere bool // see Rules

	keepout      *int64
	mapPoint     MapPoint
	siteNets     bool
	allOnLattice bool
	farthest     int64        // see farthestMargin
	traits       []drc.Traits // by layer
	growth       growth
	obstacles    *obstacles

	netOfSite  map[geom.Point]string // for each listed site; empty if the map names none
	listedBans [][]ban               // by form
	tight      bool                  // some terminals would be too close on some two listed sites
}

// Sites checks the rules against the terminals, and adds to the set's warnings. It needs a DIEAREA.
func (s *Set) Sites(ctx context.Context, rules Rules) (*Sites, error) {
	sites := &Sites{
		Set: s, allOnLattice: rules.AllOnLattice, Region: rules.Region, keepout: rules.Keepout, mapPoint: rules.MapPoint, siteNets: rules.SiteNets, obstacles: s.newObstacles(),
	}
	sites.traits = lo.Times(len(s.Design.Layers), s.Rules.Layer)
	sites.growth = sites.findGrowth()
	sites.farthest = sites.farthestMargin() + sites.growth.most()
	switch {
	case rules.Anywhere:
		sites.Anywhere, sites.Lattice.Pitch = true, geom.Point{X: 1, Y: 1}
	case rules.Map != nil:
		if err := sites.list(ctx, rules.Map, lo.Ternary(rules.MapIsCentres, Centre, rules.MapPoint)); err != nil {
			return nil, diag.New("bad-site-list", diag.Fields{"cause": err})
		}
	default:
		sites.Lattice = legalize.Lattice{Origin: *rules.Origin, Pitch: *rules.Pitch, Stagger: rules.Stagger}
		if err := s.checkPitch(sites.lattice()); err != nil {
			return nil, err
		}
		if err := s.onGrid(*rules.Origin); err != nil {
			return nil, diag.New("bad-origin", diag.Fields{"cause": err})
		}
	}
	sites.warnOfKeepout()
	if astray := sites.OffLattice(); len(astray) > 0 {
		names := lo.Map(astray, func(t Terminal, _ int) string { return t.Name + " at " + s.Place(t.At) })
		s.warn(diag.New("fixed-off-lattice", diag.Fields{"terminals": design.Some("terminal", names)}))
	}
	return sites, nil
}

// On returns the sites of another lattice, under the same rules. It must suit the terminals.
func (s *Sites) On(l lattice.Lattice) *Sites {
	other := *s
	other.Lattice = legalize.Lattice(l)
	return &other
}

// WithoutLandings returns the sites as they would be if no pad had to grow. They are more, and quicker to find.
func (s *Sites) WithoutLandings() *Sites {
	other := *s
	other.growth = make(growth, len(s.growth))
	return &other
}

func (s *Sites) lattice() lattice.Lattice { return lattice.Lattice(s.Lattice) }

// IsSite reports whether p is a site, legal or not.
func (s *Sites) IsSite(p geom.Point) bool {
	if s.Listed != nil {
		return lo.HasKey(s.netOfSite, p)
	}
	return s.lattice().Has(p)
}

// OffLattice returns the fixed terminals that are on no site.
func (s *Sites) OffLattice() []Terminal {
	return lo.Filter(s.Fixed(), func(t Terminal, _ int) bool { return !s.IsSite(t.At) })
}

func (s *Sites) warnOfKeepout() {
	for _, layer := range layersOf(s.forms) {
		if spacing := s.traits[layer].MinSpacing; s.keepout != nil && *s.keepout < spacing {
			s.warn(diag.New("keepout-below-spacing", diag.Fields{"keepout": s.microns(*s.keepout), "spacing": s.microns(spacing), "layer": s.layerName(layer)}))
			return
		}
	}
}

// window returns the places that keep what a form draws inside the die's bounding box.
func (s *Sites) window(f *form) geom.Rect {
	var drawn geom.Rect
	for i := range f.pads {
		if p := &f.pads[i]; p.Role == drc.Drawn {
			drawn = drawn.Union(p.Box)
		}
	}
	die := s.Design.DEF.Die.Box
	return geom.Rect{Min: die.Min.Sub(drawn.Min), Max: die.Max.Sub(drawn.Max)}
}

// crossesOutline reports whether a terminal at p is not all inside the die.
func (s *Sites) crossesOutline(f *form, p geom.Point) bool {
	die := s.Design.DEF.Die
	return slices.ContainsFunc(f.pads, func(pad pad) bool {
		return pad.Role == drc.Drawn && !planar.Inside(pad.Box.Add(p), *die)
	})
}
