package trial

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/app/option"
)

func property(rule string) string {
	return fmt.Sprintf(`PROPERTY LEF58_%s "%s ;" ;`, strings.Fields(rule)[0], rule)
}

// metalRule returns a rule for wires of 0.2 um on tracks of 0.4 um. Many are too hard for the input.
func (g *generator) metalRule() string {
	return pick(g,
		fmt.Sprintf("SPACING %s ENDOFLINE 0.25 WITHIN %s ;", pick(g, "0.25", "0.35"), pick(g, "0.05", "0.25")),
		"SPACING 0.3 ENDOFLINE 0.25 WITHIN 0.1 PARALLELEDGE 0.25 WITHIN 0.2 ;",
		fmt.Sprintf("SPACINGTABLE PARALLELRUNLENGTH 0 %s WIDTH 0 0.2 0.2 WIDTH %s 0.2 0.45 ;", pick(g, "0.3", "1"), pick(g, "0.3", "0.7")),
		"SPACING 0.3 NOTCHLENGTH 0.5 ;",
		fmt.Sprintf("MINSTEP %s ;", pick(g, "0.1", "0.2 MAXEDGES 1")),
		fmt.Sprintf("AREA %s ;", pick(g, "0.12", "0.3", "0.9")),
		"MINENCLOSEDAREA 0.5 ;",
		fmt.Sprintf("MAXWIDTH %s ;", pick(g, "0.7", "1.3")),
		property("WIDTHTABLE 0.2 0.4 0.6 "+pick(g, "0.8", "0.9")),
		property("EOLKEEPOUT 0.25 EXTENSION 0 0.05 0.3"),
		property("CORNERSPACING CONVEXCORNER WIDTH 0 SPACING 0.25"),
		property("RECTONLY"),
	)
}

func (g *generator) cutRule(layer string) string {
	rules := []string{
		fmt.Sprintf("ENCLOSURE 0.05 %s ;", pick(g, "0.05", "0.1")),
		"SPACING 0.45 ADJACENTCUTS 2 WITHIN 0.6 ;",
		"SPACING 0.5 CENTERTOCENTER ;",
	}
	if level(layer) > 2 {
		rules = append(rules, fmt.Sprintf("SPACING 0.3 LAYER %s%s ;", stack[level(layer)-2], when(g.oneIn(2), " STACK")))
	}
	return pick(g, rules...)
}

// harden gives a design rules that it was not drawn for, and pads that the extractor of these tests does not know.
func (g *generator) harden() {
	g.rules, g.slanted = map[string]string{}, g.oneIn(3)
	for range 1 + g.IntN(4) {
		if layer := pick(g, "M2", "V2", "M3", "M3", "M3", "HB", "T1", "T1", "TV", "T2"); isCut(layer) {
			g.rules[layer] = g.cutRule(layer)
		} else {
			g.rules[layer] = g.metalRule()
		}
	}
	if g.kind == "via" && g.oneIn(4) {
		g.flags = append(g.flags, "bond-via", "PAD")
	}
	if g.oneIn(4) {
		g.flags = append(g.flags, "waive", "WIDTHTABLE", "waive", "MAXWIDTH@M3", "waive", "RECTONLY")
	}
}

func TestCleanMeansThatDRCAndCheckAgree(t *testing.T) {
	first, count := setting(t, "PADSNAP_SEED", 0), setting(t, "PADSNAP_DESIGNS", usualDesigns)
	folder, tally := t.TempDir(), map[string]int{}
	for _, seed := range lo.RangeFrom(first, int(count)) {
		g := generate(seed)
		g.harden()
		for _, mode := range []string{"repair", "unroute", "keep"} {
			r := legalize(t, g, folder, mode, 1)
			if r.judgeByOtherCommands(t, folder, tally); len(r.faults) > 0 {
				t.Errorf("seed %d, %s, %v, %v:\n%s", seed, mode, g.flags, g.rules, strings.Join(lo.Slice(r.faults, 0, 4), "\n"))
				keep(t, folder, fmt.Sprint(seed, "-hard-", mode))
			}
		}
	}
	t.Logf("%d designs: %v", count, tally)
	if count >= usualDesigns && (tally["clean"] < int(count)/6 || tally["clean, though the input is not"] == 0 || tally["new markers"] == 0) {
		t.Errorf("the designs prove too little: %v", tally)
	}
}

// judgeByOtherCommands asks drc, check and a second run about the output.
func (r *run) judgeByOtherCommands(t *testing.T, folder string, tally map[string]int) {
	t.Helper()
	if r.err != nil {
		r.faultIf(true, "%v", r.err)
		return
	}
	for _, m := range r.whole.Markers {
		same := func(own marker) bool { return own.Rule == m.Rule && own.Layer == m.Layer && own.box().touches(m.box()) }
		r.faultIf(!slices.ContainsFunc(slices.Concat(r.report.Markers, r.report.Waived), same), "only drc finds %+v", m)
		tally["new markers"]++
	}
	for _, net := range r.whole.Open {
		r.faultIf(!r.listed(net), "only drc finds %s open", net)
	}
	for _, left := range r.report.Left {
		if r.mode == "repair" && foundAfterwards.MatchString(left.Cause) {
			tally["left by the verifier"]++
			t.Logf("seed %d, %v, %v: the router did not see that %+v", r.seed, r.flags, r.rules, left)
		}
	}
	if !r.report.Clean {
		return
	}
	tally["clean"]++
	if r.report.MarkersBefore > 0 {
		tally["clean, though the input is not"]++
	}
	out, again := filepath.Join(folder, "out.def"), filepath.Join(folder, "again.def")
	result, err := command(t, option.Check, folder, 1, new(any), append(r.flagsBut("layers", "objective"), "def", out)...)
	r.faultIf(err != nil || result.Failure != "", "check says: %v %s", err, result.Failure)
	_, err = command(t, option.Legalize, folder, 1, new(any), append(r.flagsBut("layers", "objective"), "def", out, "output", again, "wires", "keep")...)
	text, _ := os.ReadFile(again)
	r.faultIf(err != nil || string(text) != r.output, "a second run moves a terminal: %v", err)
}

func (g *generator) flagsBut(names ...string) (flags []string) {
	for flag := range slices.Chunk(g.flags, 2) {
		if !slices.Contains(names, flag[0]) {
			flags = append(flags, flag...)
		}
	}
	return flags
}
