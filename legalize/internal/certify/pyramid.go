package certify

import (
	"math"
	"math/bits"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/memory"
	"github.com/padsnap/padsnap/legalize/internal/cost"
)

const (
	// A block of the lowest level has this many sites on a side, as a power of two.
	blockBits = 3
	blockSide = 1 << blockBits
	// closed is the price of a forbidden site.
	closed = 1e30
	// exactRange bounds the values that floats hold exactly, sums of a few included.
	exactRange = 1 << 50
)

// A pyramid has the prices of a lattice, and their supports in square blocks of every size.
type pyramid struct {
	field[float64]
	primaries []float64 // if the primary cost comes first
	levels    [][]block // row by row
}

type block struct {
	box           geom.Rect
	move, primary support
}

// pyramidRegrets is for any cost on a lattice that is not much larger than the
// points. It returns nil if the problem is not of that kind.
func pyramidRegrets(p *Problem, c *cost.Assignment) (regret, error) {
	if p.Listed != nil || slices.ContainsFunc(p.Classes, func(c Class) bool { return len(c.Allowed) > 0 }) {
		return nil, nil
	}
	area := geom.Rect{Min: c.Sites[0], Max: c.Sites[0]}
	for i, site := range c.Sites {
		if !p.Window.Contains(site) || !priceOf(c, i).inRange() {
			return nil, nil
		}
		q := p.newQuery(i, c)
		if !q.fitsFloats() || math.Abs(priceOf(c, i).real) > exactRange {
			return nil, nil
		}
		area = area.Union(q.reach())
	}
	lattices := p.lattices(area)
	if slices.ContainsFunc(lattices, func(l lattice) bool { return !p.isSmall(l) }) {
		return nil, nil
	}
	rules := newLegality(p)
	pyramids, err := newPyramids(rules, c, lattices)
	return func(i int) (primary, move float64) {
		var room [2][8]int64
		s := scan{query: p.newQuery(i, c)}
		s.rules, s.primary, s.move = rules, s.primaryDistances(room[0][:0:4], room[0][4:4]), s.moveDistances(room[1][:0:4], room[1][4:4])
		for k := range pyramids {
			s.pyramid = &pyramids[k]
			s.run()
		}
		return -s.bestPrimary, max(-s.best, 0)
	}, err
}

func newPyramids(rules *legality, c *cost.Assignment, lattices []lattice) ([]pyramid, error) {
	fields, pyramids := newFields[float64](rules.Problem, lattices, closed), make([]pyramid, len(lattices))
	for k, f := range fields {
		if pyramids[k].field = f; rules.Targets != nil {
			pyramids[k].primaries = memory.Make[float64](len(f.values))
			copy(pyramids[k].primaries, f.values)
		}
	}
	for i, site := range c.Sites {
		k, at, why := take(fields, site, priceOf(c, i).real)
		if why == "" && rules.shuts(i, geom.Rect{Min: site, Max: site}) {
			why = isForbidden
		}
		if why != "" {
			return nil, illegal(i, c, why)
		}
		if rules.Targets != nil {
			pyramids[k].primaries[at] = float64(c.PrimaryPrices[i])
		}
	}
	for k := range pyramids {
		pyramids[k].build(rules.Whole())
	}
	return pyramids, nil
}

// lastBlock returns the index of the last block of a level.
func (y *pyramid) lastBlock(level int) geom.Point { return shrink(y.last, level) }

// shrink returns the index of the block that holds a site.
func shrink(index geom.Point, level int) geom.Point {
	return geom.Point{X: index.X >> (blockBits + level), Y: index.Y >> (blockBits + level)}
}

// sitesOf returns the indexes of the sites in a block.
func (y *pyramid) sitesOf(level int, at geom.Point) geom.Rect {
	side := int64(blockSide) << level
	return geom.Rect{Min: geom.Point{X: at.X * side, Y: at.Y * side}, Max: geom.Point{X: min((at.X+1)*side-1, y.last.X), Y: min((at.Y+1)*side-1, y.last.Y)}}
}

func (y *pyramid) block(level int, at geom.Point) *block {
	return &y.levels[level][at.Y*(y.lastBlock(level).X+1)+at.X]
}

// parts returns the indexes of the blocks one level down.
func (y *pyramid) parts(level int, at geom.Point) geom.Rect {
	sites := y.sitesOf(level, at)
	return geom.Rect{Min: shrink(sites.Min, level-1), Max: shrink(sites.Max, level-1)}
}

func (y *pyramid) build(whole bool) {
	for level := 0; level == 0 || len(y.levels[level-1]) > 1; level++ {
		last := y.lastBlock(level)
		y.levels = append(y.levels, make([]block, (last.X+1)*(last.Y+1)))
		for at := (geom.Point{}); at.Y <= last.Y; at.Y++ {
			for at.X = 0; at.X <= last.X; at.X++ {
				sites, b := y.sitesOf(level, at), y.block(level, at)
				b.box = geom.Rect{Min: y.at(sites.Min), Max: y.at(sites.Max)}
				if b.move = y.support(y.values, sites, b.box.Center(), whole); y.primaries != nil {
					b.primary = y.support(y.primaries, sites, b.box.Center(), whole)
				}
			}
		}
	}
}

// support returns that of the prices of some sites.
func (y *pyramid) support(prices []float64, sites geom.Rect, centre geom.Point, whole bool) support {
	var room [mostReadings]reading
	readings, free := room[:0], 0
	for j := sites.Min.Y + sites.Dy()/(2*blockSide); j <= sites.Max.Y; j += sites.Dy()/blockSide + 1 {
		for i := sites.Min.X + sites.Dx()/(2*blockSide); i <= sites.Max.X; i += sites.Dx()/blockSide + 1 {
			if index := (geom.Point{X: i, Y: j}); prices[y.offset(index)] == 0 {
				free++
				readings = append(readings, reading{at: vectorOf(y.at(index).Sub(centre))})
			} else if price := prices[y.offset(index)]; price != closed {
				readings = append(readings, reading{vectorOf(y.at(index).Sub(centre)), price})
			}
		}
	}
	s := noSupport
	if 2*free < len(readings) { // or no plane will do better than the constant
		s.tilt = chooseTilt(readings, whole)
	} else if y.primaries == nil {
		return support{}
	}
	for j := sites.Min.Y; j <= sites.Max.Y; j++ {
		first := geom.Point{X: sites.Min.X, Y: j}
		d := y.at(first).Sub(centre)
		for _, price := range prices[y.offset(first):][:sites.Dx()+1] {
			s.lower(d, price)
			d.X += y.pitch.X
		}
	}
	return s
}

func vectorOf(d geom.Point) vector { return vector{float64(d.X), float64(d.Y)} }

// A scan is a query on a pyramid.
type scan struct {
	query
	*pyramid
	move, primary distances // move is set under ℓ1
	sites         geom.Rect // the indexes in reach
}

func (s *scan) run() {
	if s.sites = s.indexes(s.reach()).Intersect(s.all()); s.sites.Empty() {
		return
	}
	side := max(s.sites.Dx(), s.sites.Dy())
	if side < blockSide {
		s.tryAll(s.sites)
		return
	}
	level := min(bits.Len64(uint64(side))-blockBits-1, len(s.levels)-1)
	s.visit(level, geom.Rect{Min: shrink(s.sites.Min, level), Max: shrink(s.sites.Max, level)})
}

// visit searches some blocks of a level.
func (s *scan) visit(level int, blocks geom.Rect) {
	for at := blocks.Min; at.Y <= blocks.Max.Y; at.Y++ {
		for at.X = blocks.Min.X; at.X <= blocks.Max.X; at.X++ {
			b := s.block(level, at)
			if s.rulesOut(&b.box, &s.move, &s.primary, &b.move, &b.primary) {
				continue
			}
			if level > 0 {
				s.visit(level-1, s.parts(level, at))
			} else if sites := s.sitesOf(0, at).Intersect(s.sites); !sites.Empty() {
				s.tryAll(sites)
			}
		}
	}
}

// tryAll tries those sites of a small rectangle that pass a quick test.
func (s *scan) tryAll(sites geom.Rect) {
	box := geom.Rect{Min: s.at(sites.Min), Max: s.at(sites.Max)}
	var moves, primaries sides
	squares := s.Norm == 2 && s.Mates == nil
	switch {
	case s.Norm == 1:
		moves.setDistances(&s.move, box, s.pitch)
	case squares:
		moves.setSquares(&s.query, box, s.pitch)
	default:
		moves.setTangent(&s.query, box, s.pitch)
	}
	if s.Targets != nil {
		primaries.setDistances(&s.primary, box, s.pitch)
	}
	for row := range sites.Dy() + 1 {
		at := s.offset(sites.Min.Add(geom.Point{Y: row}))
		prices, limit := s.values[at:][:sites.Dx()+1], s.own.real+s.best
		var passed uint
		switch {
		case s.Targets != nil:
			tied := float64(s.own.primary) + s.bestPrimary - primaries.ys[row]
			passed = primaries.below(s.primaries[at:][:len(prices)], tied) |
				primaries.below(s.primaries[at:][:len(prices)], tied+1)&moves.below(prices, limit-moves.ys[row])
		case squares:
			passed = moves.rootBelow(prices, moves.ys[row], limit)
		default:
			passed = moves.below(prices, limit-moves.ys[row])
		}
		for ; passed != 0; passed &= passed - 1 {
			column := int64(bits.TrailingZeros(passed))
			s.try(box.Min.Add(geom.Point{X: column * s.pitch.X, Y: row * s.pitch.Y}), s.priceAt(at+column))
		}
	}
}

func (y *pyramid) priceAt(at int64) amount {
	price := amount{whole: int64(y.values[at]), real: y.values[at]}
	if y.primaries != nil {
		price.primary = int64(y.primaries[at])
	}
	return price
}
