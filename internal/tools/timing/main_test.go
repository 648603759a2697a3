package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/tools/synth"
)

// printed returns the table for a runner that stands in for the program.
func printed(t *testing.T, run runner, args ...string) string {
	t.Helper()
	b, err := parse(args)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	b.run, b.out = run, &out
	if err := b.print(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestRatiosAreAgainstThePlainSolve(t *testing.T) {
	size := 1.0
	got := printed(t, func(command []string) (usage, error) {
		seconds := 0.0
		for k, option := range []string{"--weights", "--norm", "--max-move", "--boxes"} {
			if slices.Contains(command, option) {
				seconds += float64(k + 1)
			}
		}
		if seconds == 0 {
			size *= 3
			return usage{size / 2, 2048}, nil
		}
		return usage{size * seconds, 3072}, nil
	}, "-options", "-families", "pile", "-n", "10,20", "-repeats", "1")
	want := "| `pile` | 10 | 1.5 s | 2.0 | 2.0 | 4.0 | 6.0 | 8.0 | 10.0 | 3 MB |\n" +
		"| `pile` | 20 | 4.5 s | 2.0 (3) | 2.0 (3) | 4.0 (3) | 6.0 (3) | 8.0 (3) | 10.0 (3) | 3 MB |\n"
	if !strings.HasSuffix(got, want) {
		t.Errorf("got\n%swant the rows\n%s", got, want)
	}
}

func TestTimesAreTabulatedAndPlotted(t *testing.T) {
	picture := filepath.Join(t.TempDir(), "time.svg")
	got := printed(t, func([]string) (usage, error) { return usage{0.25, 1024}, nil }, "-families", "half", "-n", "10,20", "-plot", picture)
	if want := "| Family | 10 | 20 |\n|---|---|---|\n| half | 0.25 s, 1 MB | 0.25 s, 1 MB |\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	if svg, err := os.ReadFile(picture); err != nil || !strings.Contains(string(svg), ">half<") {
		t.Errorf("the plot does not name its family: %v\n%s", err, svg)
	}
}

func TestRepeatTakesTheMedianTimeAndTheMostMemory(t *testing.T) {
	for _, c := range []struct {
		runs []usage
		want usage
	}{
		{[]usage{{0.3, 1}, {0.1, 9}, {0.2, 2}}, usage{0.2, 9}},
		{[]usage{{longEnough, 4}}, usage{longEnough, 4}},
	} {
		got, err := runner(func([]string) (next usage, err error) {
			if len(c.runs) == 0 {
				return next, errors.New("one run too many")
			}
			next, c.runs = c.runs[0], c.runs[1:]
			return next, nil
		}).repeat(nil, 3)
		if got != c.want || err != nil {
			t.Errorf("got %+v, %v; want %+v", got, err, c.want)
		}
	}
}

func TestTablesNameTheirPoints(t *testing.T) {
	in := synth.Instance{Points: []geom.Point{{X: 1, Y: 2}}, Window: geom.R(1, 2, 1, 2), Forbidden: []geom.Rect{geom.R(3, 4, 5, 6)}}
	if got := string(tables(in, false, 1)["points.csv"]); got != "1,2\n" {
		t.Errorf("the points without names are %q", got)
	}
	files := tables(in, true, 1)
	for name, want := range map[string]string{"points.csv": "n0,1,2\n", "forbid.csv": "3,4,5,6\n", "boxes.csv": "n0,1,2,1,2\nn0,1,2,1,2\n"} {
		if got := string(files[name]); got != want {
			t.Errorf("%s is %q, not %q", name, got, want)
		}
	}
}

func TestAnUnknownFamilyIsRefused(t *testing.T) {
	if _, err := parse([]string{"-families", "half,heap"}); err == nil || !strings.Contains(err.Error(), "clustered") {
		t.Errorf("got %v", err)
	}
}

func TestAPeerMustFindTheSameCost(t *testing.T) {
	network := filepath.Join(t.TempDir(), "network.min")
	if err := os.WriteFile(network, []byte("p min 2 2\nn 1 2\nn 2 -2\na 1 2 0 1 3\na 1 2 0 9 4\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	t.Run("LEMON", func(t *testing.T) {
		if _, err := exec.LookPath("dimacs-solver"); err != nil {
			t.Skip("needs dimacs-solver")
		}
		_, right := runLEMON(network, "7")
		if _, wrong := runLEMON(network, "6"); right != nil || wrong == nil {
			t.Errorf("the right cost gives %v, and a wrong one %v", right, wrong)
		}
	})
	t.Run("OR-Tools", func(t *testing.T) {
		python := os.Getenv("ORTOOLS_PYTHON")
		if python == "" {
			t.Skip("needs ORTOOLS_PYTHON")
		}
		_, right := runORTools(python, network, "7", 60)
		if _, wrong := runORTools(python, network, "6", 60); right != nil || wrong == nil {
			t.Errorf("the right cost gives %v, and a wrong one %v", right, wrong)
		}
	})
}
