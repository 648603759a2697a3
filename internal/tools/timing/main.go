// Timing measures `padsnap solve` as a whole process on generated instances,
// and prints the tables of docs/performance.md. It needs GNU time, and for
// -peer also dimacs-solver, which runs LEMON's network simplex.
package main

import (
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/tools/synth"
)

// A bench is one run of the benchmark.
type bench struct {
	program, plotPath string
	python            string // that has OR-Tools
	families          []string
	sizes             []int
	seed              uint64
	repeats           int
	peer, options     bool

	folder string
	run    runner
	out    io.Writer
}

// A series is one family's seconds, by size.
type series struct {
	family  string
	seconds []float64
}

func main() {
	b, err := parse(os.Args[1:])
	if err == nil {
		err = b.print()
	}
	if err != nil {
		log.Fatal(err)
	}
}

func parse(args []string) (*bench, error) {
	b, flags := &bench{run: underTime, out: os.Stdout}, flag.NewFlagSet("timing", flag.ExitOnError)
	flags.StringVar(&b.program, "padsnap", "padsnap", "the `program` to time")
	families := flags.String("families", "", "comma-separated `names` (default: all)")
	sizes := flags.String("n", "10000,100000,1000000", "comma-separated `numbers` of points")
	flags.Uint64Var(&b.seed, "seed", 1, "the generator's seed")
	flags.IntVar(&b.repeats, "repeats", 3, "report the median of this many runs, or of fewer if they are long")
	flags.BoolVar(&b.peer, "peer", false, "time dimacs-solver on the same network, and compare the costs")
	flags.StringVar(&b.python, "ortools", "", "with -peer, also time OR-Tools, in this Python `program`")
	flags.BoolVar(&b.options, "options", false, "print the time of each option as a multiple of the plain solve's")
	flags.StringVar(&b.plotPath, "plot", "", "draw time against n in this SVG `file`")
	err := flags.Parse(args)
	if err != nil {
		return nil, err
	}
	b.families = lo.Map(synth.Families, func(f synth.Family, _ int) string { return f.Name })
	if chosen := strings.Split(*families, ","); lo.Every(b.families, chosen) {
		b.families = chosen
	} else if *families != "" {
		return nil, fmt.Errorf("the families are %s", strings.Join(b.families, ", "))
	}
	b.sizes, err = lo.MapErr(strings.Split(*sizes, ","), func(s string, _ int) (int, error) { return strconv.Atoi(s) })
	return b, err
}

func (b *bench) print() (err error) {
	if b.folder, err = os.MkdirTemp("", "timing"); err != nil {
		return err
	}
	defer os.RemoveAll(b.folder) //nolint:errcheck // scratch files
	switch {
	case b.options:
		return b.printRatios()
	case b.peer:
		return b.printPeers()
	}
	return b.printTimes()
}

func (b *bench) head(cells ...string) {
	b.row(cells)
	fmt.Fprintf(b.out, "|%s\n", strings.Repeat("---|", len(cells)))
}

func (b *bench) row(cells []string) { fmt.Fprintf(b.out, "| %s |\n", strings.Join(cells, " | ")) }

// plain returns the command for the plain solve of a family, and what that takes.
func (b *bench) plain(family string, n int) (command []string, took usage, err error) {
	if command, err = b.prepare(synth.Make(family, n, b.seed)); err == nil {
		took, err = b.run.repeat(command, b.repeats)
	}
	if err != nil {
		err = fmt.Errorf("%s with %d points: %w", family, n, err)
	}
	return command, took, err
}

// printTimes prints a row for each family, and a column for each size.
func (b *bench) printTimes() error {
	b.head(append([]string{"Family"}, lo.Map(b.sizes, func(n, _ int) string { return strconv.Itoa(n) })...)...)
	var all []series
	for _, family := range b.families {
		line, cells := series{family: family}, []string{family}
		for _, n := range b.sizes {
			_, took, err := b.plain(family, n)
			if err != nil {
				return err
			}
			line.seconds, cells = append(line.seconds, took.seconds), append(cells, took.String())
		}
		all = append(all, line)
		b.row(cells)
	}
	if b.plotPath == "" {
		return nil
	}
	return os.WriteFile(b.plotPath, plot(b.sizes, all), 0o644)
}

// printRatios prints a row for each family and size, and a column for each option.
// From the second size on, the growth of the time follows in brackets.
func (b *bench) printRatios() error {
	many, wires := []string{"--weights", b.path("many.csv")}, []string{"--objective", "wirelength", "--boxes", b.path("boxes.csv")}
	options := [][]string{{"--weights", b.path("weights.csv")}, many, {"--norm", "2"}, {"--max-move", "min"}, wires, slices.Concat(many, wires)}
	b.head("Family", "Points", "Plain", "3 weights", "Many weights", "`--norm 2`", "`--max-move min`", "Wire length", "Weighted wire length", "Most memory")
	for _, family := range b.families {
		before := make([]float64, len(options))
		for _, n := range b.sizes {
			command, plain, err := b.plain(family, n)
			if err != nil {
				return err
			}
			cells, most := []string{"`" + family + "`", strconv.Itoa(n), inSeconds(plain.seconds)}, plain.kilobytes
			for k, option := range options {
				took, err := b.run.repeat(slices.Concat(command, option), b.repeats)
				if err != nil {
					return fmt.Errorf("%s with %d points and %s: %w", family, n, option[0], err)
				}
				cell := fmt.Sprintf("%.1f", took.seconds/plain.seconds)
				if before[k] > 0 {
					cell += fmt.Sprintf(" (%.0f)", took.seconds/before[k])
				}
				cells, before[k], most = append(cells, cell), took.seconds, max(most, took.kilobytes)
			}
			b.row(append(cells, fmt.Sprintf("%d MB", most/1024)))
		}
	}
	return nil
}
