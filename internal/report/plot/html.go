package plot

import (
	_ "embed" // for the page and its script
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed data.js
	dataScript string
	//go:embed draw.js
	drawScript string
	//go:embed page.js
	pageScript string
)

// pageData is the scene as data.js reads it. Places are offsets from Corner,
// which keeps them exact in a double, and terminals come class by class.
type pageData struct {
	Unit   string
	Scale  string // whole numbers are text where they may pass 2^53
	Corner [2]string
	Size   [2]int64
	Check  bool
	Norm   int
	Pad    [2]int64
	Gap    float64

	Die, Region []int64 // x and y of each corner
	Polygons    [][]int64
	Lattice     *pageLattice
	Boxes       string // packed: corner and size of each obstacle
	Sites       string // packed
	Terminals   string // packed: place and move of each

	Classes     []pageClass
	Names, Nets []string
	Faults      map[int32]string
	Colours     map[string]colour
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

func writeHTML(w io.Writer, f *figure) error {
	height := f.drawPanel(newSVG(xy{}), xy{0, 4})
	panel := newSVG(xy{panelWidth, height - 20})
	f.drawPanel(panel, xy{0, 4})
	head, tail, _ := strings.Cut(pageHTML, "{{data}}")
	slots := strings.NewReplacer(
		"{{title}}", html.EscapeString(printable(f.Title)),
		"{{summary}}", html.EscapeString(f.summary),
		"{{panel}}", string(panel.close()),
		"{{script}}", dataScript+drawScript+pageScript,
	)
	if _, err := slots.WriteString(w, head); err != nil {
		return err
	}
	// The encoder escapes <, so no name can end the script element.
	if err := json.NewEncoder(w).Encode(f.pageData()); err != nil {
		return err
	}
	_, err := slots.WriteString(w, tail)
	return err
}

func (f *figure) pageData() *pageData {
	corner := f.bounds.Min
	d := &pageData{
		Unit: f.Unit, Scale: fmt.Sprint(int64(f.Scale)), Check: f.isCheck(), Norm: int(f.Norm), Pad: pair(f.Pad), Gap: f.gap(),
		Corner: [2]string{strconv.FormatInt(corner.X, 10), strconv.FormatInt(corner.Y, 10)},
		Size:   pair(f.bounds.Max.Sub(corner)),
		Colours: map[string]colour{
			"die": dieColour, "edge": faintInk, "site": siteColour, "blocked": blockedColour,
			"blockedEdge": blockedEdge, "before": beforeColour, "ink": ink,
		},
	}
	if f.Die != nil {
		d.Die = outline(*f.Die, corner)
	}
	if f.Region != nil {
		d.Region = outline(geom.Shape{Box: *f.Region}, corner)
	}
	if pitch := f.Lattice.Pitch; f.Sites == nil {
		origin := f.Lattice.Origin.Sub(corner)
		d.Lattice = &pageLattice{[2]int64{origin.X % pitch.X, origin.Y % (2 * pitch.Y)}, pair(pitch), f.Lattice.Stagger}
	}
	var boxes, sites packed
	for _, o := range f.Obstacles {
		if o.Poly != nil {
			d.Polygons = append(d.Polygons, outline(o, corner))
		} else {
			boxes.add(o.Box.Min.Sub(corner), o.Box.Max.Sub(o.Box.Min))
		}
	}
	for _, site := range f.Sites {
		sites.add(site.Sub(corner))
	}
	d.Boxes, d.Sites = boxes.String(), sites.String()
	f.addTerminals(d)
	return d
}

func (f *figure) addTerminals(d *pageData) {
	faults := lo.GroupByMap(f.Violations, func(v Violation) (int32, string) {
		return int32(v.Terminal), textfile.UTF8(strings.TrimSuffix(v.Kind+": "+v.Detail, ": "))
	})
	d.Faults = map[int32]string{}
	var terminals packed
	var written int32
	for _, class := range f.classes {
		d.Classes = append(d.Classes, pageClass{class.label, class.colour, len(class.members)})
		for _, i := range class.members {
			terminals.add(f.From[i].Sub(f.bounds.Min), f.final(i).Sub(f.From[i]))
			if f.Names != nil {
				d.Names = append(d.Names, textfile.UTF8(f.Names[i]))
			}
			if f.Nets != nil {
				d.Nets = append(d.Nets, textfile.UTF8(f.Nets[i]))
			}
			if faults[i] != nil {
				d.Faults[written] = strings.Join(faults[i], "\n")
			}
			written++
		}
	}
	d.Terminals = terminals.String()
}

func pair(p geom.Point) [2]int64 { return [2]int64{p.X, p.Y} }

func outline(shape geom.Shape, corner geom.Point) (coordinates []int64) {
	corners := shape.Poly
	if a, b := shape.Box.Min, shape.Box.Max; corners == nil {
		corners = []geom.Point{a, {X: b.X, Y: a.Y}, b, {X: a.X, Y: b.Y}}
	}
	for _, p := range corners {
		coordinates = append(coordinates, p.X-corner.X, p.Y-corner.Y)
	}
	return coordinates
}

// packed holds numbers as varints, half the size of JSON and quicker to load.
type packed []byte

func (p *packed) add(points ...geom.Point) {
	for _, at := range points {
		*p = binary.AppendVarint(binary.AppendVarint(*p, at.X), at.Y)
	}
}

func (p *packed) String() string { return base64.StdEncoding.EncodeToString(*p) }
