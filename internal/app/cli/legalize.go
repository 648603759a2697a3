package cli

import (
	"runtime"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/padsnap/padsnap/internal/app/job"
	"github.com/padsnap/padsnap/internal/report/console"
	"github.com/padsnap/padsnap/internal/text/safefile"
)

func legalizeCommand() *cli.Command {
	return &cli.Command{
		Name:      "legalize",
		Usage:     "move each terminal to its own legal site, and mend the wiring",
		UsageText: "padsnap legalize --lef FILE... --def FILE -o FILE [OPTIONS]",
		Description: `Lengths are in microns.

Examples:
  # Bond vias onto a 2 um lattice, with the wiring mended.
  padsnap legalize --lef tech.lef cells.lef --def routed.def \
      --via-layer bond --pitch 2 -o legal.def --report legal.json

  # Bumps onto staggered rows before routing; the clock's bumps stay.
  padsnap legalize --lef tech.lef bumps.lef --def floorplan.def \
      --master 'BUMP*' --fixed 'clk*' --pitch 60,52 --stagger \
      --wires keep -o legal.def --plot legal.html`,
		Flags:  jobFlags(job.Legalize),
		Action: func(c *cli.Context) error { return runJob(c, job.Legalize) },
	}
}

// runJob is the action of legalize and check.
func runJob(c *cli.Context, command job.Command) error {
	j, err := parseJob(c, command)
	if err != nil {
		return err
	}
	if j.Solver.Threads > 0 {
		runtime.GOMAXPROCS(min(j.Solver.Threads, runtime.GOMAXPROCS(0)))
	}
	out := newConsole(c)
	if slices.ContainsFunc(j.Outputs(), safefile.IsStdout) {
		out.YieldStdout()
	}
	bar := out.Progress("reading")
	r, err := new(job.Runner).Run(c.Context, j, bar)
	bar.Close()
	for _, warning := range r.Warnings {
		out.Warnf("%s", warning)
	}
	if err != nil {
		return err
	}
	r.Print(out)
	if j.Failed(r) {
		return errFound
	}
	return nil
}

func newConsole(c *cli.Context) *console.Console {
	return console.New(c.App.Writer, c.App.ErrWriter, c.Bool("quiet"))
}
