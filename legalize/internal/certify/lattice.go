package certify

import "github.com/padsnap/padsnap/geom"

// A lattice is the part of a rectangular lattice that lies in a rectangle. Its
// sites have indexes from (0, 0), which is at first, to last.
type lattice struct{ first, pitch, last geom.Point }

// lattices returns the sites of p, forbidden or not, that lie in area. The even
// and the odd rows of a staggered lattice are two rectangular ones.
func (p *Problem) lattices(area geom.Rect) (all []lattice) {
	origins, pitch := []geom.Point{p.Origin}, p.Pitch
	if p.Stagger {
		origins = append(origins, p.Origin.Add(geom.Point{X: pitch.X / 2, Y: pitch.Y}))
		pitch.Y *= 2
	}
	for _, origin := range origins {
		l := lattice{first: origin, pitch: pitch}
		if in := l.indexes(area.Intersect(p.Window)); !in.Empty() {
			all = append(all, lattice{l.at(in.Min), pitch, in.Max.Sub(in.Min)})
		}
	}
	return all
}

func (l lattice) at(index geom.Point) geom.Point {
	return geom.Point{X: l.first.X + index.X*l.pitch.X, Y: l.first.Y + index.Y*l.pitch.Y}
}

func (l lattice) all() geom.Rect { return geom.Rect{Max: l.last} }

// indexes returns those that lie in r, as if the lattice had no end.
func (l lattice) indexes(r geom.Rect) geom.Rect {
	low, high := r.Min.Sub(l.first), r.Max.Sub(l.first)
	return geom.Rect{
		Min: geom.Point{X: geom.CeilDiv(low.X, l.pitch.X), Y: geom.CeilDiv(low.Y, l.pitch.Y)},
		Max: geom.Point{X: geom.FloorDiv(high.X, l.pitch.X), Y: geom.FloorDiv(high.Y, l.pitch.Y)},
	}
}

// cell returns the index at or before the place of the lattice's rectangle that
// is nearest to p.
func (l lattice) cell(p geom.Point) geom.Point {
	d := p.Sub(l.first)
	return geom.Point{X: min(max(d.X, 0)/l.pitch.X, l.last.X), Y: min(max(d.Y, 0)/l.pitch.Y, l.last.Y)}
}

// closed returns the indexes of the forbidden sites.
func (l lattice) closed(forbidden []geom.Rect) (closed []geom.Rect) {
	for _, r := range forbidden {
		if in := l.indexes(r).Intersect(l.all()); !in.Empty() {
			closed = append(closed, in)
		}
	}
	return closed
}

func size(indexes geom.Rect) float64 { return float64(indexes.Dx()+1) * float64(indexes.Dy()+1) }
