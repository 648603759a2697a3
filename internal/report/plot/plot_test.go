package plot

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize"
)

const hostile = "</script><b>"

func pt(x, y int64) geom.Point { return geom.Point{X: x, Y: y} }

// scene has a terminal that stays, two that move by 1 and 4.5 µm, and a fixed one.
func scene() *Scene {
	die := geom.Polygon([]geom.Point{pt(0, 0), pt(20000, 0), pt(20000, 8000), pt(12000, 8000), pt(12000, 16000), pt(0, 16000)})
	return &Scene{
		Title: "top " + hostile + " {{data}}\x01\xe9", Scale: 1000, Unit: "µm",
		Die:       &die,
		Obstacles: []geom.Shape{{Box: geom.R(6000, 2000, 10000, 6000)}},
		Lattice:   legalize.Lattice{Origin: pt(1000, 1000), Pitch: pt(2000, 2000)},
		Pad:       pt(800, 800),
		From:      []geom.Point{pt(1000, 1000), pt(8250, 4750), pt(3500, 12500), pt(17000, 3000)},
		To:        []geom.Point{pt(1000, 1000), pt(11000, 3000), pt(3000, 13000), pt(17000, 3000)},
		Names:     []string{"b0", "b1", "b2", "b3"},
		Nets:      []string{"clk", hostile, `clk\[1\]`, "<!--VDD"},
		Fixed:     []bool{false, false, false, true},
	}
}

func checkScene() *Scene {
	s := scene()
	s.To = nil
	s.Violations = []Violation{{1, "off the lattice", ""}, {1, "on an obstacle", "macro " + hostile}, {2, "off the lattice", ""}}
	return s
}

// crowdScene has side² terminals, each a little off its site.
func crowdScene(side int64) *Scene {
	s := &Scene{Title: "crowd", Scale: 1, Lattice: legalize.Lattice{Pitch: pt(100, 100)}}
	for i := range side * side {
		site := pt(i%side*100, i/side*100)
		s.From, s.To = append(s.From, site.Add(pt(i%side*40/side, i%7))), append(s.To, site)
		s.Obstacles = append(s.Obstacles, geom.Shape{Box: geom.R(0, 0, 10, 10).Add(site).Add(pt(45, 45))})
	}
	return s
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
	euclid.Norm, euclid.To[1], euclid.To[2] = 2, euclid.From[1].Add(pt(3000, -4000)), euclid.From[2]
	far := &Scene{Scale: 1, Lattice: legalize.Lattice{Pitch: pt(1, 1)}, From: []geom.Point{pt(-1e18, 1e18), pt(1e18, -1e18)}}
	far.To = far.From
	vast := &Scene{Scale: 1, Lattice: legalize.Lattice{Pitch: pt(1e18, 1e18), Stagger: true}, From: far.From, To: far.From}
	long := &Scene{Scale: 1, Lattice: far.Lattice, From: []geom.Point{{}}, To: []geom.Point{pt(4757993860, 1)}}
	for s, want := range map[*Scene][]string{
		long:            {"1 terminal, 1 moved; total 4757993861, longest 4757993861"},
		scene():         {"top " + hostile + " {{data}}\ufffdé", "4 terminals, 2 moved; total 5.5 µm, longest 4.5 µm", "lattice, pitch 2 µm", "2 µm", "fixed"},
		checkScene():    {"4 terminals, 3 violations", "off the lattice", "on an obstacle", "legal"},
		euclid:          {"4 terminals, 1 moved; total 5 µm, longest 5 µm", "straight line, in µm"},
		crowdScene(300): {"Each cell shows the longest move that ends in it."},
		far:             {"2 terminals, 0 moved", "The sites are too close together to draw."},
		vast:            {"2 terminals, 0 moved"},

		{Scale: 1, Sites: []geom.Point{}, To: []geom.Point{}}: {"0 terminals, 0 moved"},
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
	got := slices.Collect(newSheet(newFigure(s)).sites())
	if want := []geom.Point{pt(10000, 7000), pt(12000, 7000), pt(14000, 7000), pt(9000, 9000), pt(11000, 9000)}; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestPNGHasEachTerminalInItsColour(t *testing.T) {
	s := scene()
	picture, err := png.Decode(bytes.NewReader(render(t, "a.png", s)))
	if err != nil {
		t.Fatal(err)
	}
	layout := newSheet(newFigure(s))
	for i, want := range map[int]colour{0: stillColour, 1: ramp[len(ramp)-1], 3: fixedColour} {
		at := layout.at(s.To[i])
		if r, g, b, _ := picture.At(int(density*at.x), int(density*at.y)).RGBA(); colour(r>>8<<24|g>>8<<16|b>>8<<8|0xff) != want {
			t.Errorf("terminal %d is %x %x %x, want %x", i, r, g, b, want)
		}
	}
}

func TestHTMLIsOfflineAndKeepsNamesAsText(t *testing.T) {
	page := string(render(t, "a.html", checkScene()))
	for text, want := range map[string]int{hostile: 0, "<!--": 0, "</script>": 2, "src=": 0, "href=": 0, "{{script}}": 0} {
		if got := strings.Count(page, text); got != want {
			t.Errorf("%q occurs %d times, want %d", text, got, want)
		}
	}
}

func TestUnknownEnding(t *testing.T) {
	if CheckName("a.pdf") == nil || Write(io.Discard, "svg", scene()) == nil {
		t.Error("a name with no format was accepted")
	}
}
