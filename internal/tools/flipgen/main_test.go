package main

import (
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
)

func TestPadsFaceEachEdge(t *testing.T) {
	file := lo.Must(def.Parse("chip.def", []byte(chipDEF(maxSide))))
	pads := lo.Filter(file.Components, func(c def.Component, _ int) bool { return file.MacroNames[c.Macro] == "IOPAD" })
	turns := lo.CountValuesBy(pads, func(c def.Component) geom.Orient { return c.Orient })
	if len(file.SpecialNets) != 196 || len(turns) != 4 || turns[geom.W] != 49 {
		t.Errorf("%d nets, and pads turned %v; want 196, and 49 each way", len(file.SpecialNets), turns)
	}
}
