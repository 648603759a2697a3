package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/tools/synth"
)

// A usage is what a process took.
type usage struct {
	seconds   float64
	kilobytes int // at its peak
}

func (u usage) String() string {
	return fmt.Sprintf("%s, %d MB", inSeconds(u.seconds), u.kilobytes/1024)
}

func inSeconds(seconds float64) string { return fmt.Sprintf("%.3g s", seconds) }

// A runner runs a command once.
type runner func(command []string) (usage, error)

// underTime runs a command under GNU time, which keeps this process's own memory out of the figure.
func underTime(command []string) (usage, error) {
	start := time.Now()
	out, err := exec.Command("/usr/bin/time", append([]string{"-f", "%M"}, command...)...).CombinedOutput()
	if err != nil {
		return usage{}, fmt.Errorf("%w: %s", err, out)
	}
	seconds := time.Since(start).Seconds()
	kilobytes, err := strconv.Atoi(strings.TrimSpace(string(out)))
	return usage{seconds, kilobytes}, err
}

// longEnough is the time after which a command is not repeated: its noise is small by then.
const longEnough = 2 // seconds

// repeat returns the median time and the greatest memory of up to count runs.
func (run runner) repeat(command []string, count int) (usage, error) {
	var times []float64
	var all usage
	for len(times) == 0 || len(times) < count && all.seconds < longEnough {
		one, err := run(command)
		if err != nil {
			return all, err
		}
		times, all = append(times, one.seconds), usage{all.seconds + one.seconds, max(all.kilobytes, one.kilobytes)}
	}
	slices.Sort(times)
	return usage{times[(len(times)-1)/2], all.kilobytes}, nil
}

// tables returns the input files of an instance by name. If named, the points have
// names, and weights and boxes too.
func tables(in synth.Instance, named bool, seed uint64) map[string][]byte {
	var points, forbidden, weights, many, boxes bytes.Buffer
	rect := func(to *bytes.Buffer, r geom.Rect) {
		fmt.Fprintf(to, "%d,%d,%d,%d\n", r.Min.X, r.Min.Y, r.Max.X, r.Max.Y)
	}
	for i, p := range in.Points {
		if named {
			fmt.Fprintf(&points, "n%d,", i)
		}
		fmt.Fprintf(&points, "%d,%d\n", p.X, p.Y)
	}
	for _, r := range in.Forbidden {
		rect(&forbidden, r)
	}
	files := map[string][]byte{"points.csv": points.Bytes(), "forbid.csv": forbidden.Bytes()}
	if !named {
		return files
	}
	for i, weight := range in.Weights(seed) {
		if weight != 1 {
			fmt.Fprintf(&weights, "n%d,%d\n", i, weight)
		}
	}
	for i, weight := range in.ManyWeights(seed) {
		fmt.Fprintf(&many, "n%d,%d\n", i, weight)
	}
	for i, own := range in.Boxes(seed) {
		for _, box := range own {
			fmt.Fprintf(&boxes, "n%d,", i)
			rect(&boxes, box)
		}
	}
	files["weights.csv"], files["many.csv"], files["boxes.csv"] = weights.Bytes(), many.Bytes(), boxes.Bytes()
	return files
}

// prepare writes an instance into the folder, and returns the command for its plain solve.
func (b *bench) prepare(in synth.Instance) ([]string, error) {
	for name, text := range tables(in, b.options, b.seed) {
		if err := os.WriteFile(b.path(name), text, 0o644); err != nil {
			return nil, err
		}
	}
	return []string{
		b.program, "solve", b.path("points.csv"), "--forbid", b.path("forbid.csv"),
		"--pitch", strconv.Itoa(synth.Pitch), "--window", fmt.Sprintf("0,0,%d,%d", in.Window.Max.X, in.Window.Max.Y),
		"-o", b.path("out.csv"), "--quiet",
	}, nil
}

func (b *bench) path(name string) string { return filepath.Join(b.folder, name) }
