package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/samber/lo"
	"github.com/urfave/cli/v2"

	"github.com/padsnap/padsnap/internal/app/flow"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/text/safefile"
)

func runCommand(host Host) *cli.Command {
	return &cli.Command{
		Name:      "run",
		Usage:     "run the jobs of a YAML flow file",
		ArgsUsage: "FLOW.yaml",
		UsageText: "padsnap run FLOW.yaml [OPTIONS]",
		Description: `The keys of a flow are the options of legalize, or of the command that a job's
"command" names. Paths are relative to the file, and ${VAR} is another key or an
environment variable. Jobs run in any order, unless one names others in "after".
The exit status is 1 if a job failed; the others still run.

Example of a flow file:
  defaults:
    lef: [tech.lef, cells.lef]
    via-layer: bond
    output: out/${name}-${pitch}.def
  jobs:
    - name: cpu
      def: ${WORK}/cpu.def
      sweep:
        pitch: [2, 3.2, 6.4]`,
		Flags: []cli.Flag{
			&cli.IntFlag{Name: "jobs", Aliases: []string{"j"}, Usage: "run at most `N` jobs at once (default: one for each core)"},
			&cli.StringFlag{Name: "shard", Value: "1/1", Usage: "run only part `K/N` of the jobs; K counts from 1"},
			&cli.StringFlag{Name: "report", TakesFile: true, Usage: "write the outcome of every job to `FILE` as JSON"},
			&cli.BoolFlag{Name: "dry-run", Usage: "list the jobs, and check their files and options, but run none"},
			&cli.BoolFlag{Name: "schema", Usage: "print the JSON Schema of flow files, for editors"},
		},
		Action: func(c *cli.Context) error { return runFlow(c, host) },
	}
}

func runFlow(c *cli.Context, host Host) error {
	if c.Bool("schema") {
		return report.WriteJSON(c.App.Writer, flow.Schema())
	}
	b, err := parseBatch(c, host.Cores)
	if err != nil {
		return err
	}
	runner, out, path := host.runner(), newConsole(c), c.String("report")
	if c.Bool("dry-run") {
		host.Confine(b.Demand(runner))
		return cmp.Or(b.DryRun(c.Context, runner, out), flow.CheckOutputs(path))
	}
	if safefile.IsStdout(path) {
		out.YieldStdout()
	}
	if err := cmp.Or(flow.MakeFolders(path), safefile.Check(path)); err != nil {
		return err
	}
	host.Confine(b.Demand(runner))
	outcome, err := b.Run(c.Context, runner, out)
	if err != nil {
		return err
	}
	outcome.Print(out)
	err = safefile.Write(c.Context, safefile.File{Path: path, Fill: func(w io.Writer) error { return report.WriteJSON(w, outcome) }})
	if err == nil && outcome.Failed > 0 {
		return errFound
	}
	return err
}

func parseBatch(c *cli.Context, cores int) (b flow.Batch, err error) {
	b.Flow, b.Parallel = c.Args().First(), cmp.Or(c.Int("jobs"), cores)
	switch {
	case c.NArg() != 1:
		return b, errors.New(`name one flow file; see "padsnap run --help"`)
	case b.Parallel < 0:
		return b, errors.New("--jobs cannot be negative")
	case safefile.Same(b.Flow, c.String("report")):
		return b, errors.New("--report would overwrite the flow file")
	}
	if b.Shard, err = flow.ParseShard(c.String("shard")); err != nil {
		return b, fmt.Errorf("--shard: %w", err)
	}
	b.Tasks, err = flow.Read(b.Flow, lo.Compact([]string{c.String("report")})...)
	return b, err
}
