package job

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/app/option"
	"github.com/padsnap/padsnap/internal/report"
)

const bondTech = `VERSION 5.8 ;
LAYER L TYPE ROUTING ; DIRECTION HORIZONTAL ; WIDTH 0.1 ; SPACING 0.1 ; END L
LAYER C TYPE CUT ; END C
LAYER M TYPE ROUTING ; DIRECTION VERTICAL ; WIDTH 0.1 ; SPACING 0.1 ; END M
LAYER HB TYPE CUT ; SPACING 0.2 ; END HB
LAYER T TYPE ROUTING ; DIRECTION HORIZONTAL ; WIDTH 0.1 ; SPACING 0.1 ; END T
VIA BOND LAYER M ; RECT -.2 -.2 .2 .2 ; LAYER HB ; RECT -.1 -.1 .1 .1 ; LAYER T ; RECT -.2 -.2 .2 .2 ; END BOND
`

// leastStretch tries every way to put the bonds of some nets on the eight sites of the die, given the box of each net.
func leastStretch(boxes []geom.Rect, weights []int64, bonds []int, taken uint) int64 {
	if len(bonds) == 0 {
		return lo.Sum(lo.Map(boxes, func(b geom.Rect, net int) int64 { return weights[net] * (b.Dx() + b.Dy()) }))
	}
	least, net := int64(math.MaxInt64), bonds[0]
	old := boxes[net]
	for site := range 8 {
		if at := (geom.Point{X: 1000 + 2000*int64(site%4), Y: 1000 + 2000*int64(site/4)}); taken&(1<<site) == 0 {
			boxes[net] = old.Union(geom.Rect{Min: at, Max: at})
			least = min(least, leastStretch(boxes, weights, bonds[1:], taken|1<<site))
		}
	}
	boxes[net] = old
	return least
}

func TestWireLengthClaimsOnlyWhatIsTrue(t *testing.T) {
	t.Chdir(t.TempDir())
	lo.Must0(os.WriteFile("tech.lef", []byte(bondTech), 0o600))
	const trials = 60
	random, found := rand.New(rand.NewPCG(5, 6)), 0
	point := func() geom.Point { return geom.Point{X: 100 + 100*random.Int64N(78), Y: 100 + 100*random.Int64N(38)} }
	for trial := range trials {
		var pins, nets, rows strings.Builder
		boxes, weights, bonds := make([]geom.Rect, 3), make([]int64, 3), []int{}
		for net := range boxes {
			at := point()
			boxes[net], weights[net] = geom.Rect{Min: at, Max: at}, 1+int64(trial%2)*random.Int64N(3)
			fmt.Fprintf(&pins, "- p%d + NET n%[1]d + LAYER L ( -50 -50 ) ( 50 50 ) + FIXED ( %d %d ) N ;\n", net, at.X, at.Y)
			fmt.Fprintf(&rows, "n%d,%d\n", net, weights[net])
			fmt.Fprintf(&nets, "- n%d ( PIN p%[1]d )", net)
			for range 1 + random.IntN(3-net) {
				at := point()
				fmt.Fprintf(&nets, " + ROUTED M ( %d %d ) BOND", at.X, at.Y)
				bonds = append(bonds, net)
			}
			nets.WriteString(" ;\n")
		}
		text := fmt.Sprintf("VERSION 5.8 ;\nDESIGN t ;\nUNITS DISTANCE MICRONS 1000 ;\nDIEAREA ( 0 0 ) ( 8000 4000 ) ;\nPINS 3 ;\n%sEND PINS\nNETS 3 ;\n%sEND NETS\nEND DESIGN\n", &pins, &nets)
		lo.Must0(os.WriteFile("in.def", []byte(text), 0o600))
		lo.Must0(os.WriteFile("weights.csv", []byte(rows.String()), 0o600))
		settings := lo.Must(option.Parse(option.Legalize, "lef", "tech.lef", "def", "in.def", "via", "BOND", "pitch", "2",
			"wires", "keep", "objective", "wirelength", "weights", "weights.csv", "output", os.DevNull))
		r := lo.Must(new(Runner).Run(t.Context(), settings, Observer{})).Report.(*report.Report)
		cost, bound, least := lo.Must(r.Cost.Int64()), lo.Must(r.LowerBound.Int64()), leastStretch(boxes, weights, bonds, 0)
		if bound > least || least > cost || r.Optimal != (bound == cost) || trial%2 == 0 && r.HalfPerimeter.After != r.Cost {
			t.Fatalf("the least is %d, but the report has %+v and %+v for\n%s", least, r.Solution, r.HalfPerimeter, text)
		}
		if cost == least {
			found++
		}
	}
	if found < trials*3/4 {
		t.Errorf("the least was found in only %d of %d", found, trials)
	}
	t.Log(found)
}
