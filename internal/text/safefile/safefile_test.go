//go:build unix

package safefile

import (
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func text(path, content string) File {
	return File{Path: path, Sync: true, Fill: func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}}
}

// start moves to a new folder that holds the file "old".
func start(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("old", []byte("before"), 0o600))
}

// expect checks the names and contents of all plain files below the folder.
func expect(t *testing.T, want map[string]string) {
	t.Helper()
	got := map[string]string{}
	must(t, filepath.WalkDir(".", func(path string, entry os.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			content, _ := os.ReadFile(path)
			got[path] = string(content)
		}
		return err
	}))
	if !maps.Equal(got, want) {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

func TestWritesAllAndKeepsModes(t *testing.T) {
	start(t)
	must(t, os.Chmod("old", 0o660))
	defer unix.Umask(unix.Umask(0o027))
	must(t, Write(t.Context(), text("old", "a"), File{}, text("new", "b")))
	expect(t, map[string]string{"old": "a", "new": "b"})
	for path, want := range map[string]os.FileMode{"old": 0o660, "new": 0o640} {
		if info, _ := os.Stat(path); info.Mode() != want {
			t.Errorf("%s has mode %v, want %v", path, info.Mode(), want)
		}
	}
}

func TestWritesNoneAfterAFailure(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for _, c := range []struct {
		want string
		fill func(io.Writer) error
	}{
		{"cannot write last: broken", func(io.Writer) error { return errors.New("broken") }},
		{"cannot write last: ", func(io.Writer) error { return os.Mkdir("last", 0o700) }}, // only the last rename fails
		{"context canceled", func(io.Writer) error { cancel(); return nil }},
	} {
		start(t)
		if err := Write(ctx, text("old", "a"), text("new", "b"), File{Path: "last", Fill: c.fill}); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
		expect(t, map[string]string{"old": "before"})
	}
}

func TestWritesThroughLinks(t *testing.T) {
	start(t)
	must(t, os.MkdirAll("deep/er", 0o700))
	for link, target := range map[string]string{"link": "deep/hop", "deep/hop": "../old", "jump": "deep/er", "deep/er/dangling": "../made"} {
		must(t, os.Symlink(target, link))
	}
	if !Same("link", "./old") || !Same("jump/dangling", "deep/made") || Same("made", "deep/made") {
		t.Error("Same is wrong")
	}
	must(t, Write(t.Context(), text("link", "a"), text("jump/dangling", "b")))
	expect(t, map[string]string{"old": "a", "deep/made": "b"})
}

func TestWritesIntoAPipe(t *testing.T) {
	start(t)
	must(t, unix.Mkfifo("pipe", 0o600))
	must(t, Check("pipe", os.DevNull, os.DevNull))
	read := make(chan []byte)
	go func() {
		content, _ := os.ReadFile("pipe")
		read <- content
	}()
	must(t, Write(t.Context(), text("pipe", "a")))
	if got := <-read; string(got) != "a" {
		t.Errorf("got %q", got)
	}
	expect(t, map[string]string{"old": "before"})
}

func TestCheck(t *testing.T) {
	start(t)
	must(t, os.Symlink("loop", "loop"))
	must(t, Check("old", "", "new", ""))
	for want, paths := range map[string][]string{
		"cannot write no/new: the folder no/ does not exist": {"no/new"},
		"cannot write .: it is a folder":                     {"."},
		"cannot write old/new: not a directory":              {"old/new"},
		"cannot write loop: its symbolic links form a loop":  {"loop"},
		"two outputs would both be written to ./new":         {"new", "./new"},
		"two outputs would both be written to /dev/stdout":   {"-", "/dev/stdout"},
	} {
		if err := Check(paths...); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	expect(t, map[string]string{"old": "before"})
}

func TestWithNamedTemporaryFiles(t *testing.T) {
	tryUnnamed = func(string) *os.File { return nil }
	defer func() { tryUnnamed = openUnnamed }()
	t.Run("all", TestWritesAllAndKeepsModes)
	t.Run("none", TestWritesNoneAfterAFailure)
	t.Run("check", TestCheck)
}

// A kill leaves what the folder holds at that moment, so the test looks between the renames.
func TestAPairIsMarkedUntilBothAreRenamed(t *testing.T) {
	start(t)
	first, second := text("old", "a"), text("mate", "b")
	first.Paired, second.Paired = true, true
	renames, failing := 0, false
	rename = func(from, to string) error {
		renames++
		note, err := os.ReadFile(Incomplete("old"))
		if err != nil || Incomplete("mate") == "" || !strings.Contains(string(note), filepath.Base(from)+" -> ") {
			t.Errorf("before rename %d, the note is %q, %v", renames, note, err)
		}
		if failing && to == "mate" {
			return errors.ErrUnsupported
		}
		return os.Rename(from, to)
	}
	defer func() { rename = os.Rename }()

	failing = true
	if Write(t.Context(), first, second) == nil {
		t.Error("a failed rename is not reported")
	}
	expect(t, map[string]string{"old": "before"})

	failing = false
	must(t, os.WriteFile("mate"+noteSuffix, []byte("from a run that was killed"), 0o600))
	must(t, Write(t.Context(), first, second))
	expect(t, map[string]string{"old": "a", "mate": "b"})
	if renames != 4 {
		t.Errorf("%d renames, want 4", renames)
	}
}
