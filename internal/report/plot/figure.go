package plot

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize"
)

// The first classes of every figure. Those that follow are the bins of the
// histogram, or the kinds of violation.
const (
	classStill = iota
	classFixed
	firstMarked
)

const mostBins = 24

// A class is the terminals of one colour. Later classes are drawn on top.
type class struct {
	label   string
	colour  colour
	members []int32
	count   int // more than members if a terminal breaks several rules
}

// A figure is what all formats need to know about a scene.
type figure struct {
	*Scene
	terminals
	bounds   geom.Rect // of everything that must be seen
	classes  []class
	problems []problem
	remarks  []problem
	binWidth float64 // in Units
	summary  string
	merged   bool // terminals are drawn as cells, without their moves
}

func newFigure(scene *Scene) *figure {
	onMap := *scene
	onMap.Dies = lo.Map(scene.Dies, func(d Die, _ int) Die { return d.onMap() })
	f := &figure{Scene: &onMap, terminals: joinTerminals(onMap.Dies)}
	f.problems, f.remarks = f.listProblems(), f.listRemarks()
	f.bounds = f.extent()
	f.classes = []class{{label: "not moved", colour: stillColour}, {label: "fixed", colour: fixedColour}}
	if f.isCheck() {
		f.classes[classStill].label = "legal"
		f.sortByViolation()
	} else {
		f.sortByMove()
	}
	switch {
	case f.DemandOnly:
		f.classes[classStill].label, f.classes[classStill].colour = "terminal", beforeColour
		f.summary = f.countTerminals() + ", " + counted(int(f.Demand.Total().Sites), "legal site")
	case len(f.from) == 0 && f.Sites == nil && !f.hasLattice():
		f.summary = counted(f.count(markerProblem), "violation") + ", " + counted(f.count(netProblem), "open net")
	}
	return f
}

// countTerminals counts as the report does, where a terminal is one that may move.
func (f *figure) countTerminals() string {
	fixed := lo.Count(f.fixed, true)
	text := counted(len(f.from)-fixed, "terminal")
	if fixed > 0 {
		text += " and " + grouped(fixed) + " fixed"
	}
	if len(f.Dies) > 1 {
		text += " on " + counted(len(f.Dies), "die")
	}
	return text
}

// cautions stand beside the verdict, since even a clean one may hide them.
func (s *Scene) cautions() (cautions []string) {
	if len(s.Warnings) > 0 {
		cautions = append(cautions, counted(len(s.Warnings), "warning"))
	}
	if len(s.LeftOut) > 0 {
		cautions = append(cautions, "some things are left out")
	}
	return cautions
}

func (s *Scene) hasLattice() bool {
	return s.Sites == nil && s.Lattice.Pitch.X > 0 && s.Lattice.Pitch.Y > 0
}

// dieName tells the dies of a stack apart even if their designs have one name.
func (s *Scene) dieName(die int) string {
	return strings.TrimSuffix(fmt.Sprintf("die %d: %s", die+1, s.Dies[die].Name), ": ")
}

func (f *figure) extent() geom.Rect {
	var all *geom.Rect
	cover := func(box geom.Rect) {
		if all == nil {
			all = new(box)
		}
		*all = all.Union(box)
	}
	for _, points := range [][]geom.Point{f.from, f.to, f.Sites} {
		if len(points) > 0 {
			cover(geom.Bounds(points))
		}
	}
	for _, problems := range [][]problem{f.problems, f.remarks} {
		for _, p := range problems {
			cover(p.box)
		}
	}
	for _, die := range f.Dies {
		if die.Outline != nil {
			cover(die.Outline.Box)
			continue
		}
		for _, layer := range die.Layers {
			for _, wire := range slices.Concat(layer.Kept, layer.Removed, layer.Added) {
				cover(wire.Box)
			}
		}
	}
	return lo.FromPtr(all)
}

// add puts a terminal in a class. One that is not marked may turn out to be fixed.
func (f *figure) add(terminal, to int) {
	if to == classStill && f.fixed[terminal] {
		to = classFixed
	}
	f.classes[to].members = append(f.classes[to].members, int32(terminal))
	f.classes[to].count = max(f.classes[to].count, len(f.classes[to].members))
}

// move returns how far a terminal went, in whole units, so that sums in the norms 1 and inf are exact.
func (f *figure) move(terminal int) float64 {
	by := f.to[terminal].Sub(f.from[terminal])
	dx, dy := math.Abs(float64(by.X)), math.Abs(float64(by.Y))
	switch long, p := max(dx, dy), float64(f.Norm); {
	case f.Norm == legalize.NormInf || long == 0:
		return long
	case f.Norm > 1:
		return long * math.Pow(1+math.Pow(min(dx, dy)/long, p), 1/p)
	}
	return dx + dy
}

func (f *figure) sortByMove() {
	var total, longest float64
	for i := range f.from {
		move := f.move(i)
		total, longest = total+move, max(longest, move)
	}
	// A bin holds its upper end, which rounding must not push into the next.
	scale := float64(f.Scale)
	f.binWidth = roundStep(longest / scale / mostBins)
	bin := func(move float64) int { return int(math.Ceil(move / scale / f.binWidth * (1 - 1e-12))) }
	for i := range bin(longest) {
		f.classes = append(f.classes, class{colour: rampColour(float64(i) / float64(max(1, bin(longest)-1)))})
	}
	for i := range f.from {
		if move := f.move(i); move > 0 {
			f.add(i, firstMarked+bin(move)-1)
		} else {
			f.add(i, classStill)
		}
	}
	f.summary = fmt.Sprintf("%s, %s moved", f.countTerminals(), grouped(f.marked()))
	if f.marked() > 0 {
		f.summary += fmt.Sprintf("; total %s, longest %s", f.length(total/scale), f.length(longest/scale))
	}
}

func (f *figure) sortByViolation() {
	classOf := make([]int, len(f.from))
	for _, v := range f.violations {
		c := slices.IndexFunc(f.classes[firstMarked:], func(c class) bool { return c.label == v.Kind })
		if c < 0 {
			c = len(f.classes) - firstMarked
			f.classes = append(f.classes, class{label: v.Kind, colour: kindColours[c%len(kindColours)]})
		}
		f.classes[firstMarked+c].count++
	}
	// A terminal that breaks several rules shows the rarest, so that none hides.
	slices.SortStableFunc(f.classes[firstMarked:], func(a, b class) int { return b.count - a.count })
	for c, kind := range f.classes[firstMarked:] {
		for _, v := range f.violations {
			if v.Kind == kind.label {
				classOf[v.Terminal] = firstMarked + c
			}
		}
	}
	for i, c := range classOf {
		f.add(i, c)
	}
	f.summary = f.countTerminals()
}

// marked returns how many terminals moved, or break a rule.
func (f *figure) marked() int {
	return len(f.from) - len(f.classes[classStill].members) - len(f.classes[classFixed].members)
}

// length words a length in Units.
func (f *figure) length(value float64) string {
	return strings.TrimSpace(short(value, lo.Ternary(f.Norm > 1, 6, 14)) + " " + f.Unit)
}

// place words the lower left corner of a box, exactly and in a die's own coordinates.
func (f *figure) place(die int, box geom.Rect) string {
	corner := f.Dies[die].Frame.own(box).Min
	return "(" + f.Scale.Format(corner.X) + ", " + f.Scale.Format(corner.Y) + ")"
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that reaches size.
func roundStep(size float64) float64 {
	if size <= 0 {
		return 1
	}
	power := math.Pow(10, math.Floor(math.Log10(size)))
	for _, step := range []float64{1, 2, 5} {
		if step*power >= size {
			return step * power
		}
	}
	return 10 * power
}

// short words a value to so many significant digits.
func short(value float64, digits int) string {
	text := strconv.FormatFloat(value, 'g', digits, 64)
	if rounded, _ := strconv.ParseFloat(text, 64); math.Abs(value) < 1e12 {
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return text
}

// grouped words a count with commas.
func grouped(count int) string {
	if count < 1000 {
		return strconv.Itoa(count)
	}
	return fmt.Sprintf("%s,%03d", grouped(count/1000), count%1000)
}

func counted(count int, noun string) string {
	return grouped(count) + " " + noun + lo.Ternary(count == 1, "", "s")
}
