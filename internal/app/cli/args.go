package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/samber/lo"
	"github.com/urfave/cli/v2"

	"github.com/padsnap/padsnap/internal/text/decimal"
)

// flagsFirst rewrites a command line into the one form that urfave/cli reads:
// the command, its flags, then its arguments. Users may mix them freely, and
// may follow a list flag with several values, as in "--lef *.lef", if the
// command has no ArgsUsage and so takes no arguments.
func flagsFirst(app *cli.App, args []string) ([]string, error) {
	at := 1 + slices.IndexFunc(args[1:], func(arg string) bool { return !isFlag(arg) })
	command := app.Command(args[at])
	if args[at] == "help" && at+1 < len(args) && app.Command(args[at+1]) == nil {
		return nil, unknown("command", args[at+1], commandNames(app), "padsnap")
	}
	if at == 0 || command == nil {
		return args, nil
	}
	flags, positional, err := splitArgs(command, slices.Concat(args[1:at], args[at+1:]))
	if err != nil {
		return nil, err
	}
	if slices.Contains(flags, "--help") {
		return []string{args[0], "help", command.Name}, nil
	}
	if len(positional) > 0 && command.ArgsUsage == "" {
		advice := fmt.Sprintf("see \"padsnap %s --help\"", command.Name)
		if _, err := decimal.ParseLength(positional[0]); err == nil {
			advice = "join numbers with commas, as in --pitch 2.3,2.04"
		}
		return nil, fmt.Errorf("%q belongs to no option; %s", positional[0], advice)
	}
	return slices.Concat([]string{args[0], command.Name}, flags, []string{"--"}, positional), nil
}

// splitArgs returns the flags, each as one word under its long name, and the rest.
func splitArgs(command *cli.Command, args []string) (flags, positional []string, err error) {
	list := "" // the list flag that takes the next bare word
	for i := 0; i < len(args); i++ {
		switch arg := args[i]; {
		case arg == "--":
			return flags, append(positional, args[i+1:]...), nil
		case !isFlag(arg) && list != "":
			flags = append(flags, list+"="+arg)
		case !isFlag(arg):
			positional = append(positional, arg)
		default:
			spelled, value, hasValue := strings.Cut(arg, "=")
			flag, err := findFlag(command, spelled)
			if err != nil {
				return nil, nil, err
			}
			word := "--" + flag.Names()[0]
			if _, isList := flag.(*cli.StringSliceFlag); isList && command.ArgsUsage == "" {
				list = word
			} else {
				list = ""
			}
			if !hasValue && takesValue(flag) {
				if i++; i == len(args) || strings.HasPrefix(args[i], "--") {
					return nil, nil, fmt.Errorf("%s needs a value", spelled)
				}
				value, hasValue = args[i], true
			}
			if hasValue {
				word += "=" + value
			}
			flags = append(flags, word)
		}
	}
	return flags, positional, nil
}

func isFlag(arg string) bool { return len(arg) > 1 && arg[0] == '-' }

func takesValue(flag cli.Flag) bool {
	_, isSwitch := flag.(*cli.BoolFlag)
	return !isSwitch
}

// findFlag also accepts the spelling of flow files and Tcl, as in -via_layer.
func findFlag(command *cli.Command, spelled string) (cli.Flag, error) {
	name := strings.ReplaceAll(strings.TrimLeft(spelled, "-"), "_", "-")
	var known []string
	for _, flag := range append(slices.Clip(command.Flags), cli.HelpFlag) {
		if slices.Contains(flag.Names(), name) {
			return flag, nil
		}
		known = append(known, "--"+flag.Names()[0])
	}
	return nil, unknown("option", spelled, known, "padsnap "+command.Name)
}

func commandNames(app *cli.App) []string {
	return lo.Map(app.VisibleCommands(), func(c *cli.Command, _ int) string { return c.Name })
}

// unknown is the error for a word that is none of the known ones.
func unknown(what, word string, known []string, command string) error {
	distance := func(name string) int { return levenshtein.ComputeDistance(word, name) }
	nearest := slices.MinFunc(known, func(a, b string) int { return distance(a) - distance(b) })
	if distance(nearest) <= min(3, len(strings.TrimLeft(word, "-"))/2) {
		return fmt.Errorf("unknown %s %q; did you mean %s?", what, word, nearest)
	}
	return fmt.Errorf("unknown %s %q; see \"%s --help\"", what, word, command)
}
