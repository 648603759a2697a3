// Timing measures `padsnap solve` as a whole process on generated instances,
// and prints the table of docs/performance.md. It needs GNU time, and for
// -peer also dimacs-solver, which runs LEMON's network simplex.
package main

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/tools/synth"
)

var (
	program  = flag.String("padsnap", "padsnap", "the `program` to time")
	families = flag.String("families", "", "comma-separated `names` (default: all)")
	sizes    = flag.String("n", "10000,100000,1000000", "comma-separated `numbers` of points")
	seed     = flag.Uint64("seed", 1, "the generator's seed")
	repeats  = flag.Int("repeats", 3, "report the median of this many runs")
	peer     = flag.Bool("peer", false, "also time dimacs-solver on the same network, and compare the costs")
	plotPath = flag.String("plot", "", "draw time against n in this SVG `file`")
)

// A series is one family's seconds, by size.
type series struct {
	family  string
	seconds []float64
}

func main() {
	flag.Parse()
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	names := lo.Map(synth.Families, func(f synth.Family, _ int) string { return f.Name })
	if chosen := strings.Split(*families, ","); lo.Every(names, chosen) {
		names = chosen
	} else if *families != "" {
		return fmt.Errorf("the families are %s", strings.Join(names, ", "))
	}
	counts, err := lo.MapErr(strings.Split(*sizes, ","), func(s string, _ int) (int, error) { return strconv.Atoi(s) })
	if err != nil {
		return err
	}
	folder, err := os.MkdirTemp("", "timing")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder) //nolint:errcheck // scratch files

	fmt.Printf("| Family | %s |\n|---|%s\n", strings.ReplaceAll(*sizes, ",", " | "), strings.Repeat("---|", len(counts)))
	var all []series
	for _, name := range names {
		row, cells := series{family: name}, []string{name}
		for _, n := range counts {
			seconds, cell, err := measure(folder, synth.Make(name, n, *seed))
			if err != nil {
				return fmt.Errorf("%s with %d points: %w", name, n, err)
			}
			row.seconds, cells = append(row.seconds, seconds), append(cells, cell)
		}
		all = append(all, row)
		fmt.Printf("| %s |\n", strings.Join(cells, " | "))
	}
	if *plotPath == "" {
		return nil
	}
	return os.WriteFile(*plotPath, plot(counts, all), 0o644)
}

// measure returns the median seconds, and the cell of the table.
func measure(folder string, in synth.Instance) (float64, string, error) {
	var points, forbidden bytes.Buffer
	for _, p := range in.Points {
		fmt.Fprintf(&points, "%d,%d\n", p.X, p.Y)
	}
	for _, r := range in.Forbidden {
		fmt.Fprintf(&forbidden, "%d,%d,%d,%d\n", r.Min.X, r.Min.Y, r.Max.X, r.Max.Y)
	}
	for name, text := range map[string][]byte{"points.csv": points.Bytes(), "forbid.csv": forbidden.Bytes()} {
		if err := os.WriteFile(filepath.Join(folder, name), text, 0o644); err != nil {
			return 0, "", err
		}
	}
	solve := []string{
		*program, "solve", filepath.Join(folder, "points.csv"), "--forbid", filepath.Join(folder, "forbid.csv"),
		"--pitch", strconv.Itoa(synth.Pitch), "--window", fmt.Sprintf("0,0,%d,%d", in.Window.Max.X, in.Window.Max.Y),
		"-o", filepath.Join(folder, "out.csv"), "--quiet",
	}
	var times []float64
	var peak int
	for range max(*repeats, 1) {
		start := time.Now()
		// GNU time keeps this process's own memory out of the figure.
		out, err := exec.Command("/usr/bin/time", append([]string{"-f", "%M"}, solve...)...).CombinedOutput()
		if err != nil {
			return 0, "", fmt.Errorf("%w: %s", err, out)
		}
		times = append(times, time.Since(start).Seconds())
		kilobytes, err := strconv.Atoi(strings.TrimSpace(string(out)))
		if err != nil {
			return 0, "", err
		}
		peak = max(peak, kilobytes/1024)
	}
	slices.Sort(times)
	seconds := times[len(times)/2]
	cell := fmt.Sprintf("%.3g s, %d MB", seconds, peak)
	if !*peer {
		return seconds, cell, nil
	}
	theirs, err := race(folder, solve)
	return seconds, fmt.Sprintf("%s; LEMON %.3g s, %.0f×", cell, theirs, theirs/seconds), err
}

// race returns the seconds that dimacs-solver spends on solving, without its reading.
func race(folder string, solve []string) (float64, error) {
	network := filepath.Join(folder, "network.min")
	out, err := exec.Command(solve[0], slices.Concat(solve[1:], []string{"--dimacs", network, "--report", "-"})...).Output()
	if err != nil {
		return 0, err
	}
	var report struct {
		Total json.Number `json:"total_displacement"`
	}
	if err := json.Unmarshal(out, &report); err != nil {
		return 0, err
	}
	if out, err = exec.Command("dimacs-solver", "-long", network).CombinedOutput(); err != nil {
		return 0, fmt.Errorf("%w: %s", err, out)
	}
	found := regexp.MustCompile(`(?s)Run NetworkSimplex.*real: ([^s]+)s.*Min flow cost: (\d+)`).FindSubmatch(out)
	if found == nil || string(found[2]) != report.Total.String() {
		return 0, fmt.Errorf("padsnap's cost is %s, but dimacs-solver says:\n%s", report.Total, out)
	}
	return strconv.ParseFloat(string(found[1]), 64)
}
