package cli

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"
	"github.com/samber/lo"
	"github.com/urfave/cli/v2"
)

var update = flag.Bool("update", false, "rewrite docs/commands.md")

func TestTheCommandReferenceIsTheHelp(t *testing.T) {
	const path, marker = "../../../docs/commands.md", "<!-- Made from the help and testdata/commands-intro.md by: go test ./internal/app/cli -update -->\n"
	got, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	want := marker + string(lo.Must(os.ReadFile("testdata/commands-intro.md"))) + commandTable(commands(Host{})) + optionTables(commands(Host{}))
	if *update {
		got, err = []byte(want), os.WriteFile(path, []byte(want), 0o644)
	}
	if err != nil || string(got) != want {
		t.Errorf("docs/commands.md is stale; run go test ./internal/app/cli -update (%v)\n%s", err, diff.Diff("docs", got, "help", []byte(want)))
	}
}

func commandTable(commands []*cli.Command) string {
	table := "\n## Usage\n\n| Command | Does |\n|---|---|\n"
	for _, command := range commands {
		table += fmt.Sprintf("| `%s` | %s |\n", strings.ReplaceAll(synopsis(command), "|", `\|`), command.Usage)
	}
	return table
}

// optionTables lists the options of each group under the commands that take them.
func optionTables(commands []*cli.Command) string {
	type row struct{ group, spelling, usage string }
	rows, takers := []row{}, map[row][]string{}
	for _, command := range commands {
		for _, flag := range command.Flags {
			r := row{group: cmp.Or(flag.(cli.CategorizableFlag).GetCategory(), "Flows")}
			r.spelling, r.usage = describeFlag(flag)
			rows, takers[r] = append(rows, r), append(takers[r], command.Name)
		}
	}
	text := "\n## Options\n"
	for _, group := range lo.PartitionBy(lo.Uniq(rows), func(r row) string { return r.group }) {
		text += fmt.Sprintf("\n### %s\n", group[0].group)
		for _, alike := range lo.PartitionBy(group, func(r row) string { return fmt.Sprint(takers[r]) }) {
			text += fmt.Sprintf("\nFor %s:\n\n", strings.Join(takers[alike[0]], ", "))
			for _, r := range alike {
				text += fmt.Sprintf("- `%s`: %s\n", r.spelling, r.usage)
			}
		}
	}
	return text
}

func TestEveryFlagOfTheReleaseRemains(t *testing.T) {
	for line := range strings.Lines(string(lo.Must(os.ReadFile("../../../cmd/padsnap/testdata/b6a1420/flags.txt")))) {
		words := strings.Fields(line)
		for _, flag := range words[1:] {
			if _, err := findFlag(newApp(Host{}).Command(words[0]), flag); err != nil {
				t.Errorf("%s: %v", words[0], err)
			}
		}
	}
}

func TestFlagsAndArgumentsMix(t *testing.T) {
	for line, want := range map[string]string{
		"run flow.yaml -j 2 --dry-run":          "run --jobs=2 --dry-run -- flow.yaml",
		"-q run --shard=1/2 -- --odd.yaml":      "run --quiet --shard=1/2 -- --odd.yaml",
		"check --lef a b --def - -origin -1,-2": "check --lef=a --lef=b --def=- --origin=-1,-2 --",
		"check --lef=a b --stagger=false":       "check --lef=a --lef=b --stagger=false --",
		"legalize -o a=b -via_layer v -h":       "help legalize",
		"--version":                             "--version",
	} {
		got, err := flagsFirst(newApp(Host{}), strings.Fields("padsnap "+line))
		if err != nil || !slices.Equal(got[1:], strings.Fields(want)) {
			t.Errorf("%s: got %q, %v; want %s", line, got, err, want)
		}
	}
}
