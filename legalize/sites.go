package legalize

import (
	"cmp"
	"math"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// CountSites returns the number of legal sites, without listing them, or
// math.MaxInt64 if there are 2^61 or more. It ignores the points and their classes.
func (p Problem) CountSites() (int64, error) {
	if err := p.checkSites(); err != nil {
		return 0, err
	}
	if p.Sites != nil {
		legal, _ := p.listed()
		return int64(len(legal)), nil
	}
	set := p.lattice()
	if count := set.Total(set.Window, sites.Many); count < sites.Many && p.Window != nil {
		return count, nil
	}
	return math.MaxInt64, nil
}

func (p *Problem) window() geom.Rect {
	if p.Window != nil {
		return *p.Window
	}
	return widest
}

// widest stands in for an infinite lattice: its distances cannot overflow.
var widest = geom.Rect{}.Grow(2 * MaxCoordinate)

func (p *Problem) lattice() *sites.Set {
	grid := sites.Grid{Origin: p.Lattice.Origin, Pitch: p.Lattice.Pitch, Checkered: p.Lattice.Stagger}
	if grid.Checkered {
		grid.Pitch.X /= 2
	}
	return sites.NewSet(grid, p.window(), p.Forbidden)
}

// listed returns the distinct legal sites of the list, row by row, and how many
// more of the window are forbidden.
func (p *Problem) listed() (legal []geom.Point, forbidden int) {
	window := p.window()
	legal = slices.DeleteFunc(slices.Clone(p.Sites), func(site geom.Point) bool { return !window.Contains(site) })
	slices.SortFunc(legal, byRow)
	legal = slices.Compact(legal)
	inWindow, index := len(legal), sites.NewIndex(p.Forbidden)
	legal = slices.DeleteFunc(legal, func(site geom.Point) bool { return index.Any(geom.Rect{Min: site, Max: site}) })
	return legal, inWindow - len(legal)
}

func byRow(a, b geom.Point) int { return cmp.Or(cmp.Compare(a.Y, b.Y), cmp.Compare(a.X, b.X)) }
