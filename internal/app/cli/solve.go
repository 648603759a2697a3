package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"
	"github.com/urfave/cli/v2"

	"github.com/padsnap/padsnap/internal/app/job"
	"github.com/padsnap/padsnap/internal/app/solve"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/safefile"
)

func solveCommand() *cli.Command {
	options := solveOptions()
	return &cli.Command{
		Name:      "solve",
		Usage:     "give each point of a table its own site, with no LEF or DEF",
		ArgsUsage: "POINTS.csv",
		UsageText: "padsnap solve POINTS.csv [-o OUT.csv] [OPTIONS]",
		Description: `Rows are x,y or name,x,y, and - is standard input. Decimals are exact, and all
lengths are in the file's own units. The output has the rows in the same order:
[name,]from_x,from_y,to_x,to_y.

Examples:
  # Onto the integer grid.
  padsnap solve points.csv

  # Onto a bounded lattice with holes in it.
  padsnap solve points.csv --pitch 2.5 --window 0,0,100,100 \
      --forbid macros.csv -o moved.csv --plot moved.html

  # Onto listed sites, with the longest straight-line move as short as can be.
  padsnap solve points.csv --sites bumps.bmap --norm 2 --max-move min`,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "decimals", Category: "Input", Usage: "round the coordinates in the files to `N` decimal places (default: keep them exact)"},
			&cli.StringFlag{Name: "forbid", Category: "Sites", TakesFile: true, Usage: "take away the sites in `FILE`: closed rectangles x0,y0,x1,y1, or single sites x,y"},
		}, flagsOf(options)),
		Action: func(c *cli.Context) error { return runSolve(c, options) },
	}
}

// solveOptions borrows options of legalize, under help that does not speak of designs.
func solveOptions() []job.Option {
	help := map[string]string{
		"pitch":   "sites are `X[,Y]` apart (default: 1)",
		"origin":  "one site is at `X,Y` (default: 0,0)",
		"stagger": "",
		"region":  "only sites inside `X0,Y0,X1,Y1` or on its border are legal (default: no bounds)",
		"sites":   "take the sites from `FILE`, a CSV or a bump map, in place of a lattice",
		"output":  "write the rows to `FILE` (default: standard output)",
		"report":  "",
		"plot":    "",
	}
	return lo.FilterMap(job.Options(job.Legalize|job.Solve), func(o job.Option, _ int) (job.Option, bool) {
		own, borrowed := help[o.Name]
		o.Name, o.Help = strings.Replace(o.Name, "region", "window", 1), cmp.Or(own, o.Help)
		return o, borrowed || o.Commands&job.Solve != 0
	})
}

func runSolve(c *cli.Context, options []job.Option) error {
	task, err := parseTask(c, options)
	if err != nil {
		return err
	}
	out := newConsole(c)
	if slices.ContainsFunc(task.Outputs(), safefile.IsStdout) {
		out.YieldStdout()
	}
	bar := out.Progress("reading")
	r, err := solve.Run(c.Context, task, bar)
	bar.Close()
	for _, warning := range r.Warnings {
		out.Warnf("%s", warning)
	}
	if err == nil {
		r.Print(out)
	}
	return err
}

func parseTask(c *cli.Context, options []job.Option) (*solve.Task, error) {
	if c.NArg() != 1 || c.Args().First() == "" {
		return nil, errors.New(`name one file of points, or - for standard input; see "padsnap solve --help"`)
	}
	j, err := parseOptions(c, job.Solve, options)
	if err != nil {
		return nil, err
	}
	j.Output = cmp.Or(j.Output, "-")
	task := &solve.Task{Job: j, Points: c.Args().First(), Forbid: c.String("forbid")}
	if c.IsSet("forbid") && task.Forbid == "" {
		return nil, errors.New("--forbid: the value is empty")
	}
	if c.IsSet("decimals") {
		places, err := strconv.Atoi(c.String("decimals"))
		if err != nil || places < 0 || places > decimal.MaxPlaces {
			return nil, fmt.Errorf("--decimals: %q is not a whole number from 0 to %d", c.String("decimals"), decimal.MaxPlaces)
		}
		task.Decimals = &places
	}
	// The options have turned nm and mm into microns, which bare numbers in the files need not be.
	for _, name := range []string{"pitch", "origin", "window", "max-move"} {
		text := strings.ToLower(c.String(name))
		if strings.Contains(text, "nm") || strings.Contains(text, "mm") {
			return nil, fmt.Errorf("--%s: solve works in the files' own units; leave the unit out", name)
		}
		task.InMicrons = task.InMicrons || text != "min" && strings.ContainsAny(text, "um")
	}
	return task, nil
}
