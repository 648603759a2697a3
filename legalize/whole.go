package legalize

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// takeWhole makes one group of all points and sites. It is for targets and
// for classes, under which a point's ball says little about where it goes.
func (p *plan) takeWhole() error {
	n := int64(len(p.Points))
	var all group
	var forbidden int64
	if p.Sites != nil {
		var struck int
		p.listed, struck = p.Problem.listed()
		all.candidates, forbidden = int64(len(p.listed)), int64(struck)
	} else {
		p.set = p.lattice()
		nodes := p.set.Window.Intersect(p.reachOfAll())
		if !nodes.Empty() {
			all = group{nodes: []geom.Rect{nodes}, candidates: p.set.Total(nodes, sites.Many)}
		}
		forbidden = p.set.Count(nodes) - all.candidates
	}
	if p.ClassOf != nil {
		p.classes = p.siteClasses()
		all.candidates = min(all.candidates+int64(len(p.classes.Extra())), sites.Many)
	}
	if all.candidates < n {
		return &TooFewSitesError{n, all.candidates, forbidden}
	}
	p.groups = []group{all}
	return nil
}

// reachOfAll returns the nodes that any point may need. Beyond the last point,
// target and obstacle, a row that is longer than the number of points has a free
// site that is better than all further ones.
func (p *plan) reachOfAll() geom.Rect {
	hull := geom.Bounds(p.Points)
	for _, mate := range p.Mates {
		hull = hull.Union(geom.Rect{Min: mate, Max: mate})
	}
	for _, rects := range slices.Concat([][]geom.Rect{p.Forbidden}, p.keepouts, p.costs.Targets) {
		for _, r := range rects {
			hull = hull.Union(r)
		}
	}
	for _, class := range p.Classes {
		if len(class.Allowed) > 0 {
			hull = hull.Union(geom.Bounds(class.Allowed))
		}
	}
	window := p.set.Window
	nodes := geom.Rect{Min: window.Clamp(p.set.Around(hull.Min).Min), Max: window.Clamp(p.set.Around(hull.Max).Max)}
	return nodes.Grow(2*int64(len(p.Points)) + 2) // a staggered row has two nodes for each site
}

func (p *plan) siteClasses() *sites.Classes {
	indexes := make([]*sites.Index, len(p.keepouts))
	for k, rects := range p.keepouts {
		indexes[k] = sites.NewIndex(rects)
	}
	classes := make([]sites.Class, len(p.Classes))
	for k, class := range p.Classes {
		classes[k] = sites.Class{Keepout: indexes[p.keepoutOf[k]], Allowed: class.Allowed, OnlyAllowed: class.OnlyAllowed}
	}
	return sites.NewClasses(classes, p.isCommon)
}

// isCommon reports whether a site is legal without a class.
func (p *plan) isCommon(site geom.Point) bool {
	if p.set == nil {
		_, found := slices.BinarySearchFunc(p.listed, site, byRow)
		return found
	}
	node := p.set.Inside(geom.Rect{Min: site, Max: site}).Intersect(p.set.Window)
	return len(p.set.Legal([]geom.Rect{node})) > 0
}

// distinctKeepouts returns the Forbidden lists of the classes, a shared slice
// once, and the number of each class's list.
func distinctKeepouts(classes []Class) (lists [][]geom.Rect, numbers []int) {
	type identity struct {
		first  *geom.Rect
		length int
	}
	known := map[identity]int{}
	for _, class := range classes {
		id := identity{length: len(class.Forbidden)}
		if id.length > 0 {
			id.first = &class.Forbidden[0]
		}
		if _, ok := known[id]; !ok {
			known[id], lists = len(lists), append(lists, class.Forbidden)
		}
		numbers = append(numbers, known[id])
	}
	return lists, numbers
}
