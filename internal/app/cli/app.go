// Package cli is the command line. A command turns
// flags into a call to another package and prints what comes back: results to
// standard output, warnings and progress to standard error.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/padsnap/padsnap/internal/app/job"
	"github.com/padsnap/padsnap/internal/report/console"
)

// exitInterrupted is what shells give a program that Ctrl-C ends.
const exitInterrupted = 130

// A Host is what main knows of the binary and of the machine.
type Host struct {
	Version string
	Cores   int
	Memory  int64 // in bytes; zero if it is not known
	// Confine is told, before the work starts, what it will take.
	Confine func(job.Demand)
}

func (h Host) runner() *job.Runner {
	return &job.Runner{Version: h.Version, Cores: h.Cores, Memory: h.Memory}
}

// errFound ends a command that ran to its end, and has printed what is wrong.
var errFound = errors.New("faults were found")

// commands lists the commands in the order of the help.
func commands(host Host) []*cli.Command {
	return []*cli.Command{
		demoCommand(host),
		legalizeCommand(host),
		checkCommand(host),
		drcCommand(host),
		inspectCommand(host),
		splitCommand(host),
		solveCommand(host),
		runCommand(host),
		tclCommand(),
		completionCommand(),
	}
}

// Main runs the command line args, and returns the exit status.
func Main(args []string, host Host) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once

	app := newApp(host)
	args, err := flagsFirst(app, args)
	if err == nil {
		err = app.RunContext(ctx, args)
	}
	out := console.New(os.Stdout, os.Stderr, false)
	switch {
	case err == nil:
		return 0
	case errors.Is(err, errFound):
		return job.ExitFailed
	case errors.Is(err, context.Canceled):
		out.Error(errors.New("interrupted"))
		return exitInterrupted
	}
	out.Error(err)
	return job.ExitStatus(err)
}

func newApp(host Host) *cli.App {
	app := &cli.App{
		Name:      "padsnap",
		Usage:     "move the bond terminals of a 3D IC to legal sites, as little as possible",
		UsageText: "padsnap COMMAND [OPTIONS]",
		Description: `Examples:
  padsnap demo tour
  padsnap inspect --lef tech.lef cells.lef --def routed.def
  padsnap legalize --lef tech.lef cells.lef --def routed.def \
      --via-layer bond --pitch 2 -o legal.def

"padsnap COMMAND --help" lists the options of a command.

Exit status: 0 done; 1 violations, a failed job, or not clean under --signoff;
2 bad usage or input; 3 no legal assignment exists.`,
		Version:                   host.Version,
		Commands:                  commands(host),
		Flags:                     []cli.Flag{quietFlag()},
		Action:                    noCommand,
		DisableSliceFlagSeparator: true, // paths may hold commas
		OnUsageError:              usageError,
		ExitErrHandler:            func(*cli.Context, error) {}, // Main exits
	}
	for _, command := range app.Commands {
		command.Flags = append(command.Flags, quietFlag())
		command.HideHelpCommand = true // a file may be named "help"
		command.OnUsageError = usageError
	}
	return app
}

func quietFlag() cli.Flag {
	return &cli.BoolFlag{Name: "quiet", Aliases: []string{"q"}, Usage: "print no summary, warning or progress; errors still show"}
}

func noCommand(c *cli.Context) error {
	if name := c.Args().First(); name != "" {
		return unknown("command", name, commandNames(c.App), "padsnap")
	}
	printHelp(c.App.ErrWriter, "", c.App)
	return errors.New("name a command")
}

func usageError(c *cli.Context, err error, _ bool) error {
	return fmt.Errorf("%w; see \"%s --help\"", err, c.Command.HelpName)
}
