package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"
	"github.com/urfave/cli/v2"

	"github.com/padsnap/padsnap/internal/app/cli/completion"
	"github.com/padsnap/padsnap/internal/app/option"
)

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print the script that completes padsnap's words in a shell",
		ArgsUsage: "SHELL",
		UsageText: "padsnap completion " + strings.Join(completion.Shells, "|"),
		Description: "Add one line to the shell's start-up file:\n" +
			"  eval \"$(padsnap completion bash)\"    # ~/.bashrc\n" +
			"  eval \"$(padsnap completion zsh)\"     # ~/.zshrc, after compinit\n" +
			"  padsnap completion fish | source     # ~/.config/fish/config.fish\n" +
			"  eval \"`padsnap completion tcsh`\"     # ~/.tcshrc",
		Action: func(c *cli.Context) error {
			if c.NArg() != 1 || !slices.Contains(completion.Shells, c.Args().First()) {
				return fmt.Errorf("name one shell of %s", strings.Join(completion.Shells, ", "))
			}
			return completion.Write(c.App.Writer, c.Args().First(), lo.Map(c.App.VisibleCommands(), completable))
		},
	}
}

func completable(command *cli.Command, _ int) completion.Command {
	choices := lo.Associate(option.For(commandOf(command)), func(o option.Option) (string, []string) { return o.Name, o.Choices })
	described := completion.Command{Name: command.Name, Help: command.Usage}
	if command.Name == "completion" {
		described.Choices = completion.Shells
	}
	for _, flag := range lo.Union(command.VisibleFlags(), []cli.Flag{cli.HelpFlag}) {
		spelling, usage := describeFlag(flag)
		name := flag.Names()[0]
		described.Flags = append(described.Flags, completion.Flag{
			Name: name, Help: strings.ReplaceAll(usage, "`", ""), Choices: choices[name],
			TakesValue: takesValue(flag), TakesFile: strings.Contains(spelling, " FILE"),
		})
	}
	return described
}

// commandOf returns the command of the table of options that has the same name, or none.
func commandOf(command *cli.Command) option.Command {
	return lo.FindOrElse(option.Commands, 0, func(c option.Command) bool { return c.String() == command.Name })
}
