package landing

import (
	"cmp"
	"slices"
	"sort"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// A span is an interval across or along the layer, about the site.
type span struct{ low, high int64 }

func (s span) size() int64 { return s.high - s.low }

// A grower shows the rule engine a terminal alone, with a rectangle over its pad.
type grower struct {
	checker       *drc.Checker
	waivers       drc.Waivers
	own           []design.Shape
	layer         int
	vertical      bool
	across, along span    // of the pad
	listed        []int64 // the sizes that the layer's rules name, rising
	step          int64   // the manufacturing grid
	reach, limit  int64   // of the layer's rules, and of growth

	site    geom.Point
	excused []string
}

func (c *Catalog) newGrower(shapes []design.Shape, p *Pad) grower {
	g := grower{
		checker: c.rules.NewChecker(), waivers: c.waivers, layer: p.Layer, vertical: p.Vertical,
		across: span{p.Box.Min.Y, p.Box.Max.Y}, along: span{p.Box.Min.X, p.Box.Max.X},
		listed: listedSizes(c.design, p.Layer), step: c.design.Grid, reach: c.rules.Reach(p.Layer),
	}
	if p.Vertical {
		g.across, g.along = g.along, g.across
	}
	for _, s := range shapes {
		s.Poly = slices.Clone(s.Poly)
		g.own = append(g.own, s)
		g.reach = max(g.reach, c.rules.Reach(s.Layer)) // which covers the enclosures of a cut
	}
	return g
}

func listedSizes(d *design.Design, layer int) []int64 {
	sizes := []int64{d.Layers[layer].Width}
	if !d.Layers[layer].Defined {
		return sizes
	}
	for _, rule := range d.LEF.Layers[layer].DesignRules {
		var lengths []lef.Length
		switch rule := rule.(type) {
		case lef.WidthTable:
			lengths = rule.Widths
		case lef.SpanLengthTable:
			lengths = rule.Lengths
		case lef.MinWidth:
			lengths = []lef.Length{rule.Width}
		}
		for _, length := range lengths {
			sizes = append(sizes, length.DBU(d.DBU))
		}
	}
	slices.Sort(sizes)
	return slices.Compact(sizes)
}

// mostGrowth leaves room to reach the furthest track, and then the next size that is listed.
func (g *grower) mostGrowth(pitch int64) int64 {
	shift := tracksPerSide * pitch
	width := g.across.size() + 2*shift
	if next, _ := slices.BinarySearch(g.listed, width); next < len(g.listed) {
		width = g.listed[next]
	}
	return g.roundUp(max(width-min(g.across.size(), g.along.size()), g.reach))
}

func (g *grower) roundUp(size int64) int64 { return geom.CeilDiv(size, g.step) * g.step }

func (g *grower) box(across, along span) geom.Rect {
	if g.vertical {
		return geom.R(across.low, along.low, across.high, along.high)
	}
	return geom.R(along.low, across.low, along.high, across.high)
}

// faults returns the rules that the terminal breaks on the layer with some patches, but for those that are excused or waived.
func (g *grower) faults(patches ...geom.Rect) (rules []string) {
	var shapes []drc.Shape
	for _, s := range g.own {
		s.Shape = s.Place(geom.N, g.site)
		shapes = append(shapes, drc.Shape{Shape: s})
	}
	for _, box := range patches {
		shapes = append(shapes, drc.Shape{Shape: design.Shape{Shape: geom.Shape{Box: box.Add(g.site)}, Layer: g.layer}})
	}
	for _, m := range g.checker.Check(shapes, g.box(g.across, g.along).Add(g.site).Grow(g.limit)) {
		if m.Layer == g.layer && !g.waivers.Cover(m.Rule, m.Layer) && !slices.Contains(g.excused, m.Rule) && !slices.Contains(rules, m.Rule) {
			rules = append(rules, m.Rule)
		}
	}
	return rules
}

// faultsAsItIs leaves out too small an area, which the wire to the pad mostly makes up.
func (g *grower) faultsAsItIs() (rules []string) {
	for _, rule := range g.faults() {
		if rule != "AREA" && rule != "MINSIZE" {
			rules = append(rules, rule)
		}
	}
	return rules
}

// onTracks returns the least landings that are centred on each of some tracks.
func (g *grower) onTracks(tracks []int64) (boxes []geom.Rect) {
	for _, centre := range tracks {
		least := 2 * max(centre-g.across.low, g.across.high-centre)
		boxes = g.appendLeast(boxes, least, func(width int64) span {
			half := g.roundUp((width + 1) / 2)
			return span{centre - half, centre + half}
		})
	}
	return leastFirst(boxes)
}

// anywhere returns the least landings that are centred on the pad, or flush with one of its sides.
func (g *grower) anywhere() (boxes []geom.Rect) {
	for _, place := range g.placements(g.across) {
		boxes = g.appendLeast(boxes, g.across.size(), place)
	}
	return leastFirst(boxes)
}

// placements returns the ways to lay a size over a span: centred, and flush with either end.
func (g *grower) placements(own span) [3]func(size int64) span {
	own = span{-g.roundUp(-own.low), g.roundUp(own.high)}
	lack := func(size int64) int64 { return g.roundUp(max(size-own.size(), 0)) }
	return [...]func(int64) span{
		func(size int64) span {
			before := g.roundUp(lack(size) / 2)
			return span{own.low - before, own.high + lack(size) - before}
		},
		func(size int64) span { return span{own.low, own.high + lack(size)} },
		func(size int64) span { return span{own.low - lack(size), own.high} },
	}
}

// appendLeast finds the least width at which a long rectangle is legal, and appends its shortest legal lengths.
func (g *grower) appendLeast(boxes []geom.Rect, least int64, place func(width int64) span) []geom.Rect {
	long := span{g.along.low - g.limit, g.along.high + g.limit}
	within := g.box(g.across, g.along).Grow(g.limit)
	isLegal := func(across, along span) bool {
		box := g.box(across, along)
		return within.Union(box) == within && g.faults(box) == nil
	}
	encloses := func(width int64) bool { return !slices.Contains(g.faults(g.box(place(width), long)), "ENCLOSURE") }
	width, found := g.leastSize(least, g.across.size()+g.limit, encloses, func(width int64) bool { return isLegal(place(width), long) })
	if !found {
		return boxes
	}
	across := place(width)
	for _, lay := range g.placements(g.along) {
		suits := func(length int64) bool { return isLegal(across, lay(length)) }
		if length, found := g.leastSize(g.along.size(), g.along.size()+g.limit, suits, suits); found {
			boxes = append(boxes, g.box(across, lay(length)))
		}
	}
	return boxes
}

// leastSize returns the least legal size of these: the lower bound, the least that is enough, and those that the rules list.
// Whatever is more than enough should be enough too.
func (g *grower) leastSize(low, high int64, isEnough, isLegal func(size int64) bool) (size int64, found bool) {
	if isLegal(low) {
		return low, true
	}
	steps := sort.Search(int(max(high-low, 0)/g.step), func(n int) bool { return isEnough(low + int64(n)*g.step) })
	sizes := append(slices.Clone(g.listed), low+int64(steps)*g.step)
	slices.Sort(sizes)
	return lo.Find(sizes, func(size int64) bool { return size > low && isLegal(size) })
}

func leastFirst(boxes []geom.Rect) []geom.Rect {
	slices.SortStableFunc(boxes, func(a, b geom.Rect) int { return cmp.Compare(planar.Area(a), planar.Area(b)) })
	return lo.Uniq(boxes)
}
