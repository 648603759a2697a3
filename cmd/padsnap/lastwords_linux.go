package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/padsnap/padsnap/internal/sys/memory"
)

// Under ulimit -d or -v, an allocation can fail between two collections. The runtime then ends with status 2,
// which is right, and with a dump of all stacks, which no code of this process can prevent. So a job that comes
// near such a limit has the runtime write to a second process, which puts that into plain words.

// readerVariable is set for that second process.
const readerVariable = "PADSNAP_READS_LAST_WORDS"

// prepareLastWords returns what starts the second process, and may be called any number of times.
// In the second process it does not return.
func prepareLastWords() (start func()) {
	if os.Getenv(readerVariable) != "" {
		readLastWords()
		os.Exit(0)
	}
	if !memory.Rationed() {
		return func() {}
	}
	own, err := unix.FcntlInt(uintptr(unix.Stderr), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return func() {}
	}
	runtimeStderr, os.Stderr = os.Stderr, os.NewFile(uintptr(own), os.Stderr.Name())
	return sync.OnceFunc(startReader)
}

// runtimeStderr keeps the collector from closing the file that the runtime writes to.
var runtimeStderr *os.File

// startReader gives up without a word, since the job may well do without.
func startReader() {
	from, to, err := os.Pipe()
	if err != nil {
		return
	}
	defer from.Close() //nolint:errcheck // nothing was written
	defer to.Close()   //nolint:errcheck // likewise
	reader := exec.Cmd{Path: "/proc/self/exe", Args: os.Args[:1], Env: append(os.Environ(), readerVariable+"=1"), Stdin: from, Stderr: os.Stderr}
	if reader.Start() == nil {
		_ = unix.Dup3(int(to.Fd()), int(runtimeStderr.Fd()), 0)
	}
}

// readLastWords ends when the job has.
func readLastWords() {
	signal.Ignore(unix.SIGINT, unix.SIGTERM, unix.SIGHUP)
	words, _ := io.ReadAll(os.Stdin)
	// The collector does not test all of its own allocations, and then faults. Other code would panic instead.
	const collectorFault = "SIGSEGV: segmentation violation\nPC="
	for _, sign := range []string{"out of memory", "cannot allocate memory", "failed to create new OS thread", collectorFault} {
		if bytes.Contains(words, []byte(sign)) {
			fmt.Fprintln(os.Stderr, outOfMemory(memory.Total()))
			return
		}
	}
	_, _ = os.Stderr.Write(words)
}
