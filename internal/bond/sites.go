package bond

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/legalize"
)

// Rules say where the sites are, in database units. Nil stands for the default.
type Rules struct {
	Pitch, Origin *geom.Point
	Stagger       bool
	Listed        []geom.Point // replaces the lattice
	Keepout       *int64
	Region        *geom.Rect

	AutoPitch, AutoOrigin bool // take the lattice that most terminals are on

	Map      []table.Site // if not nil, replaces the lattice
	MapPoint MapPoint     // what the places of a bump map are, in Map and in Bumps
	SiteNets bool         // a site of Map that names a net takes only that net's terminals
}

// A MapPoint is the point of a bump that a bump map gives. Empty stands for Centre.
type MapPoint string

// The points, as --bmap-point names them.
const (
	Centre      MapPoint = "centre" // of the pad
	MacroOrigin MapPoint = "origin" // the macro's own (0, 0)
	SizeCentre  MapPoint = "size"   // the centre of the macro's SIZE
)

// Bumps returns the bump map of all terminals, were they at places.
func (s *Sites) Bumps(places []geom.Point) []table.Bump {
	return lo.Map(s.Terminals, func(t Terminal, i int) table.Bump {
		return table.Bump{Instance: t.Name, Cell: cmp.Or(t.Cell, s.Design.Layers[s.Layer].Name), Port: t.Pin, Net: t.Net, At: places[i]}
	})
}

// OffLattice returns the fixed terminals that are on no site.
func (s *Sites) OffLattice() []Terminal {
	return lo.Filter(s.Fixed(), func(t Terminal, _ int) bool { return !s.IsSite(t.At) })
}

// Sites are the legal sites for a set of terminals. They are known by what
// they are not, so that memory follows the obstacles and not the die.
type Sites struct {
	*Set
	Lattice legalize.Lattice // zero if the sites are listed
	Listed  []geom.Point     // distinct, but not all legal
	Region  *geom.Rect

	keepout *int64
	inDie   geom.Rect // the places that keep every pad inside the die's bounding box
	zones   []zone    // in the order of their causes
	index   *planar.Index
	listed  map[geom.Point]bool
}

// Sites works out the legal sites. It adds to the set's warnings.
func (s *Set) Sites(ctx context.Context, rules Rules) (*Sites, error) {
	if rules.Map != nil {
		rules.Listed = lo.Map(rules.Map, func(site table.Site, _ int) geom.Point { return site.At })
	}
	die := s.Design.DEF.Die
	if die == nil {
		return nil, fmt.Errorf("%s has no DIEAREA, so there is nowhere to put terminals", s.Design.DEF.Path)
	}
	sites := &Sites{Set: s, Region: rules.Region, keepout: rules.Keepout, inDie: die.Box}
	var err error
	if rules.Listed == nil {
		if sites.Lattice, err = sites.lattice(rules); err != nil {
			return nil, err
		}
	}
	for _, pad := range s.Pads {
		sites.inDie = sites.inDie.Intersect(geom.Rect{Min: die.Box.Min.Sub(pad.Box.Min), Max: die.Box.Max.Sub(pad.Box.Max)})
		if die.Poly != nil {
			corners := []geom.Point{die.Box.Min, {X: die.Box.Max.X, Y: die.Box.Min.Y}, die.Box.Max, {X: die.Box.Min.X, Y: die.Box.Max.Y}}
			sites.zones = appendPolygonZones(sites.zones, pad.Box, source{cause: outline}, corners, die.Poly)
		}
	}
	if err := cmp.Or(sites.addObstacles(ctx), sites.checkSlantedRows()); err != nil {
		return nil, err
	}
	sites.index = planar.NewIndex(lo.Map(sites.zones, func(z zone, _ int) geom.Rect { return z.box }))
	if rules.Listed != nil {
		if err := sites.list(rules.Listed); err != nil {
			return nil, fmt.Errorf("--sites: %w", err)
		}
	}
	sites.warnOfKeepout()
	return sites, nil
}

// checkSlantedRows bounds the forbidden rectangles, of which a slanted zone makes one for each row.
func (s *Sites) checkSlantedRows() error {
	const limit = 1 << 24
	var rows int64
	for i := range s.zones {
		if z := &s.zones[i]; z.slanted != nil && s.Lattice.Pitch.Y > 0 {
			if rows += max(z.box.Intersect(s.inDie).Dy(), 0) / s.Lattice.Pitch.Y; rows > limit {
				return fmt.Errorf("slanted edges cross more rows of the lattice than the limit of %d; choose a larger pitch", limit)
			}
		}
	}
	return nil
}

// list takes a list of sites. Any two legal ones must be usable together,
// since the solver cannot make a choice of one rule out another.
func (s *Sites) list(places []geom.Point) error {
	s.Listed, s.listed = lo.Uniq(places), map[geom.Point]bool{}
	for _, p := range s.Listed {
		if err := s.onGrid(p); err != nil {
			return fmt.Errorf("site %s: %w", s.Place(p), err)
		}
		s.listed[p] = true
	}
	legal := s.Problem().Sites
	least := s.LeastPitch(s.Pad())
	if a, b, found := closePair(legal, least); found {
		return fmt.Errorf("sites %s and %s are too close: the pads on %s need %s um in x or %s um in y; remove one",
			s.Place(a), s.Place(b), s.Design.Layers[s.Layer].Name, s.microns(least.X), s.microns(least.Y))
	}
	if layers := s.layersWhere(func(least geom.Point) bool { _, _, found := closePair(legal, least); return found }); layers != "" {
		clean := s.cleanPitch()
		s.warnf("the landings on some listed sites are too close on %s; sites that are %s um apart in x or %s um in y are clean",
			layers, s.microns(clean.X), s.microns(clean.Y))
	}
	if dropped := len(s.Listed) - len(legal); dropped > 0 {
		s.warnf("%d of the %d listed sites are not legal, and are not used", dropped, len(s.Listed))
	}
	return nil
}

func closePair(places []geom.Point, least geom.Point) (a, b geom.Point, found bool) {
	for i, j := range neighbours(places, least) {
		if j >= 0 {
			return places[i], places[j], true
		}
	}
	return a, b, false
}

func (s *Sites) warnOfKeepout() {
	for _, pad := range s.Pads {
		if layer := s.Design.Layers[pad.Layer]; s.keepout != nil && *s.keepout < layer.MinSpacing {
			s.warnf("--keepout %s is less than the spacing of %s um on %s, so a pad may end too close to an obstacle",
				s.microns(*s.keepout), s.microns(layer.MinSpacing), layer.Name)
			return
		}
	}
}

// layersWhere names the layers whose least pitch fails a test.
func (s *Set) layersWhere(fails func(least geom.Point) bool) string {
	return strings.Join(lo.FilterMap(s.Pads, func(pad Pad, _ int) (string, bool) {
		return s.Design.Layers[pad.Layer].Name, fails(s.LeastPitch(pad))
	}), " and ")
}

// Problem returns the movable terminals and the legal sites, for the solver.
func (s *Sites) Problem() legalize.Problem {
	p := s.without(lastCause)
	p.Points = Places(s.Movable())
	return p
}

// without returns the sites that are left by the causes up to last.
func (s *Sites) without(last cause) legalize.Problem {
	window := s.inDie
	if s.Region != nil && last >= region {
		window = window.Intersect(*s.Region)
	}
	if s.Listed != nil {
		return legalize.Problem{Sites: lo.Filter(s.Listed, func(p geom.Point, _ int) bool {
			outside, obstacle := s.zonesAt(p)
			return window.Contains(p) && !outside && (obstacle == nil || obstacle.source.cause > last)
		})}
	}
	p := legalize.Problem{Lattice: s.Lattice, Window: &window}
	for i := range s.zones {
		if z := &s.zones[i]; z.source.cause <= last {
			p.Forbidden = s.appendForbidden(p.Forbidden, z, z.box.Intersect(window))
		}
	}
	return p
}

// appendForbidden adds rectangles that hold just the sites of z within box.
func (s *Sites) appendForbidden(forbidden []geom.Rect, z *zone, box geom.Rect) []geom.Rect {
	if !holdsSite(s.Lattice, box) {
		return forbidden
	}
	if z.slanted == nil {
		return append(forbidden, box)
	}
	for y := firstRow(s.Lattice, box.Min.Y); y <= box.Max.Y; y += s.Lattice.Pitch.Y {
		if row := z.row(y); holdsSite(s.Lattice, row) {
			forbidden = append(forbidden, row)
		}
	}
	return forbidden
}

// zonesAt reports whether pads at p cross the outline of a polygonal die, and
// returns the first zone of an obstacle that holds p, if any.
func (s *Sites) zonesAt(p geom.Point) (outside bool, obstacle *zone) {
	first := len(s.zones)
	for i := range s.index.Touching(geom.Rect{Min: p, Max: p}) {
		switch z := &s.zones[i]; {
		case !z.row(p.Y).Contains(p):
		case z.source.cause == outline:
			outside = true
		case i < first:
			first, obstacle = i, z
		}
	}
	return outside, obstacle
}

// Census words how many sites the die has, and how many each cause takes.
func (s *Sites) Census() string {
	var counts [lastCause + 1]int64
	for c := range lastCause + 1 {
		counts[c], _ = s.without(c).CountSites() // an error would have stopped the solver already
	}
	die := s.Design.DEF.Die.Box
	text := fmt.Sprintf("the die of %s by %s um has room for %d", s.microns(die.Dx()), s.microns(die.Dy()), counts[outline])
	if s.Listed != nil {
		text += fmt.Sprintf(" of the %d listed", len(s.Listed))
	} else {
		text += fmt.Sprintf(" at a pitch of %s um", s.pair(s.Lattice.Pitch))
	}
	var takers []string
	for c := region; c <= lastCause; c++ {
		if taken := counts[c-1] - counts[c]; taken > 0 {
			takers = append(takers, fmt.Sprintf("%d %s", taken, causeNames[c]))
		}
	}
	return strings.Join(slices.Insert(takers, 0, text), ", less ")
}
