package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// A lesson is one command of the tutorial, and the output that is shown for it.
type lesson struct{ command, output string }

// lessons reads the console blocks of a page. A command starts with "$ ", and
// goes on after a backslash or to the end of its here-document.
func lessons(page string) (all []lesson) {
	command := regexp.MustCompile(`\A(?:.*<<'END'\n(?s:.*?)\nEND|(?:.*\\\n)*.*)\n`)
	for _, block := range regexp.MustCompile("(?s)```console\n(.*?)```").FindAllStringSubmatch(page, -1) {
		for _, text := range regexp.MustCompile(`(?m)^\$ `).Split(block[1], -1)[1:] {
			typed := command.FindString(text)
			all = append(all, lesson{typed, text[len(typed):]})
		}
	}
	return all
}

// shows reports whether got is the output of a lesson, in which "..." stands for
// any part of a line or, on a line of its own, for any lines.
func (l lesson) shows(got string) bool {
	var pattern strings.Builder
	for line := range strings.Lines(l.output) {
		if line == "...\n" {
			pattern.WriteString(`(?:.*\n)*`)
		} else {
			pattern.WriteString(strings.ReplaceAll(regexp.QuoteMeta(line), `\.\.\.`, ".*"))
		}
	}
	return regexp.MustCompile(`\A` + pattern.String() + `\z`).MatchString(got)
}

// TestTutorial types the tutorial into one shell, with only an installed binary and an empty folder.
func TestTutorial(t *testing.T) {
	page, err := os.ReadFile("../../docs/tutorial.md")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs a shell")
	}
	if _, err := exec.LookPath("sta"); err != nil {
		t.Log("the step on timing needs OpenSTA, and is left out")
		page = regexp.MustCompile(`(?s)\n## \d+\. Keep the timing.*?\n## `).ReplaceAll(page, []byte("\n## "))
	}
	bin := t.TempDir()
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-o", bin, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	all := lessons(string(page))
	var script strings.Builder
	for _, l := range all {
		fmt.Fprintf(&script, "%sstatus=$?; echo \"@@ $status\"; (exit $status)\n", l.command)
	}
	shell := exec.CommandContext(t.Context(), "sh", "-c", script.String())
	shell.Dir, shell.Env = t.TempDir(), []string{"PATH=" + bin + string(filepath.ListSeparator) + os.Getenv("PATH"), "PADSNAP_NO_PROGRESS=1"}
	out, err := shell.CombinedOutput()
	results := regexp.MustCompile(`(?s)(.*?)@@ (\d+)\n`).FindAllStringSubmatch(string(out), -1)
	if err != nil || len(results) != len(all) || len(all) == 0 {
		t.Fatalf("%d of %d commands ran: %v\n%s", len(results), len(all), err, out)
	}
	for i, l := range all {
		got, status := results[i][1], results[i][2]
		statusIsShown := i+1 < len(all) && all[i+1].command == "echo $?\n"
		if !l.shows(got) || status != "0" && !statusIsShown {
			t.Errorf("$ %sended with %s and printed\n%sbut the tutorial shows\n%s", l.command, status, got, l.output)
		}
	}
}
