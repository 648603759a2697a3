package job

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/samber/lo"
	"golang.org/x/text/encoding/unicode"

	"github.com/padsnap/padsnap/internal/app/option"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

const sample = "../../../testdata/sample/"

// newJob returns a job on the sample. Later options replace or add to earlier ones.
func newJob(t *testing.T, options ...string) *option.Settings {
	t.Helper()
	folder := t.TempDir()
	defaults := []string{
		"lef", sample + "tech.lef", "lef", sample + "cells.lef", "def", sample + "sample.def", "via-layer", "HB", "pitch", "3.2",
		"output", filepath.Join(folder, "out.def"), "moves", filepath.Join(folder, "moves.csv"),
	}
	return lo.Must(option.Parse(option.Legalize, append(defaults, options...)...))
}

func read(path string) string { return string(lo.Must(os.ReadFile(path))) }

func write(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "input")
	lo.Must0(os.WriteFile(path, []byte(text), 0o600))
	return path
}

func mustRun(t *testing.T, j *option.Settings) (defText, moves string) {
	t.Helper()
	if _, err := new(Runner).Run(t.Context(), j, Observer{}); err != nil {
		t.Fatal(err)
	}
	return read(j.Output), read(j.First.Moves)
}

func TestEverySpellingOfTheInputGivesTheSameResult(t *testing.T) {
	wantDEF, wantMoves := mustRun(t, newJob(t))
	comments, keywords := regexp.MustCompile(`(?m)#.*$`), regexp.MustCompile(`\b(ROUTED|NEW|NETS|SPECIALNETS|END|DIEAREA|USE|POWER|GROUND|LAYER|RECT|PLACED|FIXED)\b`)
	replace := func(pattern, with string) func(string) string {
		return func(s string) string { return regexp.MustCompile(pattern).ReplaceAllString(s, with) }
	}
	inputs := read(sample+"tech.lef") + read(sample+"sample.def")
	for name, c := range map[string]struct {
		spell func(string) string
		kept  bool // in the new wiring too
	}{
		"CRLF":            {func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") }, true},
		"byte-order mark": {func(s string) string { return "\uFEFF" + s }, true},
		"Latin-1":         {func(s string) string { return "# \xb5m\n" + s }, true},
		"UTF-16": {func(s string) string {
			return lo.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(s))
		}, true},
		"stale counts":    {replace(`(?m)^(COMPONENTS|PINS|NETS) `, "$1 9"), true},
		"no END LIBRARY":  {replace(`END LIBRARY`, ""), true},
		"other LEF units": {replace(`DATABASE MICRONS \d+`, "DATABASE MICRONS 20000"), true},
		"quoted marks":    {replace(`\+ USE SIGNAL`, `+ PROPERTY note "a ; # b" + USE SIGNAL`), true},
		"odd names":       {replace(`\bINV\b`, `I#N;V\[0\]`), true},
		"decimal points":  {replace(`\( (\d+) (\d+) \)`, "( $1.0 $2.00 )"), false},
		"gzip": {func(s string) string {
			var packed strings.Builder
			lo.Must0(textfile.Gzip(&packed, func(w io.Writer) error { _, err := io.WriteString(w, s); return err }))
			return packed.String()
		}, false},
		"tabs":       {func(s string) string { return strings.ReplaceAll(s, " ", "\t") }, false},
		"one line":   {func(s string) string { return strings.Join(strings.Fields(comments.ReplaceAllString(s, "")), " ") }, false},
		"word lines": {func(s string) string { return strings.Join(strings.Fields(comments.ReplaceAllString(s, "")), "\n") }, false},
		"lower case": {func(s string) string { return keywords.ReplaceAllStringFunc(s, strings.ToLower) }, false},
	} {
		t.Run(name, func(t *testing.T) {
			if c.spell(inputs) == inputs {
				t.Fatal("the spelling changes nothing")
			}
			j := newJob(t, "def", write(t, c.spell(read(sample+"sample.def"))))
			j.First.LEF = []string{write(t, c.spell(read(j.First.LEF[1]))), write(t, c.spell(read(j.First.LEF[0]))), j.First.LEF[1]}
			gotDEF, gotMoves := mustRun(t, j)
			words := func(s string) []string {
				return strings.Fields(strings.ToUpper(replace(`\.0+ `, " ")(comments.ReplaceAllString(s, ""))))
			}
			if gotMoves != wantMoves {
				t.Error("the moves differ")
			}
			if c.kept && gotDEF != c.spell(wantDEF) || !c.kept && !slices.Equal(words(gotDEF), words(wantDEF)) {
				t.Error("the DEF differs")
			}
		})
	}
}

func TestParallelJobsShareLEFsAndAgree(t *testing.T) {
	runner := Runner{Cores: 8}
	tech := write(t, read(sample+"tech.lef"))
	jobs := lo.Map([]string{"1", "2", "7"}, func(threads string, _ int) *option.Settings {
		j := newJob(t, "threads", threads)
		j.First.LEF[0] = tech
		return j
	})
	run := func(j *option.Settings) {
		if _, err := runner.Run(t.Context(), j, Observer{}); err != nil {
			t.Error(err)
		}
	}
	run(jobs[0])
	lo.Must0(os.Remove(tech))
	var group sync.WaitGroup
	for _, j := range jobs[1:] {
		group.Go(func() { run(j) })
	}
	group.Wait()
	for _, j := range jobs[1:] {
		if !t.Failed() && read(j.Output) != read(jobs[0].Output) {
			t.Errorf("%d threads give another DEF", j.Threads)
		}
	}
}

// A countdown is a context that is cancelled once it has been asked often enough.
type countdown struct {
	context.Context
	cancel func()
	mu     sync.Mutex
	left   int
}

func (c *countdown) Err() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.left--; c.left < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

func TestAnInterruptedRunLeavesTheOldFiles(t *testing.T) {
	const old = "an earlier result"
	for patience := 0; ; patience += 1 + patience/2 {
		j := newJob(t, "wires", "unroute")
		lo.Must0(os.WriteFile(j.Output, []byte(old), 0o600))
		ctx, cancel := context.WithCancel(t.Context())
		_, err := new(Runner).Run(&countdown{Context: ctx, cancel: cancel, left: patience}, j, Observer{})
		cancel()
		if err == nil && patience > 0 {
			return
		}
		files := lo.Must(os.ReadDir(filepath.Dir(j.Output)))
		if !errors.Is(err, context.Canceled) || len(files) != 1 || read(j.Output) != old {
			t.Fatalf("cancelled at check %d: error %v, files %v", patience, err, files)
		}
	}
}
