package plot

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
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
	demoFiles  = "--lef $R/internal/app/sample/tech.lef $R/internal/app/sample/cells.lef --def $R/internal/app/sample/routed.def "
	demoBonds  = "--via-layer HB --bond-via PAD --pitch 0.9 --origin 0.2,0.3 "
	tinyFiles  = "--lef $R/cmd/padsnap/testdata/tiny/tech.lef --def $R/cmd/padsnap/testdata/tiny/vias.def "
	dieLEFs    = "--lef $R/testdata/die/tech.lef $R/testdata/die/cells.lef "
	oneDie     = dieLEFs + "--def $R/testdata/die/bumps.def --master BUMP --pitch 6.4 "
	twoDies    = oneDie + "--mate $R/testdata/die/pins.def --mate-pin-layer M4 --mirror x --mate-offset 3.2,0 "
	movesOfOne = "--moves moves0.csv "
	movesOfTwo = movesOfOne + "--mate-moves moves1.csv "
)

// runs are done in one folder and in this order, so that drc checks what legalize has written.
// Each must have what is named, lest a comparison pass for want of anything to compare.
var runs = []struct{ name, command, has string }{
	{"legalize", "legalize " + demoFiles + demoBonds + movesOfOne + "--waive WIDTHTABLE@M4_T --fill --nets nets.csv -o demo.def", "waivers dummies landings timing wires"},
	{"legalize and keep", "legalize " + oneDie + movesOfOne + "--wires keep -o kept.def", "problems"},
	{"legalize a pair", "legalize " + twoDies + movesOfTwo + "--fixed n3 -o base.def --mate-output top.def", "remarks warnings wires"},
	{"legalize a pair and keep", "legalize " + twoDies + movesOfTwo + "--wires keep -o base.def --mate-output top.def", "problems warnings"},
	{"check", "check " + oneDie + "--fixed n1*", "problems remarks warnings"},
	{"check a pair", "check " + twoDies + "--ignore n25", "problems"},
	{"drc", "drc " + dieLEFs + "--def base.def", "problems"},
	{"drc since", "drc " + dieLEFs + "--def base.def --since kept.def", "problems"},
	{"drc of the mate", "drc " + dieLEFs + "--def top.def", "problems"},
}

// A bench is a folder in which padsnap runs.
type bench struct{ folder, program, root string }

func newBench(t *testing.T) bench {
	t.Helper()
	b := bench{folder: t.TempDir(), root: lo.Must(filepath.Abs("../../.."))}
	b.program = filepath.Join(b.folder, "padsnap")
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-o", b.program, "../../../cmd/padsnap").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return b
}

// run allows for the status of a run that finds faults.
func (b bench) run(t *testing.T, line string) {
	t.Helper()
	args := lo.Map(strings.Fields(line), func(arg string, _ int) string { return strings.Replace(arg, "$R", b.root, 1) })
	command := exec.CommandContext(t.Context(), b.program, args...)
	command.Dir = b.folder
	out, err := command.CombinedOutput()
	if err != nil && command.ProcessState.ExitCode() != 1 {
		t.Fatalf("%s: %v\n%s", line, err, out)
	}
}

// visit does a run and reads its report. The judge later gets all that its page says.
func (b bench) visit(t *testing.T, name, line string, report any, judge func(*testing.T, *pageSeen)) visit {
	t.Helper()
	b.run(t, line+" --plot page.html --report report.json")
	if err := json.Unmarshal(read(t, filepath.Join(b.folder, "report.json")), report); err != nil {
		t.Fatal(err)
	}
	return visit{name: name, steps: "read", page: read(t, filepath.Join(b.folder, "page.html")), judge: func(t *testing.T, seen []byte) {
		t.Helper()
		var page pageSeen
		if err := json.Unmarshal(seen, &page); err != nil {
			t.Fatal(err)
		}
		judge(t, &page)
	}}
}

// runVisits compare the page of each run with its report.
func runVisits(t *testing.T) (visits []visit) {
	t.Helper()
	b := newBench(t)
	var previous *runReport
	for _, run := range runs {
		r := &runReport{previous: previous}
		visits = append(visits, b.visit(t, run.name, run.command, r, func(t *testing.T, page *pageSeen) {
			t.Helper()
			r.compare(t, page)
			has := map[string]int{
				"problems": len(page.Problems), "remarks": len(page.Remarks), "warnings": len(r.Warnings), "wires": int(r.LengthAdded),
				"waivers": len(r.Waived), "dummies": r.Dummies, "landings": r.LandingsGrown, "timing": len(r.Timing.WorstNets),
			}
			for what := range strings.FieldsSeq(run.has) {
				if has[what] == 0 {
					t.Errorf("the run has no %s", what)
				}
			}
		}))
		if r.Command == "legalize" {
			for i, die := range r.dies() {
				die.moves = readMoves(t, filepath.Join(b.folder, fmt.Sprintf("moves%d.csv", i)))
			}
		}
		previous = r
	}
	b.run(t, "split "+tinyFiles+"--via-layer HB --mirror x -o split")
	var assembly assemblyReport
	return append(visits, b.visit(t, "check an assembly", "check --stack split/stack.3dbx --pitch 2", &assembly, assembly.compare))
}

func readMoves(t *testing.T, path string) []move {
	t.Helper()
	rows, err := csv.NewReader(bytes.NewReader(read(t, path))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return lo.Map(rows[1:], func(row []string, _ int) move {
		at := func(column int) int64 { return lo.Must(strconv.ParseInt(row[column], 10, 64)) }
		return move{row[0], row[1], at(2), at(3), at(4), at(5)}
	})
}

type assemblyReport struct {
	Design     string
	Terminals  int
	Violations []struct {
		Name, Detail, Die string
		X, Y              float64
		DBU               float64 `json:"dbu_per_micron"`
	}
	Dies []struct{ Name string }
}

func (a *assemblyReport) compare(t *testing.T, page *pageSeen) {
	t.Helper()
	var want []string
	for i, die := range a.Dies {
		for _, v := range a.Violations {
			if v.Die == die.Name {
				want = append(want, fmt.Sprintf("%s %s\nat (%g, %g), die %d: %s", v.Name, v.Detail, v.X/v.DBU, v.Y/v.DBU, i+1, die.Name))
			}
		}
	}
	same(t, "the run has violations", len(want) > 0, true)
	sameLists(t, "problems", lo.Map(page.Problems, func(row rowSeen, _ int) string { return row.Row }), want)
	same(t, "top line", [3]string{page.Title, page.Verdict, page.Summary},
		[3]string{a.Design, plural(len(a.Violations), "violation"), plural(a.Terminals, "terminal") + " on " + plural(len(a.Dies), "die")})
}
