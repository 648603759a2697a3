package sites

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
)

// A Class is what sets the legal sites of some points apart from the common ones.
type Class struct {
	Keepout     *Index
	Allowed     []geom.Point
	OnlyAllowed bool
}

// Classes says which class may take which site. With nil, all may take all.
type Classes struct {
	classes []Class
	guests  map[geom.Point]guests
	extra   []geom.Point
}

// guests are the classes that are allowed on a site by name.
type guests struct {
	classes []int // ascending
	common  bool
}

// NewClasses takes a function that knows the sites which are legal without a class.
func NewClasses(classes []Class, common func(geom.Point) bool) *Classes {
	c := &Classes{classes: classes, guests: map[geom.Point]guests{}}
	for k, class := range classes {
		for _, site := range class.Allowed {
			g, known := c.guests[site]
			if !known {
				if g.common = common(site); !g.common {
					c.extra = append(c.extra, site)
				}
			}
			g.classes = append(g.classes, k)
			c.guests[site] = g
		}
	}
	return c
}

// Extra returns the distinct allowed sites that are not common.
func (c *Classes) Extra() []geom.Point {
	if c == nil {
		return nil
	}
	return c.extra
}

// Allows reports whether a class may take a site that is common or extra.
func (c *Classes) Allows(class int, site geom.Point) bool { return c == nil || c.allows(class, site) }

func (c *Classes) allows(class int, site geom.Point) bool {
	if g, named := c.guests[site]; named {
		if _, guest := slices.BinarySearch(g.classes, class); guest || !g.common {
			return guest
		}
	}
	return !c.classes[class].OnlyAllowed && !c.classes[class].Keepout.Any(geom.Rect{Min: site, Max: site})
}

// Shuts reports whether a class may surely take no site in box.
func (c *Classes) Shuts(class int, box geom.Rect) bool {
	const fewAllowed = 16 // more take longer to try than the box does
	if c == nil {
		return false
	}
	own := &c.classes[class]
	return len(own.Allowed) <= fewAllowed && (own.OnlyAllowed || own.Keepout.Covers(box)) && !slices.ContainsFunc(own.Allowed, box.Contains)
}
