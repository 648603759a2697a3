package plot

import (
	"encoding/binary"
	"slices"
	"strconv"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/demand"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// pageData is the scene as data.js reads it. Places are offsets from the lower left
// corner of the map, which keeps them exact in a double. Terminals come class by class.
type pageData struct {
	Unit       string
	Scale      string // whole numbers are text where they may pass 2^53
	Size       [2]int64
	Check      bool
	DemandOnly bool
	Norm       int
	Pad        [2]int64
	Gap        float64
	WireWidth  int64 // the least, or 0

	Dies    []pageDie
	Region  []int64 // x and y of each corner
	Lattice *pageLattice
	Sites   packed
	Demand  *pageDemand

	Terminals packed // place and move of each
	Owners    packed // die and net of each
	Fixed     packed // the numbers of those that may not move
	Partners  packed // of each, if any has one
	Classes   []pageClass
	Names     []string

	ProblemBoxes packed // corner and size of each problem, and then of each remark
	Problems     packed // its index in ProblemFacts, two nets, and its terminal
	ProblemFacts []problemFacts

	Nets        []string
	NetDies     packed
	ChangeBoxes span
	Worst       NetTable
	WorstNets   []int64 // the net of each row
	Colours     map[string]tint

	// These two are kept out of the JSON, so that the browser need not parse them to open the page.
	wiring    []byte // base64
	otherNets string // see addOtherNets

	trimmed []string // what was left out to keep the page small
	corner  geom.Point
	nets    netTable
}

type pageDie struct {
	Name string
	// A place (x, y) on the page is (Origin + x*Across + y*Up) on the die.
	Origin     [2]string
	Across, Up [2]int64

	Edge, Blocked, BlockedEdge tint
	Outline                    []int64
	Polygons                   [][]int64 // obstacles
	Boxes                      packed    // corner and size of each other obstacle
	Dummies                    packed    // each place, less the one before
	Layers                     []pageLayer
}

type pageLattice struct {
	Origin, Pitch [2]int64
	Stagger       bool
}

type pageDemand struct {
	Boxes   packed // corner and size of each cell
	Counts  packed // its terminals, its sites, and an index into Colours or -1
	Colours []tint
}

type pageClass struct {
	Label  string
	Colour tint
	Count  int
}

var pageColours = map[string]colour{
	"die": dieColour, "edge": faintInk, "site": siteColour, "before": beforeColour, "ink": ink, "paper": paper,
	"marker": markerColour, "left": leftColour, "remark": remarkColour, "dummy": dummyColour,
	"Added": addedColour, "Removed": removedColour, "Grown": grownColour, "Kept": keptColour,
}

func (f *figure) pageData() *pageData {
	corner := f.bounds.Min
	d := &pageData{
		Unit: f.Unit, Scale: strconv.FormatInt(int64(f.Scale), 10), Size: pair(f.bounds.Max.Sub(corner)),
		Check: f.isCheck(), DemandOnly: f.DemandOnly, Norm: int(f.Norm), Pad: pair(f.pad()), Gap: f.gap(), Worst: f.Worst,
		Colours: lo.MapValues(pageColours, func(c colour, _ string) tint { return c.tint() }), corner: corner, nets: newNetTable(len(f.Dies)),
	}
	if f.Region != nil {
		d.Region = d.outline(geom.Shape{Box: *f.Region})
	}
	if f.hasLattice() {
		origin, pitch := f.Lattice.Origin.Sub(corner), f.Lattice.Pitch
		d.Lattice = &pageLattice{[2]int64{origin.X % pitch.X, origin.Y % (2 * pitch.Y)}, pair(pitch), f.Lattice.Stagger}
	}
	for _, site := range f.Sites {
		d.Sites.add(site.X-corner.X, site.Y-corner.Y)
	}
	if f.Demand != nil {
		d.addDemand(f.Demand)
	}
	numbers := d.addTerminals(f)
	d.addProblems(slices.Concat(f.problems, f.remarks), numbers)
	for i := range f.Dies {
		d.addDie(f, i)
	}
	for _, row := range f.Worst.Rows {
		d.WorstNets = append(d.WorstNets, d.nets.number(row.Die, row.Net))
	}
	d.ChangeBoxes = d.changeBoxes(f.Dies)
	d.Nets, d.NetDies = d.nets.names, d.nets.dies
	d.addOtherNets(f.Dies)
	return d
}

func (d *pageData) addDemand(m *demand.Map) {
	d.Demand = &pageDemand{Colours: lo.Map(demandSteps[:], func(s demandStep, _ int) tint { return s.colour.tint() })}
	for i, cell := range m.Cells {
		box := d.box(m.Box(i))
		d.Demand.Boxes.add(box[:]...)
		d.Demand.Counts.add(cell.Terminals, cell.Sites, int64(demandStepOf(cell)))
	}
}

// addTerminals returns the number that each terminal has on the page.
func (d *pageData) addTerminals(f *figure) (numbers []int64) {
	var order []int32
	for _, class := range f.classes {
		d.Classes = append(d.Classes, pageClass{class.label, class.colour.tint(), len(class.members)})
		order = append(order, class.members...)
	}
	numbers = make([]int64, len(order))
	for number, i := range order {
		numbers[i] = int64(number)
	}
	for _, i := range order {
		at, move := f.from[i].Sub(d.corner), f.final(i).Sub(f.from[i])
		d.Terminals.add(at.X, at.Y, move.X, move.Y)
		d.Owners.add(int64(f.die[i]), d.nets.number(f.die[i], lo.NthOrEmpty(f.nets, i)))
		if f.names != nil {
			d.Names = append(d.Names, textfile.UTF8(f.names[i]))
		}
		if f.fixed[i] {
			d.Fixed.add(numbers[i])
		}
		if f.partners != nil {
			d.Partners.add(numberOf(f.partners[i], numbers))
		}
	}
	return numbers
}

func numberOf(terminal int, numbers []int64) int64 {
	if terminal < 0 {
		return -1
	}
	return numbers[terminal]
}

func (d *pageData) addProblems(problems []problem, numbers []int64) {
	known := map[problemFacts]int64{}
	for _, p := range problems {
		if !lo.HasKey(known, p.problemFacts) {
			known[p.problemFacts] = int64(len(known))
			d.ProblemFacts = append(d.ProblemFacts, problemFacts{p.Type, p.Die, textfile.UTF8(p.Kind), textfile.UTF8(p.Text), textfile.UTF8(p.Layer)})
		}
		box := d.box(p.box)
		d.ProblemBoxes.add(box[:]...)
		d.Problems.add(known[p.problemFacts], d.nets.number(p.Die, lo.NthOrEmpty(p.nets, 0)), d.nets.number(p.Die, lo.NthOrEmpty(p.nets, 1)), numberOf(p.terminal, numbers))
	}
}

func (d *pageData) addDie(f *figure, index int) {
	die, blocked := f.Dies[index], obstacleStyle(index)
	own := func(offset geom.Point) geom.Point { return die.Frame.own(geom.Rect{}.Add(d.corner).Add(offset)).Min }
	origin := own(geom.Point{})
	page := pageDie{
		Name:   printable(f.dieName(index)),
		Origin: [2]string{strconv.FormatInt(origin.X, 10), strconv.FormatInt(origin.Y, 10)},
		Across: pair(own(unitX).Sub(origin)), Up: pair(own(unitY).Sub(origin)),
		Edge: edgeColour(index).tint(), Blocked: blocked.fill.tint(), BlockedEdge: blocked.stroke.tint(),
		Layers: d.layers(index, die),
	}
	if die.Outline != nil {
		page.Outline = d.outline(*die.Outline)
	}
	for _, o := range die.Obstacles {
		if box := d.box(o.Box); o.Poly == nil {
			page.Boxes.add(box[:]...)
		} else {
			page.Polygons = append(page.Polygons, d.outline(o))
		}
	}
	last := d.corner
	for _, p := range die.Dummies {
		page.Dummies.add(p.X-last.X, p.Y-last.Y)
		last = p
	}
	d.Dies = append(d.Dies, page)
}

func pair(p geom.Point) [2]int64 { return [2]int64{p.X, p.Y} }

func (d *pageData) box(r geom.Rect) [4]int64 {
	return [4]int64{r.Min.X - d.corner.X, r.Min.Y - d.corner.Y, r.Dx(), r.Dy()}
}

func (d *pageData) outline(shape geom.Shape) (coordinates []int64) {
	corners := shape.Poly
	if a, b := shape.Box.Min, shape.Box.Max; corners == nil {
		corners = []geom.Point{a, {X: b.X, Y: a.Y}, b, {X: a.X, Y: b.Y}}
	}
	for _, p := range corners {
		coordinates = append(coordinates, p.X-d.corner.X, p.Y-d.corner.Y)
	}
	return coordinates
}

// packed holds numbers as varints, half the size of JSON and quicker to load. In JSON it is base64.
type packed []byte

func (p *packed) add(numbers ...int64) {
	for _, n := range numbers {
		*p = binary.AppendVarint(*p, n)
	}
}
