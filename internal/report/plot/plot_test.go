package plot

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"image/png"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/demand"
	"github.com/padsnap/padsnap/legalize"
)

const hostile = "</script><b>"

func pt(x, y int64) geom.Point { return geom.Point{X: x, Y: y} }

// scene has a terminal that stays, two that move by 1 and 4.5 µm, and a fixed one.
func scene() *Scene {
	die := geom.Polygon([]geom.Point{pt(0, 0), pt(20000, 0), pt(20000, 8000), pt(12000, 8000), pt(12000, 16000), pt(0, 16000)})
	return &Scene{
		Title: "top " + hostile + " {{data}}\x01\xe9", Scale: 1000, Unit: "µm",
		Lattice: legalize.Lattice{Origin: pt(1000, 1000), Pitch: pt(2000, 2000)},
		Dies: []Die{{
			Name: "logic", Outline: &die, Pad: pt(800, 800),
			Obstacles: []geom.Shape{{Box: geom.R(6000, 2000, 10000, 6000)}},
			From:      []geom.Point{pt(1000, 1000), pt(8250, 4750), pt(3500, 12500), pt(17000, 3000)},
			To:        []geom.Point{pt(1000, 1000), pt(11000, 3000), pt(3000, 13000), pt(17000, 3000)},
			Names:     []string{"b0", "b1", "b2", "b3"},
			Nets:      []string{"clk", hostile, `clk\[1\]`, "<!--VDD"},
			Fixed:     []bool{false, false, false, true},
		}},
	}
}

func checkScene() *Scene {
	s := scene()
	s.Dies[0].To = nil
	s.Dies[0].Violations = []Violation{{1, "off the lattice", ""}, {1, "on an obstacle", "macro " + hostile}, {2, "off the lattice", ""}}
	return s
}

func wire(net string, x0, y0, x1, y1 int64) Wire {
	return Wire{net, geom.Shape{Box: geom.R(x0, y0, x1, y1)}}
}

// troubledScene adds wiring, a left net and all kinds of notes to scene. Its second
// die has a terminal and a marker, is mirrored, and has units of twice the size.
func troubledScene() *Scene {
	s := scene()
	s.Verdict = Verdict{Text: "not clean: " + hostile, Notes: []string{"not checked: " + hostile}}
	s.Warnings, s.LeftOut, s.Facts = []string{"mind " + hostile}, []string{"faults of " + hostile}, []Fact{{hostile, hostile}}
	s.Worst = NetTable{Columns: []string{"slack"}, Rows: []NetRow{{0, "clk", []string{"-3 ps"}}, {1, hostile + "2", []string{hostile}}}}
	first := &s.Dies[0]
	first.Left = []LeftNet{{"clk", "walled in", "M2", pt(1000, 7000)}}
	first.Remarks = []Remark{{"waived", "AREA", "M1", []string{"clk"}, geom.R(5000, 5000, 5200, 5200)}}
	first.Dummies = []geom.Point{pt(7000, 13000), pt(9000, 13000)}
	first.Partners = []Partner{NoPartner, NoPartner, {1, 0}, NoPartner}
	first.AllNets = []string{"idle/é2", "idle/ab", "clk", "idle/a", "idle/\xe91"}
	first.Layers = []Layer{
		{Name: "M1", Removed: []Wire{wire("clk", 500, 8900, 5500, 9100)}, Kept: []Wire{wire("reset", 500, 9900, 5500, 10100)}},
		{Name: hostile, AboveBond: true, Added: []Wire{wire("clk", 500, 10900, 5500, 11100)}, Grown: []Wire{wire("clk", 5300, 10800, 5700, 11200)}},
	}
	first.Layers[0].Lengths, first.Layers[1].Lengths = []Length{{"reset", 0, 0}, {"clk", 4800, 0}}, []Length{{"clk", 0, 4800}}
	s.Dies = append(s.Dies, Die{
		Name: "memory", Frame: Frame{Factor: 2, Orient: geom.FN, Shift: pt(20000, 0)}, Outline: &geom.Shape{Box: geom.R(0, 0, 10000, 7000)},
		From: []geom.Point{pt(8250, 3250)}, To: []geom.Point{pt(8500, 6500)}, Names: []string{"m0"}, Nets: []string{"data"}, Partners: []Partner{{0, 2}},
		Markers: []Marker{{"SHORT", "M3", []string{"data", hostile}, geom.R(800, 450, 1000, 550), ""}},
	})
	return s
}

// drcScene has neither terminals nor sites.
func drcScene() *Scene {
	d := troubledScene().Dies
	return &Scene{Scale: 1000, Unit: "µm", Dies: []Die{{Left: d[0].Left, Markers: d[1].Markers, Layers: d[0].Layers}}}
}

// demandScene has cells of one site each, and no legal site right of x = 16.
func demandScene(t *testing.T) *Scene {
	t.Helper()
	s := scene()
	s.Dies[0].To, s.Dies[0].Fixed, s.DemandOnly = nil, nil, true
	sites := demand.SitesOf(legalize.Problem{Lattice: s.Lattice, Window: new(geom.R(0, 0, 16000, 16000))})
	var err error
	if s.Demand, err = demand.New(demand.Load{Places: s.Dies[0].From, Sites: sites}); err != nil {
		t.Fatal(err)
	}
	return s
}

// moves returns a scene of bare numbers.
func moves(lattice legalize.Lattice, from, to []geom.Point) *Scene {
	return &Scene{Scale: 1, Lattice: lattice, Dies: []Die{{From: from, To: to}}}
}

// crowdScene has side² terminals, each a little off its site.
func crowdScene(side int64) *Scene {
	var d Die
	for i := range side * side {
		site := pt(i%side*100, i/side*100)
		d.From, d.To = append(d.From, site.Add(pt(i%side*40/side, i%7))), append(d.To, site)
		d.Obstacles = append(d.Obstacles, geom.Shape{Box: geom.R(0, 0, 10, 10).Add(site).Add(pt(45, 45))})
		d.Left = append(d.Left, LeftNet{Net: fmt.Sprint("n", i), At: site})
	}
	d.Markers = []Marker{{Rule: "AREA", Box: geom.R(0, 0, 4, 4)}}
	return &Scene{Title: "crowd", Scale: 1, Lattice: legalize.Lattice{Pitch: pt(100, 100)}, Dies: []Die{d}}
}

func render(t *testing.T, name string, s *Scene) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := Write(&out, name, s); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// svgTexts fails unless the SVG is well formed.
func svgTexts(t *testing.T, s *Scene) (texts []string) {
	t.Helper()
	svg := render(t, "a.SVG", s)
	if bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) || len(svg) > 3<<20 {
		t.Errorf("the SVG has a number that is none, or too many bytes (%d)", len(svg))
	}
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok && strings.TrimSpace(string(text)) != "" {
			texts = append(texts, string(text))
		}
	}
}

func TestSVGSaysWhatHappened(t *testing.T) {
	euclid := scene()
	d := euclid.Dies[0]
	euclid.Norm, d.To[1], d.To[2] = 2, d.From[1].Add(pt(3000, -4000)), d.From[2]
	unit, corners := legalize.Lattice{Pitch: pt(1, 1)}, []geom.Point{pt(-1e18, 1e18), pt(1e18, -1e18)}
	far, vast := moves(unit, corners, corners), moves(legalize.Lattice{Pitch: pt(1e18, 1e18), Stagger: true}, corners, corners)
	long := moves(unit, []geom.Point{{}}, []geom.Point{pt(4757993860, 1)})
	for s, want := range map[*Scene][]string{
		long:            {"1 terminal, 1 moved; total 4757993861, longest 4757993861"},
		scene():         {"top " + hostile + " {{data}}\ufffdé", "3 terminals and 1 fixed, 2 moved; total 5.5 µm, longest 4.5 µm", "lattice, pitch 2 µm", "2 µm", "fixed"},
		checkScene():    {"3 terminals and 1 fixed", "b1 at (8.25, 4.75) macro " + hostile, "off the lattice", "on an obstacle", "legal"},
		euclid:          {"3 terminals and 1 fixed, 1 moved; total 5 µm, longest 5 µm", "straight line, in µm"},
		crowdScene(300): {"Each cell shows the longest move that ends in it.", "n18, at (1800, 0)", "AREA, at (0, 0)", "and 89,981 more, which an .html plot lists"},
		far:             {"2 terminals, 0 moved", "The sites are too close together to draw."},
		vast:            {"2 terminals, 0 moved"},

		{Scale: 1, Sites: []geom.Point{}, Dies: []Die{{To: []geom.Point{}}}}: {"0 terminals, 0 moved"},

		drcScene():     {"1 violation, 1 open net", "clk: walled in, on M2 at (1, 7)"},
		demandScene(t): {"4 terminals, 64 legal sites", "in cells of 2 × 2 µm, before any move"},
		troubledScene(): {
			"not clean: " + hostile + "; 1 warning; some things are left out", "not checked: " + hostile, "warning: mind " + hostile, "left out: faults of " + hostile,
			"4 terminals and 1 fixed on 2 dies, 3 moved; total 12.5 µm, longest 7 µm", "die 1: logic", "die 2: memory", "mirrored in x on the map",
			"clk: walled in, on M2 at (1, 7) of die 1", "SHORT: data and " + hostile + ", on M3 at (1.6, 0.9) of die 2", "dummy pad", "waived: 1, which an .html plot lists",
		},
	} {
		if texts := svgTexts(t, s); slices.ContainsFunc(want, func(text string) bool { return !slices.Contains(texts, text) }) {
			t.Errorf("got %q, want among them %q", texts, want)
		}
	}
}

func TestHistogramCountsEachMoveOnce(t *testing.T) {
	f := newFigure(scene())
	var counts []int
	for _, c := range f.classes {
		counts = append(counts, c.count)
	}
	want := make([]int, firstMarked+23) // bins of 0.2 µm up to 4.6
	want[classStill], want[classFixed], want[firstMarked+4], want[firstMarked+22] = 1, 1, 1, 1
	if f.binWidth != 0.2 || !slices.Equal(counts, want) {
		t.Errorf("bins of %v with %v", f.binWidth, counts)
	}
}

func TestEveryViolationIsCountedAndTheRarestShown(t *testing.T) {
	kinds := newFigure(checkScene()).classes[firstMarked:]
	if len(kinds) != 2 || kinds[0].count != 2 || kinds[1].count != 1 || !slices.Equal(kinds[1].members, []int32{1}) {
		t.Errorf("got %+v", kinds)
	}
}

func TestSitesFollowTheDieAndTheStagger(t *testing.T) {
	s := scene()
	s.Lattice.Stagger, s.Region = true, new(geom.R(9000, 7000, 15000, 9000))
	got := slices.Collect(newPicture(newFigure(s)).sites())
	if want := []geom.Point{pt(10000, 7000), pt(12000, 7000), pt(14000, 7000), pt(9000, 9000), pt(11000, 9000)}; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestPNGMarksEachThingInItsPlace(t *testing.T) {
	s := troubledScene()
	s.Dies[0].Left[0].At = s.Dies[0].Left[0].At.Add(pt(1000, 0)) // off the dot of a site
	s.Dies[1].From[0], s.Dies[1].To[0] = pt(2250, 3250), pt(2500, 3500)
	image, err := png.Decode(bytes.NewReader(render(t, "a.png", s)))
	if err != nil {
		t.Fatal(err)
	}
	layout, to := newPicture(newFigure(s)), s.Dies[0].To
	mate := layout.at(pt(15000, 7000))
	for _, c := range []struct {
		what string
		at   xy
		want colour
	}{
		{"a terminal that stays", layout.at(to[0]), stillColour},
		{"the longest move", layout.at(to[1]), ramp[len(ramp)-1]},
		{"a fixed terminal", layout.at(to[3]), fixedColour},
		{"the marker", layout.at(pt(18200, 1000)), markerColour},
		{"the left net", layout.at(pt(2000, 7000)), 0xfec12eff}, // leftColour over the die
		{"the inside of the second die's terminal", mate.plus(-8, -8), dieColour},
		{"its rim", mate.plus(-layout.half().x-1, -layout.half().y-1), rampColour(4.0 / 22)},
	} {
		r, g, b, _ := image.At(int(density*c.at.x), int(density*c.at.y)).RGBA()
		if got := colour(r>>8<<24 | g>>8<<16 | b>>8<<8 | 0xff); got != c.want {
			t.Errorf("%s is %08x, want %08x", c.what, got, c.want)
		}
	}
}

func TestHTMLIsOfflineAndKeepsNamesAsText(t *testing.T) {
	page := string(render(t, "a.html", troubledScene()))
	for text, want := range map[string]int{hostile: 0, "<!--": 0, "</script>": 4, "src=": 0, "href=": 1, `href="data:,"`: 1, blockSlot: 0} {
		if got := strings.Count(page, text); got != want {
			t.Errorf("%q occurs %d times, want %d", text, got, want)
		}
	}
}

func TestHugePagesKeepTheWiringThatMatters(t *testing.T) {
	wanted := nearTheAction(Die{
		Layers:  []Layer{{Removed: []Wire{wire("a", 0, 0, 10, 2)}}, {Added: []Wire{wire("a", 10, 0, 12, 20)}}},
		Markers: []Marker{{Nets: []string{"b"}, Box: geom.R(100, 100, 102, 102)}},
		Left:    []LeftNet{{Net: "c"}},
	}, 5)
	for _, c := range []struct {
		Wire
		want bool
	}{
		{wire("a", 12, 18, 90, 20), true}, {wire("a", 13, 18, 90, 20), false}, {wire("other", 0, 0, 10, 2), false},
		{wire("b", 107, 100, 200, 102), true}, {wire("b", 108, 100, 200, 102), false}, {wire("c", 900, 900, 902, 950), true},
	} {
		if wanted(c.Wire, 0) != c.want {
			t.Errorf("%v: want %v", c.Wire, c.want)
		}
	}
}

func TestUnknownEnding(t *testing.T) {
	if CheckName("a.pdf") == nil || Write(io.Discard, "svg", scene()) == nil {
		t.Error("a name with no format was accepted")
	}
}

func TestUnchangedWiringGivesWayToTheLimit(t *testing.T) {
	kept := []Wire{wire("changed", 0, 0, 9, 2), wire("left", 50, 0, 59, 2), wire("marked", 100, 0, 109, 2)}
	die := Die{
		Layers:  []Layer{{Added: []Wire{wire("changed", 9, 0, 11, 9)}, Kept: kept}},
		Markers: []Marker{{Nets: []string{"marked"}, Box: geom.R(100, 0, 102, 2)}},
		Left:    []LeftNet{{Net: "left"}},
	}
	for most, want := range map[int]string{4: "changed left marked", 3: "left marked", 2: "marked", 1: ""} {
		var nets []string
		for i, w := range kept {
			if keptWithin(most, die, 5)(w, i) {
				nets = append(nets, w.Net)
			}
		}
		if got := strings.Join(nets, " "); got != want {
			t.Errorf("at most %d shapes: kept %q, want %q", most, got, want)
		}
	}
}

func TestFrameIsUndoneInEveryOrientation(t *testing.T) {
	box := geom.R(1, 2, 4, 9)
	for orient := range geom.FE + 1 {
		frame := Frame{Factor: 3, Orient: orient, Shift: pt(-70, 11)}
		if got := frame.own(frame.Rect(box)); got != geom.R(3, 6, 12, 27) {
			t.Errorf("%v gives back %v", orient, got)
		}
	}
}

func TestDemandTurnsWarmWhereTerminalsOutnumberSites(t *testing.T) {
	for cell, want := range map[demand.Cell]string{
		{Terminals: 4, Sites: 16}: "½", {Terminals: 16, Sites: 16}: "1", {Terminals: 17, Sites: 16}: "2", {Terminals: 65, Sites: 16}: "more", {Terminals: 1}: "no site",
	} {
		if got := demandSteps[demandStepOf(cell)].label; got != want {
			t.Errorf("%+v is in the step %q, want %q", cell, got, want)
		}
	}
	s := demandScene(t)
	image, err := png.Decode(bytes.NewReader(render(t, "a.png", s)))
	if err != nil {
		t.Fatal(err)
	}
	isWarm := func(p geom.Point) bool {
		at := newPicture(newFigure(s)).at(p)
		red, green, _, _ := image.At(int(density*at.x), int(density*at.y)).RGBA()
		return red > green
	}
	if roomy, full := isWarm(pt(200, 200)), isWarm(pt(17800, 3800)); roomy || !full {
		t.Errorf("warm where there is room: %v; where there is no site: %v", roomy, full)
	}
}
