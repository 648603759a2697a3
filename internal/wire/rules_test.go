package wire_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/internal/db/design"
)

// underpass makes net a dive under a fixed wire, and come up again at once, near a via.
func underpass() *layout {
	l := bonded()
	l.fence(2000, "+ FIXED")
	l.nets[1] += " NEW M1 ( 2000 2600 ) VIA12 NEW M1 ( 2000 2600 ) ( * 5950 ) NEW M1 ( 2000 5950 ) ( 100 * )"
	l.block("M1", 2500, 0, 6000, 6000)
	return l
}

// detour makes net a go round a wide power strap, on one layer.
func detour(strap string) *layout {
	l := bonded()
	l.special = []string{"vdd + USE POWER + ROUTED M2 " + strap}
	l.block("M1", 0, 0, 6000, 6000)
	return l
}

// slot leaves net a one way past a strap: a gap that has no track in it.
func slot() *layout {
	l := detour("1000 ( 2500 0 ) ( * 3013 )")
	l.block("M2", 2000, 3390, 3000, 6000)
	return l
}

func withRule(l *layout) *layout {
	l.rules = []string{"wide + LAYER M2 WIDTH 200 SPACING 100 + LAYER M3 WIDTH 200"}
	l.nets[0] = strings.Replace(l.nets[0], "+ ROUTED", "+ NONDEFAULTRULE wide + ROUTED", 1)
	return l
}

// Each design is repaired without a rule, which must break it, and then with the rule.
func TestRulesAreHonoured(t *testing.T) {
	for name, c := range map[string]struct {
		layout             *layout
		fault, plain, rule string
	}{
		"spacing table": {
			detour("1000 ( 2500 0 ) ( * 3000 )"), "spacing",
			"SPACING 0.1 ; END M2", "SPACINGTABLE PARALLELRUNLENGTH 0 WIDTH 0 0.1 WIDTH 0.9 0.6 ; END M2",
		},
		"spacing by range": {detour("1000 ( 2500 0 ) ( * 3000 )"), "spacing", "END M2", "SPACING 0.6 RANGE 0.9 9 ; END M2"},
		"non-default rule": {withRule(detour("1000 ( 2500 0 ) ( * 3000 )")), "spacing", "SPACING 100", "SPACING 600"},
		"cut spacing":      {underpass(), "spacing", "SPACING 0.1 ; END V1", "SPACING 0.9 ; END V1"},
		"minimum area":     {underpass(), "area", "END M1", "AREA 0.45 ; END M1"},
		"grid":             {slot(), "grid", "GRID 0.001", "GRID 0.05"},
	} {
		t.Run(name, func(t *testing.T) {
			tighten := strings.NewReplacer(c.plain, c.rule).Replace
			o := moveBond(t, c.layout, "4,2")
			o.wantClean(t)
			o.lef, o.def = tighten(o.lef), tighten(o.def)
			if faults := audit(o.design(), nil); !slices.ContainsFunc(faults, func(f string) bool { return strings.HasPrefix(f, c.fault) }) {
				t.Errorf("the design does not test the rule: %v\n%s", faults, o.def)
			}
			legalize(t, o.lef, tighten(c.layout.String()), "via-layer", "HB", "sites", "4,2").wantClean(t)
		})
	}
}

func TestNewWiresHaveTheWidthOfTheirRule(t *testing.T) {
	o := moveBond(t, withRule(bonded()), "4,3")
	o.wantClean(t)
	if slices.ContainsFunc(append(o.wiring("M2"), o.wiring("M3")...), func(s design.Shape) bool { return min(s.Box.Dx(), s.Box.Dy()) < 200 }) {
		t.Error(o.def)
	}
}
