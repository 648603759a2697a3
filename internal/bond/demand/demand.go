// Package demand counts the legal sites of a problem and its terminals, in all
// and cell by cell, to show where the bonds crowd. It solves nothing, so it
// also works when the terminals do not fit.
package demand

import (
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// A ratio of few sites says little, and so does a map of few cells.
const (
	mostCells   = 48 // along the longer side
	leastCells  = 10 // likewise, unless the sites are fewer
	usualInCell = 4  // sites along a cell's side
)

// A Map is a grid of cells, row by row from the bottom.
type Map struct {
	Corner  geom.Point // the lower left of the first cell
	Size    geom.Point // of each cell, which does not hold its top and right edges
	Columns int
	Cells   []Cell
}

// A Cell counts the terminals that are in it before any move, and its legal sites.
type Cell struct{ Terminals, Sites int64 }

// A Load is terminals, by their places, and the sites that they share.
type Load struct {
	Places []geom.Point
	Sites  Sites
}

// New maps at least one load. Loads share no sites, so a cell has the figures of the one that is busiest there.
func New(loads ...Load) (*Map, error) {
	var corners []geom.Point
	for _, load := range loads {
		corners = slices.Concat(corners, load.Places, load.Sites.corners())
	}
	var area geom.Rect
	if len(corners) > 0 {
		area = geom.Bounds(corners)
	}
	m := layOut(area, loads[0].Sites)
	for _, load := range loads {
		own := *m
		own.Cells = make([]Cell, len(m.Cells))
		if err := own.count(load.Places, load.Sites); err != nil {
			return nil, err
		}
		for i, cell := range own.Cells {
			if m.Cells[i] == (Cell{}) || cell.isBusierThan(m.Cells[i]) {
				m.Cells[i] = cell
			}
		}
	}
	return m, nil
}

func (m *Map) count(places []geom.Point, sites Sites) error {
	for _, p := range places {
		m.cellAt(p).Terminals++
	}
	for _, p := range sites.listed {
		m.cellAt(p).Sites++
	}
	if !sites.hasLattice() {
		return nil
	}
	forbidden := planar.NewIndex(sites.forbidden)
	for i := range m.Cells {
		window := m.Box(i)
		window.Max = window.Max.Sub(geom.Point{X: 1, Y: 1})
		var near []geom.Rect
		for k := range forbidden.Touching(window) {
			near = append(near, sites.forbidden[k])
		}
		count, err := sites.countOnLattice(window, near)
		if err != nil {
			return err
		}
		m.Cells[i].Sites += count
	}
	return nil
}

// layOut makes cells of whole pitches, with their edges between the sites, so that all have as many.
func layOut(area geom.Rect, sites Sites) *Map {
	longer := max(area.Dx(), area.Dy())
	sideFor := func(gap int64) int64 {
		return max(longer/mostCells+1, gap*lo.Clamp(longer/leastCells/gap, 1, usualInCell))
	}
	m := &Map{Corner: area.Min}
	if sites.hasLattice() {
		pitch := sites.lattice.Pitch
		side := sideFor(min(pitch.X, pitch.Y))
		m.Size = geom.Point{X: geom.CeilDiv(side, pitch.X) * pitch.X, Y: geom.CeilDiv(side, pitch.Y) * pitch.Y}
		edge := sites.lattice.Origin.Sub(geom.Point{X: pitch.X / 2, Y: pitch.Y / 2})
		offset := area.Min.Sub(edge)
		m.Corner = edge.Add(geom.Point{X: geom.FloorDiv(offset.X, pitch.X) * pitch.X, Y: geom.FloorDiv(offset.Y, pitch.Y) * pitch.Y})
	} else {
		side := sideFor(usualGap(area, len(sites.listed)))
		m.Size = geom.Point{X: side, Y: side}
	}
	span := area.Max.Sub(m.Corner)
	m.Columns = int(span.X/m.Size.X) + 1
	m.Cells = make([]Cell, m.Columns*(int(span.Y/m.Size.Y)+1))
	return m
}

func (m *Map) cellAt(p geom.Point) *Cell {
	offset := p.Sub(m.Corner)
	return &m.Cells[int(offset.Y/m.Size.Y)*m.Columns+int(offset.X/m.Size.X)]
}

// Box returns the outline of a cell.
func (m *Map) Box(cell int) geom.Rect {
	corner := m.Corner.Add(geom.Point{X: int64(cell%m.Columns) * m.Size.X, Y: int64(cell/m.Columns) * m.Size.Y})
	return geom.Rect{Min: corner, Max: corner.Add(m.Size)}
}

// Total sums the cells.
func (m *Map) Total() Cell {
	return Cell{
		Terminals: lo.SumBy(m.Cells, func(c Cell) int64 { return c.Terminals }),
		Sites:     lo.SumBy(m.Cells, func(c Cell) int64 { return c.Sites }),
	}
}

// Busiest returns the first of the cells with terminals that have the fewest sites to spare, or -1.
func (m *Map) Busiest() int {
	busiest, most := -1, Cell{}
	for i, c := range m.Cells {
		if c.isBusierThan(most) {
			busiest, most = i, c
		}
	}
	return busiest
}

func (c Cell) isBusierThan(other Cell) bool {
	return c.Terminals > 0 && (other.Terminals == 0 || c.Sites-c.Terminals < other.Sites-other.Terminals)
}
