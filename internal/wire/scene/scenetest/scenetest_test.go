package scenetest

import (
	"testing"

	"github.com/padsnap/padsnap/geom"
)

func TestViasComeBeforeBumpsAndOnlyTheFirstMove(t *testing.T) {
	s := New(t, Tech, `COMPONENTS 2 ; - load LOAD + PLACED ( 0 0 ) N ; - bump BUMP + FIXED ( 5000 6000 ) N ; END COMPONENTS
		NETS 1 ; - a + ROUTED L2 ( 1000 2000 ) LINK ; END NETS`, geom.Point{X: 300})
	want := [][2]geom.Point{{{X: 1000, Y: 2000}, {X: 1300, Y: 2000}}, {{X: 5000, Y: 6000}, {X: 5000, Y: 6000}}}
	if len(s.Terminals) != len(want) {
		t.Fatalf("%d terminals", len(s.Terminals))
	}
	for i, terminal := range s.Terminals {
		if got := [2]geom.Point{terminal.From, terminal.To}; got != want[i] {
			t.Errorf("terminal %d goes %v, want %v", i, got, want[i])
		}
	}
}
