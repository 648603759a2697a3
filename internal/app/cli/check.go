package cli

import (
	"github.com/urfave/cli/v2"

	"github.com/padsnap/padsnap/internal/app/job"
)

func checkCommand() *cli.Command {
	return &cli.Command{
		Name:      "check",
		Usage:     "list the terminals that are not on a legal site of their own",
		UsageText: "padsnap check --lef FILE... --def FILE [OPTIONS]",
		Description: `Lengths are in microns. The exit status is 1 if there are violations.

Example:
  padsnap check --lef tech.lef cells.lef --def routed.def \
      --via-layer bond --pitch 2 --plot violations.html`,
		Flags:  jobFlags(job.Check),
		Action: func(c *cli.Context) error { return runJob(c, job.Check) },
	}
}
