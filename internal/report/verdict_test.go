package report

import (
	"strings"
	"testing"

	"github.com/padsnap/padsnap/internal/report/console"
)

func TestTheVerdictCoversBothDies(t *testing.T) {
	unchecked := RuleCheck{Unchecked: []UncheckedRule{{"M2", "SLOT"}}}
	for _, c := range []struct {
		first, mate Wiring
		want        string
		found       bool
	}{
		{want: "clean"},
		{mate: Wiring{RuleCheck: unchecked}, want: "not clean: 1 rule not checked"},
		{mate: Wiring{AlreadyOpen: []string{"a"}}, want: "not clean: 1 net open in the input", found: true},
		{mate: Wiring{RuleCheck: RuleCheck{Markers: []Marker{{Rule: "SHORT"}}}}, want: "not clean: 1 violation", found: true},
		{
			first: Wiring{NetsToReroute: []string{"a"}, RuleCheck: unchecked}, mate: Wiring{NetsToReroute: []string{"b"}},
			want: "not clean: 2 nets left to reroute, 1 rule not checked", found: true,
		},
	} {
		r := Report{Legalization: &Legalization{Wiring: c.first}, Mate: &Mate{MateMoves: &MateMoves{Wiring: c.mate}}}
		if f := r.Faults(); f.String() != c.want || f.Found() != c.found || f.Clean() != (c.want == "clean") {
			t.Errorf("got %q, found %v; want %q, found %v", f, f.Found(), c.want, c.found)
		}
	}
}

func TestTheSummaryOfDRCCountsFamilies(t *testing.T) {
	short := Marker{"SHORT", "M2", []string{"a", "b\x1b"}, [4]int64{1500, 2000, 1600, 2100}}
	r := DRC{DBUPerMicron: 1000, OpenNets: []string{"c"}, RuleCheck: RuleCheck{Markers: []Marker{{"AREA", "M1", []string{"a"}, [4]int64{}}, short, short}}}
	var text strings.Builder
	r.Print(console.New(&text, nil, false))
	if want := `markers:    3 violations
              SHORT on M2 at (1.5, 2): a and b` + "\ufffd" + `, and 1 more like it
              AREA on M1 at (0, 0): a
open:       1 net: c
verdict:    not clean: 3 violations, 1 open net
`; text.String() != want {
		t.Errorf("got\n%swant\n%s", &text, want)
	}
}
