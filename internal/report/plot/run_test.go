package plot

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/samber/lo"
)

// The mate of these runs is as wide as its partner, and is mirrored and shifted on the map.
const (
	dieWidth  = 57_600
	mateShift = 3_200
)

const (
	sampleFiles = "--lef $T/sample/tech.lef $T/sample/cells.lef --def $T/sample/sample.def --via-layer HB "
	dieLEFs     = "--lef $T/die/tech.lef $T/die/cells.lef "
	oneDie      = dieLEFs + "--def $T/die/bumps.def --master BUMP --pitch 6.4 "
	twoDies     = oneDie + "--mate $T/die/pins.def --mate-pin-layer M4 --mirror x --mate-offset 3.2,0 "
	movesOfOne  = "--moves moves0.csv "
	movesOfTwo  = movesOfOne + "--mate-moves moves1.csv "
)

// runs are done in one folder and in this order, so that drc checks what legalize has written.
// Each must have what is named, lest a comparison pass for want of anything to compare.
var runs = []struct{ name, command, has string }{
	{"legalize", "legalize " + sampleFiles + movesOfOne + "--pitch 3.2 --origin 0.8,0.8 -o sample.def", "remarks warnings wires"},
	{"legalize and keep", "legalize " + oneDie + movesOfOne + "--wires keep -o kept.def", "problems"},
	{"legalize a pair", "legalize " + twoDies + movesOfTwo + "--fixed n3 -o base.def --mate-output top.def", "remarks warnings wires"},
	{"legalize a pair and keep", "legalize " + twoDies + movesOfTwo + "--wires keep -o base.def --mate-output top.def", "problems warnings"},
	{"check", "check " + oneDie + "--fixed n1*", "problems remarks warnings"},
	{"check a pair", "check " + twoDies + "--ignore n25", "problems"},
	{"drc", "drc " + dieLEFs + "--def base.def", "problems"},
	{"drc since", "drc " + dieLEFs + "--def base.def --since kept.def", "problems"},
	{"drc of the mate", "drc " + dieLEFs + "--def top.def", "problems"},
}

// runVisits run padsnap, and compare all that each page says with the run's report.
func runVisits(t *testing.T) (visits []visit) {
	t.Helper()
	folder := t.TempDir()
	program, samples := filepath.Join(folder, "padsnap"), lo.Must(filepath.Abs("../../../testdata"))
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-o", program, "../../../cmd/padsnap").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	var previous *runReport
	for _, run := range runs {
		args := lo.Map(strings.Fields(run.command), func(arg string, _ int) string { return strings.Replace(arg, "$T", samples, 1) })
		command := exec.CommandContext(t.Context(), program, append(args, "--plot", "page.html", "--report", "report.json")...)
		command.Dir = folder
		out, err := command.CombinedOutput()
		if exit, failed := errors.AsType[*exec.ExitError](err); err != nil && (!failed || exit.ExitCode() != 1) {
			t.Fatalf("%s: %v\n%s", run.name, err, out)
		}
		r := readRun(t, folder)
		r.previous, previous = previous, r
		judge := func(t *testing.T, seen []byte) {
			t.Helper()
			var page pageSeen
			if err := json.Unmarshal(seen, &page); err != nil {
				t.Fatal(err)
			}
			r.compare(t, &page)
			has := map[string]bool{"problems": len(page.Problems) > 0, "remarks": len(page.Remarks) > 0, "warnings": len(page.Warnings) > 0, "wires": r.LengthAdded > 0}
			for what := range strings.FieldsSeq(run.has) {
				if !has[what] {
					t.Errorf("the run has no %s", what)
				}
			}
		}
		visits = append(visits, visit{name: run.name, steps: "read", page: read(t, filepath.Join(folder, "page.html")), judge: judge})
	}
	return visits
}

func readRun(t *testing.T, folder string) *runReport {
	t.Helper()
	r := &runReport{}
	if err := json.Unmarshal(read(t, filepath.Join(folder, "report.json")), r); err != nil {
		t.Fatal(err)
	}
	for i, die := range r.dies() {
		if r.Command != "legalize" {
			break
		}
		rows, err := csv.NewReader(bytes.NewReader(read(t, filepath.Join(folder, fmt.Sprintf("moves%d.csv", i))))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		for _, row := range rows[1:] {
			at := func(column int) int64 { return lo.Must(strconv.ParseInt(row[column], 10, 64)) }
			die.moves = append(die.moves, move{row[0], row[1], at(2), at(3), at(4), at(5)})
		}
	}
	return r
}
