package drc

import (
	"slices"
	"strings"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/lef"
)

// A cutClass is a size of cut.
type cutClass struct {
	name          string
	width, length int64
	cuts          int // how many it counts for
}

type classList []cutClass

const noClass = -1

// classesOf returns those of a layer. Their sizes are rounded as the shapes of vias are.
func classesOf(d *design.Design, layer int) (classes classList) {
	if !d.Layers[layer].Defined {
		return nil
	}
	for _, rule := range d.LEF.Layers[layer].DesignRules {
		if class, ok := rule.(lef.CutClass); ok {
			a, b := class.Width.DBU(d.DBU), class.Length.DBU(d.DBU)
			classes = append(classes, cutClass{class.Name, min(a, b), max(a, b), class.Cuts})
		}
	}
	return classes
}

func (l classList) of(cut geom.Rect) int {
	return slices.IndexFunc(l, func(class cutClass) bool { return class.width == widthOf(cut) && class.length == lengthOf(cut) })
}

// named returns the classes that a name in a table stands for. ALL has the cuts of no class too.
func (l classList) named(name string) (classes []int) {
	all := strings.EqualFold(name, "ALL")
	if all {
		classes = append(classes, noClass)
	}
	for i := range l {
		if all || l[i].name == name {
			classes = append(classes, i)
		}
	}
	return classes
}

// class returns the class that a rule is for, which is noClass for all. It names a rule whose class is not defined.
func (c *converter) class(rule lef.DesignRule, name string) (class int, known bool) {
	if name == "" {
		return noClass, true
	}
	if classes := c.cut.classes.named(name); classes != nil {
		return classes[0], true
	}
	c.unchecked("LEF58_"+rule.Keyword()+" CUTCLASS "+name, c.neighbours()...)
	return noClass, false
}

// A cutTable gives the spacing of two cuts by their classes, and by the edges that they turn to each other.
type cutTable struct {
	classes  [2]classList            // of the first cut and of the second, which may be on another layer
	entries  map[[2]cutEdge][2]int64 // for cuts that do not run side by side, and for those that do
	measures map[[2]int]cutMeasure   // by pair of classes
	// fallback holds where there is no entry, and classless for a cut of no class.
	fallback, classless int64
	uniform             bool // the fallback holds for all
	reach               int64

	prl                            int64
	classPRL                       map[[2]int]int64
	prlMaxXY, noPRL                bool
	prlDirection, alignedDirection string
	aligned                        map[int]int64 // by class
}

type cutMeasure uint8

const (
	betweenEdges cutMeasure = iota
	betweenCenters
	betweenBoth
)

// A cutEdge is the long or the short edge of the cuts of a class.
type cutEdge struct {
	class int
	end   bool
}

// cutTable converts a table between the cuts of this layer and those of a second, which may be the same.
func (c *converter) cutTable(source lef.CutSpacingTable, second int) *cutTable {
	t := &cutTable{
		classes: [2]classList{c.cut.classes, classesOf(c.design, second)}, fallback: c.length(source.Default),
		entries: map[[2]cutEdge][2]int64{}, measures: map[[2]int]cutMeasure{}, aligned: map[int]int64{},
		classPRL: map[[2]int]int64{}, noPRL: source.NoPRL,
		prl: c.floor(source.PRL), prlMaxXY: source.PRLMaxXY, prlDirection: source.PRLDirection, alignedDirection: source.AlignedDirection,
	}
	t.uniform = source.CenterToCenter == nil && source.CenterAndEdge == nil && source.ExactAligned == nil && !source.PRLMaxXY
	t.reach, t.classless = t.fallback, t.fallback
	for _, row := range source.Rows {
		for i, column := range source.Columns {
			spacings := [2]int64{c.length(row.Spacings[i][0]), c.length(row.Spacings[i][1])}
			t.set(c.cutEdges(t.classes[0], column), c.cutEdges(t.classes[1], row.CutEdge), spacings, second == c.index)
		}
	}
	for measure, pairs := range [...][][2]string{betweenCenters: source.CenterToCenter, betweenBoth: source.CenterAndEdge} {
		for _, pair := range pairs {
			for _, classes := range t.pairs(pair) {
				t.measures[classes] = cutMeasure(measure)
			}
		}
	}
	for pair, prl := range source.ClassPRL {
		for _, classes := range t.pairs(pair) {
			if old, given := t.classPRL[classes]; !given || c.floor(prl) < old {
				t.classPRL[classes] = c.floor(prl)
			}
		}
	}
	for name, spacing := range source.ExactAligned {
		for _, class := range t.classes[0].named(name) {
			t.aligned[class], t.reach = max(t.aligned[class], c.length(spacing)), max(t.reach, c.length(spacing))
		}
	}
	return t
}

// cutEdges returns the edges that the head of a row or a column stands for.
func (c *converter) cutEdges(classes classList, head lef.CutEdge) (edges []cutEdge) {
	for _, class := range classes.named(head.Class) {
		if head.Edge != "END" {
			edges = append(edges, cutEdge{class, false})
		}
		if head.Edge != "SIDE" {
			edges = append(edges, cutEdge{class, true})
		}
	}
	if edges == nil {
		c.unchecked("LEF58_SPACINGTABLE CUTCLASS " + head.Class)
	}
	return edges
}

// set enters spacings, and within one layer does so both ways round. Where a table is not symmetric, the larger holds.
func (t *cutTable) set(firsts, seconds []cutEdge, spacings [2]int64, oneLayer bool) {
	for _, a := range firsts {
		for _, b := range seconds {
			old := t.entries[[2]cutEdge{a, b}]
			larger := [2]int64{max(old[0], spacings[0]), max(old[1], spacings[1])}
			if t.entries[[2]cutEdge{a, b}] = larger; oneLayer {
				t.entries[[2]cutEdge{b, a}] = larger
			}
		}
	}
	t.uniform = t.uniform && spacings == [2]int64{t.fallback, t.fallback}
	for _, spacing := range spacings {
		t.reach = max(t.reach, spacing)
		// Without a DEFAULT, a cut of no class keeps the least spacing of the table.
		if t.fallback == 0 && spacing > 0 && (t.classless == 0 || spacing < t.classless) {
			t.classless = spacing
		}
	}
}

// pairs returns the classes that two names stand for, either way round.
func (t *cutTable) pairs(names [2]string) (pairs [][2]int) {
	for first := range names {
		for _, a := range t.classes[0].named(names[first]) {
			for _, b := range t.classes[1].named(names[1-first]) {
				pairs = append(pairs, [2]int{a, b})
			}
		}
	}
	return pairs
}

// distance returns how far apart two cuts must be.
func (t *cutTable) distance(a, b geom.Rect) cutDistance {
	if t.uniform {
		return cutDistance{length: t.fallback}
	}
	classA, classB := t.classes[0].of(a), t.classes[1].of(b)
	dx, dy := planar.Gaps(a, b)
	if spacing, ok := t.aligned[classA]; ok && t.areAligned(a, b) {
		return cutDistance{length: spacing}
	}
	var spacings [2]int64
	// Across a gap in x, a cut turns its short edge to the other if it is long in x.
	if dx >= 0 || dy < 0 {
		spacings = t.lookUp(cutEdge{classA, a.Dx() > a.Dy()}, cutEdge{classB, b.Dx() > b.Dy()})
	}
	if dy >= 0 {
		inY := t.lookUp(cutEdge{classA, a.Dy() > a.Dx()}, cutEdge{classB, b.Dy() > b.Dx()})
		spacings = [2]int64{max(spacings[0], inY[0]), max(spacings[1], inY[1])}
	}
	measure := t.measures[[2]int{classA, classB}]
	if measure == betweenBoth && (!t.noPRL || min(dx, dy) >= 0) {
		return cutDistance{length: max(spacings[0], spacings[1]), centers: true, edges: min(spacings[0], spacings[1])}
	}
	prl, given := t.classPRL[[2]int{classA, classB}]
	if !given {
		prl = t.prl
	}
	d := cutDistance{length: spacings[0], centers: measure == betweenCenters}
	if -dx > prl && t.prlDirection != "VERTICAL" || -dy > prl && t.prlDirection != "HORIZONTAL" {
		d.length, d.maxXY = spacings[1], t.prlMaxXY
	}
	return d
}

func (t *cutTable) areAligned(a, b geom.Rect) bool {
	return t.alignedDirection != "VERTICAL" && a.Min.Y == b.Min.Y && a.Max.Y == b.Max.Y ||
		t.alignedDirection != "HORIZONTAL" && a.Min.X == b.Min.X && a.Max.X == b.Max.X
}

func (t *cutTable) lookUp(a, b cutEdge) [2]int64 {
	if spacings, ok := t.entries[[2]cutEdge{a, b}]; ok {
		return spacings
	}
	if a.class == noClass || b.class == noClass {
		return [2]int64{t.classless, t.classless}
	}
	return [2]int64{t.fallback, t.fallback}
}
