package cli

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"
)

var update = flag.Bool("update", false, "rewrite the generated part of docs/commands.md")

func TestTheCommandReferenceIsTheHelp(t *testing.T) {
	const path, marker = "../../../docs/commands.md", "<!-- The rest is made from the help by: go test ./internal/app/cli -update -->\n"
	got, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	intro, _, _ := strings.Cut(string(got), marker)
	want := intro + marker
	for _, command := range commands(Host{}) {
		want += fmt.Sprintf("\n## %s\n\n%s%s.\n\n```\n%s\n```\n", command.Name, strings.ToUpper(command.Usage[:1]), command.Usage[1:], synopsis(command))
		if len(command.Flags) > 0 {
			want += "\n| Option | Meaning |\n|---|---|\n"
		}
		for _, option := range command.Flags {
			spelling, usage := describeFlag(option)
			want += fmt.Sprintf("| `%s` | %s |\n", strings.ReplaceAll(spelling, "|", `\|`), strings.ReplaceAll(usage, "|", `\|`))
		}
		want += "\n```\n" + command.Description + "\n```\n"
	}
	if *update {
		got, err = []byte(want), os.WriteFile(path, []byte(want), 0o644)
	}
	if err != nil || string(got) != want {
		t.Errorf("docs/commands.md is stale; run go test ./internal/app/cli -update (%v)\n%s", err, diff.Diff("docs", got, "help", []byte(want)))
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
