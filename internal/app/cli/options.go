package cli

import (
	"fmt"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/padsnap/padsnap/internal/app/job"
)

// jobFlags returns a flag for each option that the command takes.
func jobFlags(command job.Command) []cli.Flag { return flagsOf(job.Options(command)) }

func flagsOf(options []job.Option) []cli.Flag {
	var flags []cli.Flag
	for _, o := range options {
		var aliases []string
		if o.Short != "" {
			aliases = []string{o.Short}
		}
		isFile := o.Kind == job.Input || o.Kind == job.Output
		switch {
		case o.Kind == job.Switch:
			flags = append(flags, &cli.BoolFlag{Name: o.Name, Aliases: aliases, Category: o.Group, Usage: o.Help})
		case o.List:
			flags = append(flags, &cli.StringSliceFlag{Name: o.Name, Aliases: aliases, Category: o.Group, Usage: o.Help, TakesFile: isFile, KeepSpace: true})
		default:
			flags = append(flags, &cli.StringFlag{Name: o.Name, Aliases: aliases, Category: o.Group, Usage: o.Help, TakesFile: isFile})
		}
	}
	return flags
}

// parseJob fills in a job from the flags that jobFlags made.
func parseJob(c *cli.Context, command job.Command) (*job.Job, error) {
	return parseOptions(c, command, job.Options(command))
}

func parseOptions(c *cli.Context, command job.Command, options []job.Option) (*job.Job, error) {
	j := &job.Job{Command: command}
	for _, o := range options {
		if !c.IsSet(o.Name) {
			continue
		}
		values := []string{c.String(o.Name)}
		if o.List {
			values = c.StringSlice(o.Name)
		} else if o.Kind == job.Switch {
			values[0] = strconv.FormatBool(c.Bool(o.Name))
		}
		for _, value := range values {
			if err := o.Set(j, value); err != nil {
				return nil, fmt.Errorf("--%s: %w", o.Name, err)
			}
		}
	}
	return j, nil
}
