package plot

import (
	"encoding/binary"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// pageData is the scene as data.js reads it. Places are offsets from Corner,
// which keeps them exact in a double, and terminals come class by class.
type pageData struct {
	Unit      string
	Scale     string // whole numbers are text where they may pass 2^53
	Corner    [2]string
	Size      [2]int64
	Check     bool
	Norm      int
	Pad       [2]int64
	Gap       float64
	WireWidth int64 // the least, or 0
	Trimmed   bool  // some unchanged wiring is left out

	Dies    []pageDie
	Region  []int64 // x and y of each corner
	Lattice *pageLattice
	Sites   packed

	Terminals packed // place and move of each
	Owners    packed // die and net of each
	Classes   []pageClass
	Names     []string
	Faults    map[int32]string

	ProblemBoxes packed // corner and size of each
	Problems     packed // whether it is a left net, its die, two words (what, layer), and two nets
	LeftNoun     string

	Nets, Words []string
	Colours     map[string]colour

	wiring      []byte // base64, kept out of the JSON so that the browser need not parse it
	corner      geom.Point
	nets, words stringTable
}

type pageDie struct {
	Name     string
	Outline  []int64
	Polygons [][]int64 // obstacles
	Boxes    packed    // corner and size of each other obstacle
	Layers   []pageLayer
}

type pageLattice struct {
	Origin, Pitch [2]int64
	Stagger       bool
}

type pageClass struct {
	Label  string
	Colour colour
	Count  int
}

func (f *figure) pageData() *pageData {
	corner := f.bounds.Min
	d := &pageData{
		Unit: f.Unit, Scale: strconv.FormatInt(int64(f.Scale), 10), Check: f.isCheck(), Norm: int(f.Norm), Pad: pair(f.pad()), Gap: f.gap(),
		Corner: [2]string{strconv.FormatInt(corner.X, 10), strconv.FormatInt(corner.Y, 10)},
		Size:   pair(f.bounds.Max.Sub(corner)), LeftNoun: f.leftNoun(), corner: corner,
		Colours: map[string]colour{
			"die": dieColour, "edge": faintInk, "site": siteColour, "blocked": blockedColour, "blockedEdge": blockedEdge,
			"mateEdge": mateEdge, "mateBlocked": mateBlocked, "before": beforeColour, "ink": ink, "paper": paper,
			"marker": markerColour, "left": leftColour, "Added": addedColour, "Removed": removedColour, "Kept": keptColour,
		},
	}
	if f.Region != nil {
		d.Region = d.outline(geom.Shape{Box: *f.Region})
	}
	if pitch := f.Lattice.Pitch; f.hasLattice() {
		origin := f.Lattice.Origin.Sub(corner)
		d.Lattice = &pageLattice{[2]int64{origin.X % pitch.X, origin.Y % (2 * pitch.Y)}, pair(pitch), f.Lattice.Stagger}
	}
	for _, site := range f.Sites {
		d.Sites.add(site.X-corner.X, site.Y-corner.Y)
	}
	d.addTerminals(f)
	d.addProblems(f.problems)
	for i, die := range f.Dies {
		d.addDie(f.dieName(i), die)
	}
	d.Nets, d.Words = d.nets.list, d.words.list
	return d
}

func (d *pageData) addTerminals(f *figure) {
	faults := lo.GroupByMap(f.violations, func(v Violation) (int32, string) {
		return int32(v.Terminal), textfile.UTF8(strings.TrimSuffix(v.Kind+": "+v.Detail, ": "))
	})
	d.Faults = map[int32]string{}
	var written int32
	for _, class := range f.classes {
		d.Classes = append(d.Classes, pageClass{class.label, class.colour, len(class.members)})
		for _, i := range class.members {
			at, move := f.from[i].Sub(d.corner), f.final(i).Sub(f.from[i])
			d.Terminals.add(at.X, at.Y, move.X, move.Y)
			d.Owners.add(int64(f.die[i]), d.nets.index(lo.NthOrEmpty(f.nets, i)))
			if f.names != nil {
				d.Names = append(d.Names, textfile.UTF8(f.names[i]))
			}
			if faults[i] != nil {
				d.Faults[written] = strings.Join(faults[i], "\n")
			}
			written++
		}
	}
}

func (d *pageData) addProblems(problems []problem) {
	for _, p := range problems {
		box := d.box(p.box)
		d.ProblemBoxes.add(box[:]...)
		d.Problems.add(lo.Ternary[int64](p.isLeft, 1, 0), int64(p.die), d.words.index(p.what), d.words.index(p.layer),
			d.nets.index(lo.NthOrEmpty(p.nets, 0)), d.nets.index(lo.NthOrEmpty(p.nets, 1)))
	}
}

func (d *pageData) addDie(name string, die Die) {
	page := pageDie{Name: printable(name), Layers: d.layers(die, int64(d.Gap))}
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

// A stringTable numbers the texts that occur many times. The empty text is -1.
type stringTable struct {
	list    []string
	indexOf map[string]int64
}

func (t *stringTable) index(text string) int64 {
	if t.indexOf == nil {
		t.indexOf = map[string]int64{"": -1}
	}
	i, known := t.indexOf[text]
	if !known {
		i = int64(len(t.list))
		t.list, t.indexOf[text] = append(t.list, textfile.UTF8(text)), i
	}
	return i
}
