package cli

import (
	"io"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/padsnap/padsnap/internal/app/tcl"
)

func tclCommand() *cli.Command {
	return &cli.Command{
		Name:      "tcl",
		Usage:     "print the Tcl package, with padsnap::legalize, check, drc and inspect",
		UsageText: "padsnap tcl",
		Description: `Example, in any Tcl 8.5 or later:
  eval [exec padsnap tcl]
  set report [padsnap::legalize -lef {tech.lef cells.lef} -def routed.def \
      -via_layer bond -pitch 2 -output legal.def]
  puts [dict get $report nets_to_reroute]`,
		Action: func(c *cli.Context) error {
			executable, _ := os.Executable() // without it, the package looks on PATH
			_, err := io.WriteString(c.App.Writer, tcl.Package(executable))
			return err
		},
	}
}
