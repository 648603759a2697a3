// Package scenetest makes small scenes from text, for the tests of the packages that work on them.
package scenetest

import (
	"slices"
	"testing"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/scene"
	"github.com/padsnap/padsnap/lef"
)

// Tech has wires of width and spacing 100, on two metals under the cut layer X and on one over it.
// Via LINK has landings of 400 by 400. The pin of BUMP is 600 by 600, on the second metal.
const Tech = `VERSION 5.8 ;
LAYER L1 TYPE ROUTING ; DIRECTION VERTICAL ; PITCH 0.2 ; WIDTH 0.1 ; SPACING 0.1 ; END L1
LAYER C TYPE CUT ; WIDTH 0.1 ; SPACING 0.1 ; END C
LAYER L2 TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 0.2 ; WIDTH 0.1 ; SPACING 0.1 ; END L2
LAYER X TYPE CUT ; WIDTH 0.2 ; SPACING 0.2 ; END X
LAYER U TYPE ROUTING ; DIRECTION VERTICAL ; PITCH 0.2 ; WIDTH 0.1 ; SPACING 0.1 ; END U
VIA UP DEFAULT LAYER L1 ; RECT -.05 -.05 .05 .05 ; LAYER C ; RECT -.05 -.05 .05 .05 ; LAYER L2 ; RECT -.05 -.05 .05 .05 ; END UP
VIA LINK DEFAULT LAYER L2 ; RECT -.2 -.2 .2 .2 ; LAYER X ; RECT -.1 -.1 .1 .1 ; LAYER U ; RECT -.2 -.2 .2 .2 ; END LINK
MACRO BUMP CLASS COVER BUMP ; SIZE 0.6 BY 0.6 ; PIN P PORT LAYER L2 ; RECT 0 0 0.6 0.6 ; END END P END BUMP
MACRO LOAD SIZE 0.2 BY 0.2 ; PIN A PORT LAYER L2 ; RECT 0 0 0.2 0.2 ; END END A END LOAD
`

// New returns the scene of some DEF sections on a die of 10 by 10 microns. Its terminals are the vias
// called LINK, and then the bumps, at their lower left corner. The first of them move by the given offsets.
func New(t testing.TB, tech, sections string, moves ...geom.Point) *scene.Scene {
	t.Helper()
	x := Index(t, tech, sections)
	terminals, layer := vias(x), x.Layer("X")
	for i := range x.DEF.Components {
		if c := &x.DEF.Components[i]; x.Masters[c.Macro] != nil && x.Masters[c.Macro].IsBump() {
			terminals, layer = append(terminals, bump(x, c)), slices.Max(x.Masters[c.Macro].Pins[0].Layers)
		}
	}
	for i := range terminals {
		if terminals[i].To = terminals[i].From; i < len(moves) {
			terminals[i].To = terminals[i].From.Add(moves[i])
		}
	}
	return scene.Build(x, drc.NewRules(x.Design), terminals, []int{layer}, 2)
}

// Index returns the index of the design that New would make.
func Index(t testing.TB, tech, sections string) *design.Index {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	lib, err := lef.Parse("tech.lef", []byte(tech))
	must(err)
	file, err := def.Parse("in.def", []byte("DESIGN t ;\nUNITS DISTANCE MICRONS 1000 ;\nDIEAREA ( 0 0 ) ( 10000 10000 ) ;\n"+sections+"\nEND DESIGN\n"))
	must(err)
	d, err := design.New(file, lib)
	must(err)
	x, err := design.NewIndex(t.Context(), d, 2)
	must(err)
	return x
}

func vias(x *design.Index) (terminals []scene.Terminal) {
	x.NewWalker().WalkWiring(design.Filter{}, nil, func(o *design.Object) {
		if via := o.Piece.Definition; via != nil && via.Name == "LINK" {
			placed := scene.Via{Entry: o.Entry, Element: o.Piece.ID, Definition: via, Transform: design.Transform{Orient: o.Piece.Orient, Offset: o.Origin}}
			terminals = append(terminals, scene.Terminal{From: o.Origin, Vias: []scene.Via{placed}})
		}
	})
	return terminals
}

func bump(x *design.Index, c *def.Component) scene.Terminal {
	t := scene.Terminal{From: c.At, Component: c}
	for i := range x.DEF.Blockages {
		if x.DEF.Blockages[i].Component == c.Name {
			t.Blockages = append(t.Blockages, &x.DEF.Blockages[i])
		}
	}
	return t
}
