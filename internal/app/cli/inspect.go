package cli

import (
	"errors"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/padsnap/padsnap/internal/app/inspect"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/console"
)

func inspectCommand() *cli.Command {
	return &cli.Command{
		Name:      "inspect",
		Usage:     "say what is in LEF and DEF files, and what could be a bond layer",
		UsageText: "padsnap inspect [--lef FILE...] [--def FILE] [--json]",
		Description: `Any one file will do: a DEF needs no LEF, and cells need no technology.

Examples:
  padsnap inspect --lef tech.lef cells.lef --def routed.def
  padsnap inspect --def routed.def --json`,
		Flags: []cli.Flag{
			&cli.StringSliceFlag{Name: "lef", Usage: "read the technology and the cells from each `FILE`, in any order", TakesFile: true, KeepSpace: true},
			&cli.StringFlag{Name: "def", Usage: "read the design from `FILE`", TakesFile: true},
			&cli.BoolFlag{Name: "json", Usage: "print JSON, with lengths in database units"},
		},
		Action: runInspect,
	}
}

func runInspect(c *cli.Context) error {
	lefs, def := c.StringSlice("lef"), c.String("def")
	if len(lefs) == 0 && def == "" {
		return errors.New("give --lef, --def or both; see \"padsnap inspect --help\"")
	}
	summary, err := inspect.Files(lefs, def)
	if err != nil {
		return err
	}
	out := newConsole(c)
	for _, warning := range summary.Warnings {
		out.Warnf("%s", warning)
	}
	if c.Bool("json") {
		return report.WriteJSON(c.App.Writer, summary)
	}
	if !c.Bool("quiet") {
		_, err = io.WriteString(c.App.Writer, console.Plain(summary.Text()))
	}
	return err
}
