package bond

import (
	"cmp"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/internal/text/table"
)

// A MapPoint is the point of a bump that a bump map gives. Empty stands for Centre.
type MapPoint string

// The points.
const (
	Centre      MapPoint = "centre" // of the pad
	MacroOrigin MapPoint = "origin" // the macro's own (0, 0); for a via or a port, its placement
	SizeCentre  MapPoint = "size"   // the centre of the macro's SIZE; for a via or a port, that of the pad
)

// offsetOf returns where a point of a terminal is from its position.
func (s *Set) offsetOf(t *Terminal, point MapPoint) geom.Point {
	switch {
	case point == MacroOrigin && s.Kind == Via:
		return t.Vias[0].Offset.Sub(t.At)
	case point == MacroOrigin && s.Kind == Pin:
		return t.Ports[0].At.Sub(t.At)
	case s.Kind != Component || point != MacroOrigin && point != SizeCentre:
		return geom.Point{}
	}
	master := s.Design.Masters[t.Component.Macro]
	placed := master.Transform(t.Component.Placement)
	return lo.Ternary(point == MacroOrigin, placed.Apply(master.Origin), placed.Rect(geom.Rect{Max: master.Size}).Center()).Sub(t.At)
}

// Bumps returns the bump map of all terminals, were they at places.
func (s *Sites) Bumps(places []geom.Point) []table.Bump {
	return lo.Map(s.Terminals, func(t Terminal, i int) table.Bump {
		return table.Bump{Instance: t.Name, Cell: cmp.Or(t.Cell, s.layerName(s.Layer)), Port: t.Pin, Net: t.Net, At: places[i].Add(s.offsetOf(&t, s.mapPoint))}
	})
}

// placesOf returns where the rows of a list of sites put the centre of a pad. A map does not say how a bump
// is turned, so a row stands for the terminal that it names, or else for those of its cell, or else for all.
func (s *Set) placesOf(rows []table.Site, point MapPoint) ([]geom.Point, error) {
	places := lo.Map(rows, func(row table.Site, _ int) geom.Point { return row.At })
	if cmp.Or(point, Centre) == Centre {
		return places, nil
	}
	type key struct{ name, cell string }
	offsets := map[key]map[geom.Point]bool{}
	for i := range s.Terminals {
		t := &s.Terminals[i]
		for _, k := range [...]key{{name: t.Name}, {cell: t.Cell}, {}} {
			if offsets[k] == nil {
				offsets[k] = map[geom.Point]bool{}
			}
			offsets[k][s.offsetOf(t, point)] = true
		}
	}
	for i, row := range rows {
		k, _ := lo.Find([]key{{name: row.Name}, {cell: row.Cell}}, func(k key) bool { return k != key{} && offsets[k] != nil })
		if len(offsets[k]) > 1 {
			return nil, diag.New("bump-row-ambiguous", diag.Fields{"point": point, "place": s.Place(row.At), "count": len(offsets[k])})
		}
		places[i] = row.At.Sub(lo.Keys(offsets[k])[0])
	}
	return places, nil
}
