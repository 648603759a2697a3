package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/samber/lo"
	"github.com/urfave/cli/v2"
)

const (
	helpIndent = 26 // where the help of a flag or a command starts
	helpWidth  = 80
)

// The stock help sorts groups of flags by name, and does not wrap lines.
func init() {
	cli.HelpPrinter = printHelp
	cli.VersionPrinter = func(c *cli.Context) { fmt.Fprintln(c.App.Writer, c.App.Name, c.App.Version) }
}

// printHelp prints the help of an app or a command. Descriptions are printed as written.
func printHelp(w io.Writer, _ string, topic any) {
	switch topic := topic.(type) {
	case *cli.App:
		fmt.Fprintf(w, "%s: %s\n\nUsage:\n  %s\n\nCommands:\n", topic.Name, topic.Usage, topic.UsageText)
		for _, command := range topic.VisibleCommands() {
			printEntry(w, command.Name, lo.Ternary(command.Name == "help", "print this list, or the help of a command", command.Usage))
		}
		printFlags(w, topic.VisibleFlags())
		fmt.Fprintf(w, "\n%s\n", topic.Description)
	case *cli.Command:
		fmt.Fprintf(w, "padsnap %s: %s\n\nUsage:\n  %s\n", topic.Name, topic.Usage, synopsis(topic))
		printFlags(w, topic.VisibleFlags())
		if topic.Description != "" {
			fmt.Fprintf(w, "\n%s\n", topic.Description)
		}
	}
}

func synopsis(command *cli.Command) string {
	if command.UsageText != "" {
		return command.UsageText
	}
	return strings.TrimSpace("padsnap " + command.Name + " [OPTIONS] " + command.ArgsUsage)
}

func printFlags(w io.Writer, flags []cli.Flag) {
	group := func(flag cli.Flag) string {
		if grouped, ok := flag.(cli.CategorizableFlag); ok && grouped.GetCategory() != "" {
			return grouped.GetCategory()
		}
		return "Options"
	}
	for _, members := range lo.PartitionBy(flags, group) {
		fmt.Fprintf(w, "\n%s:\n", group(members[0]))
		for _, flag := range members {
			spelling, usage := describeFlag(flag)
			printEntry(w, spelling, strings.ReplaceAll(usage, "`", ""))
		}
	}
}

// describeFlag returns how a flag is typed, and what it does. The first word
// of its usage that is in backquotes stands for its value.
func describeFlag(flag cli.Flag) (spelling, usage string) {
	names := flag.Names()
	spelling = "--" + names[0]
	for _, alias := range names[1:] {
		spelling = lo.Ternary(len(alias) == 1, "-", "--") + alias + ", " + spelling
	}
	if documented, ok := flag.(cli.DocGenerationFlag); ok {
		usage = documented.GetUsage()
	}
	if parts := strings.Split(usage, "`"); takesValue(flag) {
		spelling += " " + lo.NthOr(parts, 1, "VALUE")
	}
	if _, isList := flag.(*cli.StringSliceFlag); isList {
		spelling += "..."
	}
	return spelling, usage
}

// printEntry prints a term, and its text wrapped in a second column.
func printEntry(w io.Writer, term, text string) {
	line := "  " + term + " "
	for word := range strings.FieldsSeq(text) {
		if len(line)+1+len(word) > helpWidth {
			fmt.Fprintln(w, line)
			line = ""
		}
		line = fmt.Sprintf("%-*s %s", helpIndent-1, line, word)
	}
	fmt.Fprintln(w, line)
}
