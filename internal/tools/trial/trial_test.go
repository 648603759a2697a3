package trial

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/app/job"
	"github.com/padsnap/padsnap/internal/app/option"
)

const usualDesigns = 60

// rareSeeds give designs with patches that conduct, loose ends under a pad, vias that --layers holds, and pads that abut a wire.
var rareSeeds = []uint64{326, 397, 422, 457, 542, 668, 778, 2887}

func setting(t *testing.T, name string, usual uint64) uint64 {
	t.Helper()
	value, err := strconv.ParseUint(cmp.Or(os.Getenv(name), strconv.FormatUint(usual, 10)), 10, 64)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return value
}

func TestNothingGoesWrongUnreported(t *testing.T) {
	first, count := setting(t, "PADSNAP_SEED", 0), setting(t, "PADSNAP_DESIGNS", usualDesigns)
	folder, tally := t.TempDir(), map[string]int{}
	for _, seed := range append(lo.RangeFrom(first, int(count)), rareSeeds...) {
		g := generate(seed)
		for _, mode := range []string{"repair", "unroute", "keep"} {
			r := legalize(t, g, folder, mode, 1)
			faults := r.judge(tally)
			if seed%8 == 0 && legalize(t, g, folder, mode, 3).output != r.output {
				faults = append(faults, "the output depends on the threads")
			}
			if len(faults) > 0 {
				t.Errorf("seed %d, %s, %v:\n%s", seed, mode, g.flags, strings.Join(faults[:min(len(faults), 4)], "\n"))
				keep(t, folder, fmt.Sprint(seed, "-", mode))
			}
		}
	}
	t.Logf("%d designs: %v", count, tally)
	if count >= usualDesigns && (tally["repair clean"] < int(count)/3 || tally["already open"] == 0) {
		t.Errorf("the designs prove too little: %v", tally)
	}
}

func keep(t *testing.T, folder, name string) {
	t.Helper()
	if target := os.Getenv("PADSNAP_KEEP"); target != "" {
		if err := os.CopyFS(filepath.Join(target, name), os.DirFS(folder)); err != nil {
			t.Error(err)
		}
	}
}

// A run is one design in one mode.
type run struct {
	*generator
	mode, output  string
	err           error
	failed        bool // under --strict
	before, after *layout
	faults        []string
	report        struct {
		Listed          []string `json:"nets_to_reroute"`
		AlreadyOpen     []string `json:"already_open"`
		Left            []struct{ Net, Cause, Layer string }
		Markers, Waived []marker
		MarkersBefore   int   `json:"terminal_markers_before"`
		Unchecked       []any `json:"unchecked_rules"`
		Clean           bool
	}
	whole struct { // what drc finds new in all of the output
		Markers []marker
		Open    []string `json:"open_nets"`
	}
}

type marker struct {
	Rule, Layer string
	Nets        []string
	Box         [4]int
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// command runs a job on files in a folder, and reads its report.
func command(t *testing.T, name option.Command, folder string, threads int, report any, flags ...string) (job.Result, error) {
	t.Helper()
	path := filepath.Join(folder, name.String()+".json")
	settings, err := option.Parse(name, append(flags, "lef", filepath.Join(folder, "tech.lef"), "report", path)...)
	must(t, err)
	result, err := (&job.Runner{Cores: threads}).Run(t.Context(), settings, job.Observer{})
	if err == nil {
		text, err := os.ReadFile(path)
		must(t, err)
		must(t, json.Unmarshal(text, report))
	}
	return result, err
}

func legalize(t *testing.T, g *generator, folder, mode string, threads int) *run {
	t.Helper()
	in, out := filepath.Join(folder, "in.def"), filepath.Join(folder, "out.def")
	must(t, os.WriteFile(filepath.Join(folder, "tech.lef"), []byte(g.lef()), 0o600))
	must(t, os.WriteFile(in, []byte(g.def()), 0o600))
	flags := append(slices.Clone(g.flags), "def", in, "output", out, "wires", mode, "strict", "true")
	if i := slices.Index(flags, "layers"); i >= 0 && mode != "repair" {
		flags = slices.Delete(flags, i, i+2)
	}
	r := &run{generator: g, mode: mode}
	result, err := command(t, option.Legalize, folder, threads, &r.report, flags...)
	if r.err = err; err != nil {
		return r
	}
	output, err := os.ReadFile(out)
	must(t, err)
	r.output, r.failed = string(output), result.Failure != ""
	_, r.err = command(t, option.DRC, folder, threads, &r.whole, "def", out, "since", in)
	return r
}
