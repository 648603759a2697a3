package stack

import (
	"context"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/internal/text/table"
)

// prepare chooses the lattice, finds the sites and pairs the terminals.
func (in *Interface) prepare(ctx context.Context, m Map) (err error) {
	if in.rules.Map != nil || in.rules.Anywhere {
		return in.findSitesAndPairs(ctx, m)
	}
	if in.Lattice, err = in.chooseLattice(); err != nil {
		return err
	}
	earlier := lo.Map(in.Faces, func(f *Face, _ int) []*diag.Message { return f.Warnings })
	if err := in.findSitesAndPairs(ctx, m); err != nil || !in.originIsFree() || in.hasRoom(ctx) {
		return err
	}
	roomy, found := in.OriginWithRoom(ctx)
	if !found {
		return nil
	}
	in.Lattice, in.warnings = roomy, nil
	for side, f := range in.Faces {
		f.Warnings, f.legal = earlier[side], nil
	}
	return in.findSitesAndPairs(ctx, m)
}

// originIsFree reports whether the rules leave it to padsnap to find an origin.
func (in *Interface) originIsFree() bool {
	return in.rules.Origin == nil && (in.rules.AutoOrigin || in.rules.AutoPitch)
}

func (in *Interface) findSitesAndPairs(ctx context.Context, m Map) error {
	if err := in.findSites(ctx); err != nil || in.second() == nil {
		return err
	}
	return in.pair(ctx, m)
}

// findSites gives each face its sites, which lie on each other in the stack.
func (in *Interface) findSites(ctx context.Context) error {
	for _, f := range in.Faces {
		rules, err := in.rulesOf(f)
		if err != nil {
			return err
		}
		sites, err := f.Set.Sites(ctx, rules)
		if err != nil {
			return f.blame(err)
		}
		f.Sites = sites
		if f == in.first() {
			if err := in.checkDefaultOrigin(); err != nil {
				return f.blame(err)
			}
		}
	}
	return nil
}

// rulesOf restates the rules in the units and coordinates of a face. The first face must have its sites before the second.
func (in *Interface) rulesOf(f *Face) (own bond.Rules, err error) {
	given := &in.rules
	own = bond.Rules{Anywhere: given.Anywhere, AllOnLattice: given.AllOnLattice, Stagger: given.Stagger, MapPoint: given.MapPoint, Region: f.contact.Region}
	if given.Keepout != nil {
		own.Keepout = new(geom.CeilDiv(*given.Keepout, f.Factor))
	}
	if given.Region != nil {
		region := f.rectFromStack(*given.Region)
		own.Region = new(region.Intersect(lo.FromPtrOr(own.Region, region)))
	}
	switch {
	case given.Anywhere:
		return own, nil
	case given.Map != nil && f == in.first():
		own.SiteNets = given.SiteNets
		own.Map, err = in.rowsOf(f, given.Map)
		return own, err
	case given.Map != nil: // the names and nets of a map are the first face's
		centres := lo.Map(in.first().Listed, func(p geom.Point, _ int) table.Site { return table.Site{At: in.first().ToStack(p)} })
		own.MapIsCentres = true
		own.Map, err = in.rowsOf(f, centres)
		return own, err
	}
	l, wholePitch := f.latticeFromStack(in.Lattice)
	if !wholePitch {
		return own, diag.New("pitch-not-whole", diag.Fields{"die": f.Die.Name, "units": f.Design.DBU})
	}
	own.Pitch, own.Origin, own.Stagger = &l.Pitch, &l.Origin, l.Stagger
	_, err = in.siteOn(f, in.Lattice.Origin)
	return own, err
}

func (in *Interface) rowsOf(f *Face, rows []table.Site) (own []table.Site, err error) {
	own = slices.Clone(rows)
	for i := range own {
		if own[i].At, err = in.siteOn(f, rows[i].At); err != nil {
			return nil, err
		}
	}
	return own, nil
}

// siteOn returns where a site of the stack is on a face. The first face has its own words for a site off its grid.
func (in *Interface) siteOn(f *Face, site geom.Point) (geom.Point, error) {
	own, exact := f.FromStack(site)
	if exact && (f == in.first() || floorTo(own, f.Design.Grid) == own) {
		return own, nil
	}
	return own, diag.New("site-off-grid", diag.Fields{"site": in.place(site), "die": f.Die.Name, "grid": f.Scale().Format(f.Design.Grid)})
}
