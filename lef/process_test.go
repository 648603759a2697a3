package lef

import (
	"strings"
	"testing"
)

func TestProcessData(t *testing.T) {
	lib := mustParse(t, `LAYER m TYPE ROUTING ; THICKNESS 0.35 ; RESISTANCE RPERSQ 0.125 ; CAPACITANCE CPERSQDIST 25.7E-6 ;
		EDGECAPACITANCE 4e-5; CAPMULTIPLIER 2 ; MINIMUMDENSITY 30 ; MAXIMUMDENSITY 70.5 ; DENSITYCHECKWINDOW 700 600 ;
		DENSITYCHECKSTEP 70 ; FILLACTIVESPACING 1 ; END m
		LAYER v TYPE CUT ; RESISTANCE 9.3 ; END v VIA x RESISTANCE 4.5 ; END x`)
	m := lib.Layers[0]
	same(t, []any{m.Thickness, m.Parasitics, m.Density, lib.Layers[1].Parasitics.Resistance, lib.Vias[0].Resistance, lib.Warnings}, []any{
		350 * nm, Parasitics{0.125, 25.7e-6, 4e-5, 2}, Density{30, 70.5, Point{700 * Micron, 600 * Micron}, 70 * Micron, Micron}, 9.3, 4.5, []string(nil),
	})
}

func TestAntennasOfLayers(t *testing.T) {
	l := mustParse(t, `LAYER m ANTENNAAREARATIO 1 ; ANTENNACUMAREARATIO 2 ; ANTENNADIFFAREARATIO 3 ;
		ANTENNACUMDIFFAREARATIO PWL ( ( 0 4 ) ( 1 5 ) ) ; ANTENNAAREAFACTOR 6 DIFFUSEONLY ; ANTENNACUMROUTINGPLUSCUT ;
		ANTENNAMODEL OXIDE2 ; ANTENNADIFFSIDEAREARATIO PWL((0 7)(1 8)); ANTENNAAREAMINUSDIFF 9 ; ANTENNAAREADIFFREDUCEPWL ( ( 0 1 ) ) ;
		PROPERTY LEF58_ANTENNAGATEPLUSDIFF "ANTENNAGATEPLUSDIFF OXIDE1 10 ;" LEF58_ANTENNAGATEPWL "ANTENNAGATEPWL ( ( 0 1 ) ) ;" ;
		ANTENNASIDEAREARATIO x ; END m`).Layers[0]
	plain := AntennaRatios{Factor: 1}
	same(t, l.Antennas, []AntennaModel{
		{Oxide: 1, Area: AntennaRatios{1, 2, PWL{{0, 3}}, PWL{{0, 4}, {1, 5}}, 6, true}, SideArea: plain, CumRoutingPlusCut: true, GatePlusDiff: 10},
		{Oxide: 2, Area: plain, SideArea: AntennaRatios{DiffRatio: PWL{{0, 7}, {1, 8}}, Factor: 1}, AreaMinusDiff: 9, AreaDiffReduce: PWL{{0, 1}}},
	})
	same(t, l.OtherAntennaRules, []string{"ANTENNAGATEPWL", "ANTENNASIDEAREARATIO"})
	f := PWL{{1, 10}, {3, 20}, {3, 50}}
	same(t, []float64{f.At(0), f.At(2), f.At(3), f.At(9)}, []float64{10, 15, 50, 50})
}

func TestSecondFileWithOnlyAntennaValues(t *testing.T) {
	cells := mustParse(t, "MACRO c SIZE 1 BY 1 ; PIN a PORT LAYER m ; RECT 0 0 1 1 ; END END a END c")
	values := mustParse(t, "MACRO c PIN a ANTENNADIFFAREA 1 LAYER m ; ANTENNAMODEL OXIDE3 ; ANTENNAGATEAREA 0.5 ; END a END c")
	for _, lib := range []*Library{Merge(cells, values), Merge(values, cells)} {
		pin := lib.Macros[0].Pins[0]
		same(t, []any{len(lib.Macros), lib.Macros[0].Size, pin.Figures, pin.Antennas, strings.Join(lib.Warnings, "")}, []any{
			1, Point{Micron, Micron}, cells.Macros[0].Pins[0].Figures, []PinAntenna{{"ANTENNADIFFAREA", 1, "m", 1}, {"ANTENNAGATEAREA", 0.5, "", 3}}, "",
		})
	}
	same(t, cells.Macros[0].Pins[0].Antennas, []PinAntenna(nil))
	same(t, [][]string{Merge(values).Macros[0].Unchecked, Merge(values, cells).Macros[0].Unchecked}, [][]string{{"UNDEFINED SHAPES"}, nil})
}

func TestRulesOfASecondDefinitionAreNamed(t *testing.T) {
	tech := mustParse(t, "LAYER m WIDTH 1 ; SPACING 2 ; MINSTEP 1 ; END m LAYER v END v")
	for statements, want := range map[string][]string{
		"SPACING 1 ; MINSTEP 1 ;":  {"", ""},
		"SPACING 3 ; MAXWIDTH 9 ;": {"", "", "SPACING of a second definition", "MAXWIDTH of a second definition"},
	} {
		same(t, otherNames(Merge(mustParse(t, "LAYER m "+statements+" END m"), tech).Layers[0].DesignRules), want)
	}
	same(t, len(tech.Layers[0].DesignRules), 2)
}

func TestParasiticsByWidth(t *testing.T) {
	lib := mustParse(t, `LAYER m RESISTANCE RPERSQ PWL ( ( 0.2 0.5 ) ( 2 0.3 ) ) ; CAPACITANCE CPERSQDIST PWL ( ( 0.2 7 ) ( 2 6 ) ) ; END m`)
	got := lib.Layers[0].Parasitics
	same(t, []any{got.Resistance, got.Capacitance, lib.Warnings}, []any{0.5, 7.0, []string(nil)})
}
