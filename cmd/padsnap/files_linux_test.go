package main

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// These tests run the real commands as processes, and do to them what a compute farm does.

// init turns the test binary into the program, under the conditions that a test names.
func init() {
	var err error
	switch os.Getenv("PADSNAP_UNDER") {
	case "":
		return
	case "a full disk":
		err = syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 4096, Max: 4096})
	case "a plain user":
		if os.Geteuid() == 0 { // root may write anywhere
			err = syscall.Setuid(65534)
		}
	}
	if err != nil {
		panic(err)
	}
	main()
}

// A desk is a folder with a command's inputs. The main one is called "in".
type desk struct {
	*testing.T
	folder, command string
}

func onEachCommand(t *testing.T, test func(d desk)) {
	t.Helper()
	for _, command := range []string{
		"solve in --pitch 2",
		"legalize --lef tech.lef cells.lef --def in --via-layer HB --pitch 3.2 --wires keep",
	} {
		t.Run(strings.Fields(command)[0], func(t *testing.T) {
			d := desk{t, t.TempDir(), command}
			d.must(os.CopyFS(d.folder, os.DirFS("../../testdata/sample")))
			d.must(os.Rename(d.path("sample.def"), d.path("in")))
			if strings.HasPrefix(command, "solve") {
				var rows []byte
				for i := range 20_000 {
					rows = fmt.Appendf(rows, "%d,%d\n", i%200*3, i/200*3)
				}
				d.must(os.WriteFile(d.path("in"), rows, 0o644))
			}
			d.must(os.WriteFile(d.path("old"), []byte("precious"), 0o644))
			test(d)
		})
	}
}

func (d desk) must(err error) {
	d.Helper()
	if err != nil {
		d.Fatal(err)
	}
}

func (d desk) path(name string) string { return filepath.Join(d.folder, name) }

func (d desk) prepare(under, args string) *exec.Cmd {
	self, err := os.Executable()
	d.must(err)
	cmd := exec.CommandContext(d.Context(), self, strings.Fields(d.command+" "+args)...)
	cmd.Dir, cmd.Env = d.folder, append(os.Environ(), "PADSNAP_UNDER="+under, "GORACE=atexit_sleep_ms=0")
	return cmd
}

func (d desk) run(args string) string {
	d.Helper()
	out, err := d.prepare("no strain", args).Output()
	d.must(err)
	return string(out)
}

// fail expects exit status 2 with a message, and the folder as it was.
func (d desk) fail(under, args, message string) {
	d.Helper()
	before, cmd := d.files(), d.prepare(under, args)
	if out, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != 2 || !strings.Contains(string(out), message) {
		d.Errorf("got %v and %q, want %q", cmd.ProcessState, out, message)
	}
	d.expect(before)
}

func (d desk) files() map[string]string {
	entries, err := os.ReadDir(d.folder)
	d.must(err)
	files := map[string]string{}
	for _, entry := range entries {
		if entry.Type().IsRegular() {
			content, err := os.ReadFile(d.path(entry.Name()))
			d.must(err)
			files[entry.Name()] = string(content)
		}
	}
	return files
}

func (d desk) expect(want map[string]string) {
	d.Helper()
	if got := d.files(); !maps.Equal(got, want) {
		d.Errorf("the folder is not as it should be; it holds %q", slices.Sorted(maps.Keys(got)))
	}
}

// signalWhileWriting sends a signal once the process has begun to replace its
// input. It cannot finish first, since nobody reads the pipe that takes its report.
func (d desk) signalWhileWriting(signal syscall.Signal) *os.ProcessState {
	d.must(syscall.Mkfifo(d.path("pipe"), 0o600))
	cmd := d.prepare("no strain", "-o in --report pipe")
	d.must(cmd.Start())
	for deadline := time.Now().Add(2 * time.Minute); !isWriting(cmd.Process.Pid); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			d.Fatal("the process never wrote")
		}
	}
	d.must(cmd.Process.Signal(signal))
	_ = cmd.Wait()
	return cmd.ProcessState
}

func isWriting(pid int) bool {
	links, _ := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", pid))
	return slices.ContainsFunc(links, func(link string) bool {
		target, _ := os.Readlink(link)
		info, err := os.Stat(link)
		return err == nil && info.Size() > 0 && (strings.HasSuffix(target, " (deleted)") || strings.HasSuffix(target, ".tmp"))
	})
}

func TestKillDuringTheWrite(t *testing.T) {
	onEachCommand(t, func(d desk) {
		before := d.files()
		if state := d.signalWhileWriting(syscall.SIGKILL); state.Exited() || d.files()["in"] != before["in"] {
			d.Errorf("the input changed, or the process was not killed: %v", state)
		}
	})
}

func TestCtrlCDuringTheWrite(t *testing.T) {
	onEachCommand(t, func(d desk) {
		before := d.files()
		if state := d.signalWhileWriting(syscall.SIGINT); state.ExitCode() != 130 {
			d.Errorf("got %v", state)
		}
		d.expect(before)
	})
}

func TestFullDisk(t *testing.T) {
	onEachCommand(t, func(d desk) {
		d.fail("a full disk", "-o in --report old", "cannot write in: file too large")
		d.fail("no strain", "-o in --report /dev/full", "cannot write /dev/full: no space left on device")
	})
}

func TestUnwritableOutputIsReportedFirst(t *testing.T) {
	onEachCommand(t, func(d desk) {
		d.must(os.WriteFile(d.path("in"), []byte("1 broken input"), 0o644))
		d.must(os.Chmod(d.path("old"), 0o444))
		d.must(os.Chmod(d.folder, 0o555))
		defer func() { d.must(os.Chmod(d.folder, 0o755)) }()
		d.fail("a plain user", "-o new", "cannot write new: no permission to create a file in the folder ./")
		d.fail("a plain user", "-o old", "cannot write old: the file is read-only")
		d.fail("a plain user", "-o /dev/null --plot no/a.svg", "the folder no/ does not exist")
	})
}

func TestInPlaceThroughALinkKeepsTheMode(t *testing.T) {
	onEachCommand(t, func(d desk) {
		want := d.files()
		if want["in"] = d.run("-o /dev/stdout"); want["in"] == d.files()["in"] {
			d.Fatal("there was nothing to move")
		}
		d.must(os.Chmod(d.path("in"), 0o640))
		d.must(os.Symlink("in", d.path("link")))
		d.run("-o link")
		d.expect(want)
		if info, err := os.Stat(d.path("in")); err != nil || info.Mode() != 0o640 {
			d.Errorf("got %v, %v", info, err)
		}
	})
}

func TestNoOtherOutputReplacesAnInput(t *testing.T) {
	onEachCommand(t, func(d desk) { d.fail("no strain", "-o old --report ./in", "overw") })
}
