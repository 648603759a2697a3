// Package console talks to the user: results on standard output; warnings,
// errors and progress on standard error. Colour and the progress bar appear
// only on a terminal, so that logs stay plain.
package console

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/term"
)

// The ANSI codes of the colours in use.
const (
	red    = "1;31"
	green  = "32"
	yellow = "33"
)

// A Console may be used by several goroutines at once.
type Console struct {
	out, err stream
	quiet    bool

	mu  sync.Mutex
	bar *Bar // the one on the screen, if any
}

type stream struct {
	io.Writer
	terminal, colour bool
}

// New returns a console. A quiet one prints nothing but errors.
func New(stdout, stderr io.Writer, quiet bool) *Console {
	return &Console{out: newStream(stdout), err: newStream(stderr), quiet: quiet}
}

func newStream(w io.Writer) stream {
	file, ok := w.(*os.File)
	terminal := ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
	return stream{w, terminal, terminal && os.Getenv("NO_COLOR") == ""}
}

func (s stream) paint(code, text string) string {
	if !s.colour {
		return text
	}
	return "\x1b[" + code + "m" + text + "\x1b[0m"
}

// YieldStdout sends results to standard error from now on, because standard
// output carries a file.
func (c *Console) YieldStdout() { c.out = c.err }

// Printf prints results.
func (c *Console) Printf(format string, args ...any) {
	if !c.quiet {
		c.print(c.out, fmt.Sprintf(format, args...))
	}
}

// Good returns text for Printf, in green where colour is on.
func (c *Console) Good(text string) string { return c.out.paint(green, text) }

// Bad returns text for Printf, in red where colour is on.
func (c *Console) Bad(text string) string { return c.out.paint(red, text) }

// Warnf prints one warning and ends its line.
func (c *Console) Warnf(format string, args ...any) {
	if !c.quiet {
		c.print(c.err, c.err.paint(yellow, "warning:")+" "+Plain(fmt.Sprintf(format, args...))+"\n")
	}
}

// Error prints an error and ends its line, even on a quiet console.
func (c *Console) Error(err error) {
	c.print(c.err, c.err.paint(red, "error:")+" "+Plain(err.Error())+"\n")
}

func (c *Console) print(to stream, text string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar != nil {
		_ = c.bar.drawn.Clear()
	}
	_, _ = io.WriteString(to, text) // there is nowhere left to report this
}

// Plain replaces the control characters in text from a user's file, which a
// terminal would obey. Line ends and tabs stay.
func Plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
