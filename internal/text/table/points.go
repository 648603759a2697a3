package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// MaxCoordinate bounds a coordinate once it is scaled to a whole number.
const MaxCoordinate = 1e18

var (
	nameColumn   = column{[]string{"name", "terminal", "instance", "inst", "bumpinstname", "pin", "label", "net", "id"}, name, true}
	pointColumns = []column{nameColumn, {[]string{"x"}, length, false}, {[]string{"y"}, length, false}}

	pointSchema = &schema{
		what:    "points or sites",
		columns: pointColumns,
		totals:  true,
		shapes:  [][]int{{1, 2}, {0, 1, 2}, {0, unused, 1, 2, unused, unused}},
		usage:   `x,y or name,x,y, or in a bump map "instance cell x y port net"`,
	}
	rectSchema = &schema{
		what:    "rectangles",
		columns: cornerColumns(true),
		shapes:  [][]int{{0, 1}, {0, 1, 2, 3}},
		usage:   "x0,y0,x1,y1 or x,y",
		ragged:  true,
	}
)

// cornerColumns are those of a rectangle.
func cornerColumns(secondIsOptional bool) []column {
	return []column{
		{[]string{"x0", "xmin", "minx", "llx", "xlo", "xl", "left", "x", "x1"}, length, false},
		{[]string{"y0", "ymin", "miny", "lly", "ylo", "yl", "bottom", "y", "y1"}, length, false},
		{[]string{"x1", "xmax", "maxx", "urx", "xhi", "xh", "right", "x2"}, length, secondIsOptional},
		{[]string{"y1", "ymax", "maxy", "ury", "yhi", "yh", "top", "y2"}, length, secondIsOptional},
	}
}

// Points are exact decimal places, kept as whole multiples of 10^-Places.
type Points struct {
	At     []geom.Point
	Places int
	Names  []string // one for each point, or nil
}

// Points reads rows x,y or name,x,y, or a bump map.
func (r *Reader) Points(path string) (*Points, error) {
	p, err := r.Sites(path)
	if err == nil && endsInSums(p) {
		r.Warnings = append(r.Warnings, path+": the last row is the sum of those above, and is taken as a point; if it is a total, remove it")
	}
	return p, err
}

// Sites reads the same as Points. A regular pattern may well end in the sum of its rows, so that gets no warning.
func (r *Reader) Sites(path string) (*Points, error) {
	file, err := textfile.ReadOn(path, r.Threads)
	if err != nil {
		return nil, err
	}
	if at, ok := parsePlain(file.Text, r.Threads); ok {
		return &Points{At: at}, nil
	}
	p := &Points{At: []geom.Point{}}
	err = r.parse(path, file.Text, pointSchema, func(t *table) error {
		if len(p.At) == 0 {
			p.At = slices.Grow(p.At, t.rowsLeft())
		}
		if t.layout.place[0] != unused {
			p.Names = append(slices.Grow(p.Names, cap(p.At)-len(p.At)), t.name(0))
		}
		return p.read(t, 1)
	})
	if cmp.Or(p.Names...) == "" {
		p.Names = nil
	}
	return p, err
}

// Corners reads closed rectangles x0,y0,x1,y1 or single places x,y. It returns
// two opposite corners for each.
func (r *Reader) Corners(path string) (*Points, error) {
	p := &Points{}
	return p, r.read(path, rectSchema, func(t *table) error {
		second := 2
		if t.cell(2) == "" && t.cell(3) == "" {
			second = 0
		}
		return cmp.Or(p.read(t, 0), p.read(t, second))
	})
}

// read adds the point in two columns of the current row.
func (p *Points) read(t *table, xColumn int) error {
	if p.Places == 0 && t.style.sawBare && !t.style.sawOddUnit && t.layout.unit[xColumn] == nil && t.layout.unit[xColumn+1] == nil {
		x, errX := strconv.ParseInt(t.cell(xColumn), 10, 60) // the common case, which is quicker
		y, errY := strconv.ParseInt(t.cell(xColumn+1), 10, 60)
		if errX == nil && errY == nil {
			p.At = append(p.At, geom.Point{X: x, Y: y})
			return nil
		}
	}
	x, y, err := t.lengths(xColumn)
	if err != nil {
		return err
	}
	if places := t.reader.Decimals; places != nil {
		x, y = x.Round(*places), y.Round(*places)
	}
	return p.Add(x, y)
}

// Add appends a point, and takes on more places if it needs them.
func (p *Points) Add(x, y decimal.Number) error {
	if err := p.Refine(max(x.Places(), y.Places())); err != nil {
		return err
	}
	var at [2]int64
	for i, n := range [2]decimal.Number{x, y} {
		units, exact, err := decimal.Pow10(p.Places).Round(n)
		if err != nil || !exact || max(units, -units) > MaxCoordinate {
			return outOfRange(n.String(), p.Places)
		}
		at[i] = units
	}
	p.At = append(p.At, geom.Point{X: at[0], Y: at[1]})
	return nil
}

// Refine scales the points to at least so many decimal places.
func (p *Points) Refine(places int) error {
	if places <= p.Places {
		return nil
	}
	if places > decimal.MaxPlaces {
		return outOfRange("a number", places)
	}
	factor := int64(decimal.Pow10(places - p.Places))
	limit := MaxCoordinate / factor
	for i, at := range p.At {
		if size := max(at.X, -at.X, at.Y, -at.Y); size > limit {
			return outOfRange(decimal.Pow10(p.Places).Format(size), places)
		}
		p.At[i] = geom.Point{X: at.X * factor, Y: at.Y * factor}
	}
	p.Places = places
	return nil
}

func outOfRange(what string, places int) error {
	if places == 0 {
		return fmt.Errorf("%s is out of range: the limit is 10^18", what)
	}
	return diag.New("too-many-places", diag.Fields{"number": what, "places": places})
}
