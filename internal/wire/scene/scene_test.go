package scene_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/scene"
	"github.com/padsnap/padsnap/internal/wire/scene/scenetest"
)

func TestWhatMayGiveWay(t *testing.T) {
	s := scenetest.New(t, scenetest.Tech, `SPECIALNETS ;
		- vdd + USE POWER + ROUTED L2 100 ( 0 0 ) ( 9 * ) LINK ;
		- strap + ROUTED L2 100 ( 0 0 ) ( 9 * ) ;
		- rdl + ROUTED L2 100 ( 0 0 ) ( 9 * ) LINK + SHIELD n L2 100 ( 0 0 ) ( 9 * ) ;
		END SPECIALNETS NETS ;
		- n + ROUTED L2 ( 0 0 ) ( 9 * ) LINK + FIXED L2 ( 0 0 ) ( 9 * ) + NOSHIELD L2 ( 0 0 ) UP NEW L2 ( 0 0 ) UP DO 1 BY 2 STEP 0 500 ;
		END NETS`, geom.Point{X: 5})
	var got []string
	s.NewWalker().Walk(design.Filter{}, func(o *design.Object) {
		got = append(got, fmt.Sprint(o.Entry.Name, ":", s.Movable(o), s.TerminalOf(o)))
	})
	want := "n:true -1, n:false 0, n:false -1, n:true -1, n:false -1, n:false -1, vdd:false -1, vdd:false 1, " +
		"strap:false -1, rdl:true -1, rdl:false 2, rdl:false -1"
	if strings.Join(got, ", ") != want {
		t.Errorf("got %s", strings.Join(got, ", "))
	}
	if !slices.Equal(s.TerminalsOf(s.FindNet("rdl")), []int32{2}) {
		t.Error("the terminals are on the wrong nets")
	}
}

func TestBumpTakesItsBlockageAndTheNetOfItsRider(t *testing.T) {
	x := scenetest.Index(t, scenetest.Tech, `COMPONENTS ; - b BUMP + PLACED ( 1000 1000 ) N ; END COMPONENTS
		PINS ; - p + NET n + LAYER L2 ( 0 0 ) ( 10 10 ) + PLACED ( 1300 1300 ) N ; END PINS
		BLOCKAGES ; - LAYER L1 + COMPONENT b RECT ( 1000 1000 ) ( 1100 1100 ) ; END BLOCKAGES NETS ; - n ( PIN p ) ; END NETS`)
	file := x.DEF
	s := scene.Build(x, drc.NewRules(x.Design), []scene.Terminal{{
		To: geom.Point{X: 1}, Component: &file.Components[0], Ports: []*def.Port{&file.Pins[0].Ports[0]}, Blockages: []*def.Blockage{&file.Blockages[0]},
	}}, []int{x.Layer("L2")}, 1)
	var got []string
	s.EachPart(0, geom.Point{X: 500}, new(design.Object), func(o *design.Object) {
		shape := s.AppendShapes(nil, o, s.TerminalOf(o))[0]
		got = append(got, fmt.Sprint(shape.Net, shape.Body, shape.Box.Min))
	})
	if want := []string{"0 1 {1500 1000}", "0 1 {1800 1300}", "-1 1 {1500 1000}"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestBondLayers(t *testing.T) {
	const bump, onTop = "COMPONENTS ; - b BUMP + PLACED ( 0 0 ) N ; END COMPONENTS ", "PORT LAYER U ; RECT 0 0 0.6"
	edited := func(oldAndNew ...string) string { return strings.NewReplacer(oldAndNew...).Replace(scenetest.Tech) }
	pad := "PORT LAYER L2 ; RECT 0 0 0.6"
	for _, c := range []struct{ name, tech, sections, want string }{
		{"the cut of the vias", scenetest.Tech, "NETS ; - n + ROUTED L1 ( 0 0 ) UP LINK ; END NETS", "X"},
		{"the cut over a pad", scenetest.Tech, bump, "X"},
		{"the cut under a pad of the upper die", scenetest.Tech, bump + "NETS ; - n + ROUTED U ( 0 0 ) ( 0 9 ) ; END NETS", "C"},
		{"none over the top metal", edited(pad, onTop), bump, ""},
		{"a cut within the cell", edited(pad, "PORT LAYER U ; RECT 0 0 1 1 ; LAYER L2 ; RECT 0 0 0.6"), bump, "X"},
		{"a coarse cut", edited(pad, onTop, "WIDTH 0.2 ; SPACING 0.2", "WIDTH 0.2 ; SPACING 0.8"), bump, "X"},
		{"a cut that is named for it", edited(pad, onTop, " X ", " tsv1 ", " X\n", " tsv1\n"), bump, "tsv1"},
	} {
		s := scenetest.New(t, c.tech, c.sections)
		var names []string
		for _, layer := range s.BondCuts {
			names = append(names, s.Layers[layer].Name)
		}
		if got := strings.Join(names, " "); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestSwapsKeepTheTotalAndTheLongestMove(t *testing.T) {
	x, at := scenetest.Index(t, scenetest.Tech, ""), func(x, y int64) geom.Point { return geom.Point{X: x, Y: y} }
	s := scene.Build(x, drc.NewRules(x.Design), []scene.Terminal{
		{From: at(0, 0), To: at(5, 0), Class: 1}, {From: at(1, 1), To: at(4, 2), Class: 1}, {From: at(1, 1), To: at(4, 2), Class: 2},
		{From: at(0, 0), To: at(0, 5), Class: 1}, {From: at(2, 0), To: at(7, 0), Class: 1},
	}, []int{x.Layer("X")}, 1)
	for other, want := range map[int]bool{1: false, 2: false, 3: true, 4: false} {
		if got := s.MaySwap(0, other, s.Terminals[0].To, s.Terminals[other].To); got != want {
			t.Errorf("with %d: got %v", other, got)
		}
	}
}
