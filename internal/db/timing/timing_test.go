package timing

import (
	"math"
	"slices"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/lef"
)

func index(t *testing.T) *design.Index {
	t.Helper()
	library := lo.Must(lef.Parse("t.lef", []byte("MACRO G SIZE 1 BY 1 ; PIN A END A PIN Y END Y PIN D[0] END D[0] END G")))
	file := lo.Must(def.Parse("t.def", []byte(`VERSION 5.8 ; UNITS DISTANCE MICRONS 1000 ;
COMPONENTS 2 ; - top/u\[1\] G ; - v G ; END COMPONENTS
PINS 1 ; - out[3] + NET c ; END PINS
NETS 6 ; - a ( top/u\[1\] Y ) ( v A ) ; - b\[0\] ( v D[0] ) ; - c ( PIN out[3] ) ; - data1 ; - data2 ; - clk + USE CLOCK ; END NETS
END DESIGN`)))
	return lo.Must(design.NewIndex(t.Context(), lo.Must(design.New(file, library)), 1))
}

func TestRowsFindTheirNets(t *testing.T) {
	rows := []table.Slack{
		{Name: "top/u[1]/Y", Slack: 5, Drive: 3}, {Name: "v:A", Slack: -7}, {Name: "a", Slack: 9, Drive: 2},
		{Name: "v/D[0]", Slack: 1}, {Name: "out[3]", Slack: 2}, {Name: "data*", Slack: 3}, {Name: "data2", Slack: 40},
		{Name: "v/Z"}, {Name: "w/A"}, {Name: "v/Y"}, {Name: "none*"},
	}
	used := make([]bool, len(rows))
	b := Match(index(t), rows, used)
	got := lo.Map(b, func(n Net, _ int) [2]float64 { return [2]float64{n.Slack, n.Drive} })
	if want := [][2]float64{{-7, 3}, {1, 0}, {2, 0}, {3, 0}, {40, 0}, {math.Inf(1), 0}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if slices.Index(used, false) != 7 || slices.Contains(used[7:], true) {
		t.Errorf("the used rows are %v", used)
	}
}

func TestWeights(t *testing.T) {
	// The median positive slack is 100 ps, so the margin is 25. The median drive is 2.
	rows := []table.Slack{{Name: "a", Slack: -80, Drive: 2}, {Name: "b[0]", Slack: -40, Drive: 1}, {Name: "c", Slack: 10, Drive: 8}, {Name: "data*", Slack: 100}}
	b := Match(index(t), rows, make([]bool, len(rows)))
	Weigh(b)
	// The harms are 2*8, 1*4.5, 8/1.4^2, twice 2/5^2, and 2 for the clock.
	if got, want := lo.Map(b, func(n Net, _ int) int32 { return n.Weight }), []int32{1024, 288, 261, 8, 8, 128}; !slices.Equal(got, want) {
		t.Errorf("the weights are %v, want %v", got, want)
	}
	if got := lo.Map(b, func(n Net, _ int) bool { return n.Late }); !slices.Equal(got, []bool{true, true, true, false, false, true}) {
		t.Errorf("the late nets are %v", got)
	}
	if !b[0].GainsByShortening() || b[5].GainsByShortening() {
		t.Error("a late net is to be shortened, unless it is a clock")
	}
}

func TestClosedTimingStillRanksNets(t *testing.T) {
	b := Budget{{Slack: 300}, {Slack: 900}, {Slack: 2000}, untimed}
	Weigh(b)
	if b[0].Weight != MaxWeight || b[1].Weight <= b[2].Weight || b[2].Weight <= b[3].Weight {
		t.Errorf("got %+v", b)
	}
	if n := Budget(nil).Of(3); n.Weight != 1 || n.Late {
		t.Errorf("a net without timing is %+v", n)
	}
}
