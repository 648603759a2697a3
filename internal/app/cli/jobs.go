package cli

import (
	"cmp"
	"errors"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/padsnap/padsnap/internal/app/job"
	"github.com/padsnap/padsnap/internal/app/option"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/console"
	"github.com/padsnap/padsnap/internal/text/safefile"
)

func legalizeCommand(host Host) *cli.Command {
	return jobCommand(host, option.Legalize, cli.Command{
		Usage:     "move each terminal to its own legal site, and mend the wiring",
		UsageText: "padsnap legalize --lef FILE... --def FILE -o FILE [OPTIONS]",
		Description: `Lengths are in microns. The summary's last line says "clean", or what is not.

Examples:
  # Bond vias onto a 2 um lattice, with the wiring mended; fail unless clean.
  padsnap legalize --lef tech.lef cells.lef --def routed.def \
      --via-layer bond --pitch 2 -o legal.def --report legal.json --signoff

  # Bumps onto staggered rows before routing; the clock's bumps stay.
  padsnap legalize --lef tech.lef bumps.lef --def floorplan.def \
      --master 'BUMP*' --fixed 'clk*' --pitch 60,52 --stagger \
      --wires keep -o legal.def --plot legal.html`,
	})
}

func checkCommand(host Host) *cli.Command {
	return jobCommand(host, option.Check, cli.Command{
		Usage:     "list the terminals that are not on a legal site of their own",
		UsageText: "padsnap check --lef FILE... --def FILE [OPTIONS]",
		Description: `Lengths are in microns. The exit status is 1 if there are violations.

Example:
  padsnap check --lef tech.lef cells.lef --def routed.def \
      --via-layer bond --pitch 2 --plot violations.html`,
	})
}

func drcCommand(host Host) *cli.Command {
	return jobCommand(host, option.DRC, cli.Command{
		Usage:     "find the rule violations, shorts and opens of signal wiring",
		UsageText: "padsnap drc --lef FILE... --def FILE [OPTIONS]",
		Description: `The exit status is 1 if there is a violation or an open net. Under --signoff it
is 1 too if a rule or a net could not be checked. What lies only between the
cells' own shapes or power wiring is not reported.

Example:
  # What has legal.def that routed.def had not? Open new.lyrdb in KLayout.
  padsnap drc --lef tech.lef cells.lef --def legal.def --since routed.def \
      --markers new.lyrdb`,
	})
}

func inspectCommand(host Host) *cli.Command {
	return jobCommand(host, option.Inspect, cli.Command{
		Usage:     "say what is in LEF and DEF files, and what could be a bond layer",
		UsageText: "padsnap inspect [--lef FILE...] [--def FILE] [OPTIONS]",
		Description: `Any one file will do: a DEF needs no LEF, and cells need no technology. With
options on terminals or sites, it also says what those select.

Examples:
  padsnap inspect --lef tech.lef cells.lef --def routed.def
  padsnap inspect --def routed.def --json
  padsnap inspect --lef tech.lef cells.lef --def legal.def \
      --via-layer bond --pitch auto --origin auto`,
	})
}

func splitCommand(host Host) *cli.Command {
	return jobCommand(host, option.Split, cli.Command{
		Usage:     "turn a stacked design into two dies and their 3DBlox assembly",
		UsageText: "padsnap split --lef FILE... --def FILE --via-layer LAYER -o FOLDER [OPTIONS]",
		Description: `Example:
  padsnap split --lef tech.lef cells.lef --def legal.def --via-layer bond \
      --mirror x -o dies
  padsnap check --stack dies/stack.3dbx`,
	})
}

func solveCommand(host Host) *cli.Command {
	return jobCommand(host, option.Solve, cli.Command{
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
	})
}

// jobCommand gives a command that is described its name, flags and action.
func jobCommand(host Host, command option.Command, described cli.Command) *cli.Command {
	described.Name, described.Flags = command.String(), flagsOf(command)
	described.Action = func(c *cli.Context) error {
		if command == option.Solve && (c.NArg() != 1 || c.Args().First() == "") {
			return errors.New(`name one file of points, or - for standard input; see "padsnap solve --help"`)
		}
		s, err := parseFlags(c, command)
		if err != nil {
			return err
		}
		if command == option.Solve {
			s.Tables.Points, s.Output = c.Args().First(), cmp.Or(s.Output, "-")
		}
		return runJob(c, host, s)
	}
	return &described
}

// runJob runs one job, and prints its warnings and its summary.
func runJob(c *cli.Context, host Host, s *option.Settings) error {
	runner, out := host.runner(), newConsole(c)
	host.Confine(runner.Demand(s))
	if slices.ContainsFunc(s.Outputs(), safefile.IsStdout) {
		out.YieldStdout()
	}
	bar := out.Progress("reading")
	result, err := runner.Run(c.Context, s, job.Observer{Bar: bar, Warn: func(warning string) { out.Warnf("%s", warning) }})
	bar.Close()
	switch {
	case err != nil:
		return err
	case s.JSON:
		return report.WriteJSON(c.App.Writer, result.Report)
	}
	result.Report.Print(out)
	if result.Failure != "" {
		return errFound
	}
	return nil
}

func newConsole(c *cli.Context) *console.Console {
	return console.New(c.App.Writer, c.App.ErrWriter, c.Bool("quiet"))
}
