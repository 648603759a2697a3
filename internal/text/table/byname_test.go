package table

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestLimitsAreRoundedDown(t *testing.T) {
	limits, err := ReadLimits(save(t, "net;max move (nm)\nstrobe*;1999,9\nlower;0\nTotal;1999,9\n"))
	if err != nil {
		t.Fatal(err)
	}
	names := [][]string{{"v1", "strobe_a"}, {"v2", "upper", "lower"}, {"v3"}, {"Total"}}
	got, warnings := limits.For(len(names), 1000, func(i int) []string { return names[i] })
	if want := []int64{1999, 0, NoLimit, 1999}; !slices.Equal(got, want) || len(warnings) > 0 {
		t.Errorf("got %v and %q, want %v", got, warnings, want)
	}
	for _, text := range []string{"a,-1", "a,far", "a,\nb,1", "a,1e30", "net,weight\na,2", "net,limit_dbu\na,2"} {
		if _, err := ReadLimits(save(t, text)); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestSlacksAsTimersWriteThem(t *testing.T) {
	want := []Slack{{"clk", math.Inf(1), 0, 0}, {"u1/A", -35.5, 2.5, 0}, {"d[3]", 410, 0, 0}}
	for _, text := range []string{
		"clk,INF\nu1/A,-35.5,2.5\nd[3],410\n",
		"net,slack,drive\nclk,inf,\nu1/A,-35.5,2.5\nd[3],410,\n",
		"pin slack_ns drive\nclk INFINITY\nu1/A -0.0355 2.5\nd[3] 0.41\n",
		"# pin,slack_ns,drive\nclk,1e30,0\nu1/A,-0.0355,2.5\nd[3],0.41,0\n",
		"Drive (ps/fF);Slack [nS];Net\n;INF;clk\n2,5;-0,0355;u1/A\n;0,41;d[3]\n",
		"net,slack,drive\n-,ns,ps/fF\nclk,INF\nu1/A,-0.0355,2.5\nd[3],0.41\n",
		"net,Worst setup slack in s,drive,clock,corner\nclk,INF\nu1/A,-35.5e-12,2.5\nd[3],410e-12\n",
		"clk,INF\nu1/A,\u221235.5 ps,2.5\nd[3],0.41ns\n",
	} {
		got, _, err := ReadSlacks(save(t, text))
		for i := range got {
			got[i].Line = 0
		}
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestBadSlacksAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"a,1\nb,late\n":      `:2: slack is "late"`,
		"a,1\nb,-INF\n":      `:2: slack is "-INF"`,
		"a,1\nb,\n":          ":2: slack is missing",
		"a,NaN\nb,1\n":       `:1: slack is "NaN"`,
		"a,1um\n":            `:1: the slack is "1um"`,
		"a,1,-2\n":           `:1: the drive is "-2"`,
		"net,slack\n":        "has no slacks",
		"a,1\n,2\n":          ":2: the name is missing",
		"net,weight\na,1\n":  ":1: this is the header of a table of weights",
		"name,x,y\na,10,2\n": ":1: this is the header of a table of points",
	} {
		if _, _, err := ReadSlacks(save(t, text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
	if _, warnings, _ := ReadSlacks(save(t, "a,-0.035\nb,0.41\n")); len(warnings) != 1 || !strings.Contains(warnings[0], "slack_ns") {
		t.Errorf("slacks that look like ns get the warnings %q", warnings)
	}
}
