package cli

import (
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/padsnap/padsnap/internal/app/option"
)

// flagsOf returns a flag for each option that the command takes.
func flagsOf(command option.Command) []cli.Flag {
	var flags []cli.Flag
	for _, o := range option.For(command) {
		var aliases []string
		if o.Short != "" {
			aliases = []string{o.Short}
		}
		switch {
		case o.Kind == option.Switch:
			flags = append(flags, &cli.BoolFlag{Name: o.Name, Aliases: aliases, Category: o.Group, Usage: o.Help})
		case o.List:
			flags = append(flags, &cli.StringSliceFlag{Name: o.Name, Aliases: aliases, Category: o.Group, Usage: o.Help, TakesFile: o.IsFile(), KeepSpace: true})
		default:
			flags = append(flags, &cli.StringFlag{Name: o.Name, Aliases: aliases, Category: o.Group, Usage: o.Help, TakesFile: o.IsFile()})
		}
	}
	return flags
}

// parseFlags returns the settings that the flags of flagsOf give.
func parseFlags(c *cli.Context, command option.Command) (*option.Settings, error) {
	var given []string
	for _, o := range option.For(command) {
		switch {
		case !c.IsSet(o.Name):
		case o.Kind == option.Switch:
			given = append(given, o.Name, strconv.FormatBool(c.Bool(o.Name)))
		case o.List:
			for _, value := range c.StringSlice(o.Name) {
				given = append(given, o.Name, value)
			}
		default:
			given = append(given, o.Name, c.String(o.Name))
		}
	}
	return option.Parse(command, given...)
}
