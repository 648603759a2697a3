package demand

import (
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/lattice"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/legalize"
)

// Sites are the sites that are legal for at least one terminal: those of a
// lattice in a window and in no forbidden box, and further listed ones.
type Sites struct {
	lattice   legalize.Lattice // zero if all sites are listed
	window    geom.Rect
	forbidden []geom.Rect
	listed    []geom.Point // distinct, and none is among those of the lattice
}

// SitesOf returns the sites that some point of a problem may take. A lattice needs a window.
func SitesOf(p legalize.Problem) Sites {
	s := Sites{forbidden: slices.Concat(p.Forbidden, forbiddenToAll(p.Classes))}
	forbidden := planar.NewIndex(s.forbidden)
	if p.Sites == nil {
		s.lattice, s.window = p.Lattice, *p.Window
	}
	s.listed = lo.Reject(p.Sites, func(site geom.Point, _ int) bool { return forbidden.Any(at(site)) })
	for _, class := range p.Classes {
		s.listed = append(s.listed, lo.Reject(class.Allowed, func(site geom.Point, _ int) bool { return s.onLattice(site, forbidden) })...)
	}
	s.listed = lo.Uniq(s.listed)
	return s
}

// forbiddenToAll returns boxes that cover what no class may take, but for the sites that classes allow by name.
func forbiddenToAll(classes []legalize.Class) (common []geom.Rect) {
	if len(classes) == 0 {
		return nil
	}
	common = []geom.Rect{geom.Rect{}.Grow(legalize.MaxCoordinate)}
	seen := map[*geom.Rect]bool{} // many classes share one list
	for _, class := range classes {
		switch {
		case class.OnlyAllowed:
		case len(class.Forbidden) == 0:
			return nil
		case !seen[&class.Forbidden[0]]:
			seen[&class.Forbidden[0]] = true
			common = intersect(common, class.Forbidden)
		}
	}
	return common
}

// intersect returns boxes that cover what both lists cover.
func intersect(first, second []geom.Rect) (both []geom.Rect) {
	index := planar.NewIndex(second)
	for _, box := range first {
		var parts []geom.Rect
		for i := range index.Touching(box) {
			parts = append(parts, box.Intersect(second[i]))
		}
		if slices.Contains(parts, box) {
			parts = []geom.Rect{box}
		}
		both = append(both, parts...)
	}
	return lo.Uniq(both)
}

// Placed returns the sites in other coordinates, given what those make of a box and of the lattice.
func (s Sites) Placed(place func(geom.Rect) geom.Rect, l legalize.Lattice) Sites {
	return Sites{
		lattice: l, window: place(s.window),
		forbidden: lo.Map(s.forbidden, func(box geom.Rect, _ int) geom.Rect { return place(box) }),
		listed:    lo.Map(s.listed, func(p geom.Point, _ int) geom.Point { return place(at(p)).Min }),
	}
}

// Common returns the sites that are legal in both. They must have one lattice, or none.
func (s Sites) Common(other Sites) Sites {
	common := Sites{lattice: s.lattice, window: s.window.Intersect(other.window), forbidden: slices.Concat(s.forbidden, other.forbidden)}
	common.listed = lo.Uniq(slices.Concat(s.legalAmong(other.listed), other.legalAmong(s.listed)))
	return common
}

func (s Sites) legalAmong(places []geom.Point) []geom.Point {
	forbidden, listed := planar.NewIndex(s.forbidden), lo.Keyify(s.listed)
	return lo.Filter(places, func(p geom.Point, _ int) bool { return lo.HasKey(listed, p) || s.onLattice(p, forbidden) })
}

func (s Sites) hasLattice() bool { return s.lattice.Pitch.X > 0 }

// onLattice reports whether p is one of the lattice's legal sites.
func (s Sites) onLattice(p geom.Point, forbidden *planar.Index) bool {
	return s.hasLattice() && s.window.Contains(p) && lattice.Lattice(s.lattice).Has(p) && !forbidden.Any(at(p))
}

func (s Sites) countOnLattice(within geom.Rect, forbidden []geom.Rect) (int64, error) {
	window := within.Intersect(s.window)
	if window.Empty() {
		return 0, nil
	}
	return legalize.Problem{Lattice: s.lattice, Window: &window, Forbidden: forbidden}.CountSites()
}

// corners returns points whose box holds all sites.
func (s Sites) corners() []geom.Point {
	if !s.hasLattice() || s.window.Empty() {
		return s.listed
	}
	return slices.Concat(s.listed, []geom.Point{s.window.Min, s.window.Max})
}

// usualGap returns the pitch that so many sites would have, were they spread evenly.
func usualGap(area geom.Rect, sites int) int64 {
	return max(1, int64(math.Sqrt(float64(area.Dx())*float64(area.Dy())/float64(max(sites, 1)))))
}

func at(p geom.Point) geom.Rect { return geom.Rect{Min: p, Max: p} }
