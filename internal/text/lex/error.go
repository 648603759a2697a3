package lex

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
)

// An Error is a fault at a place in a file. Lines and columns count from 1, columns in bytes.
type Error struct {
	File         string
	Line, Column int
	Cause        string
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, e.Cause)
}

// Failed reports whether there has been an error.
func (s *Scanner) Failed() bool { return s.fault != "" }

// Err returns the first error, an *Error, or nil.
func (s *Scanner) Err() error {
	if !s.Failed() {
		return nil
	}
	line, column := s.Position(s.faultAt)
	return &Error{s.name, line, column, s.fault}
}

// Failf records an error at t, unless there is one already, and ends the input.
func (s *Scanner) Failf(t Token, format string, args ...any) {
	if s.Failed() {
		return
	}
	s.fault, s.faultAt, s.pos = fmt.Sprintf(format, args...), t.Start, len(s.src)
	if t.Start == len(s.src) {
		// The last line with text says more than the empty one after it.
		s.faultAt = len(bytes.TrimRight(s.src, " \t\r\n"))
	}
}

// Unexpected fails because t is not what was wanted, such as "a number".
func (s *Scanner) Unexpected(t Token, wanted string) {
	if t.EOF() {
		s.Failf(t, "the file ends where %s should follow; is it cut short?", wanted)
		return
	}
	hint := ""
	if strings.Contains(s.Raw(t), "\u00a0") {
		hint = "; it holds a no-break space, where a plain one is needed"
	}
	s.Failf(t, "expected %s, found %s%s", wanted, s.Quote(t), hint)
}

// Quote returns t in quotes for a message: printable, and shortened if it is long.
func (s *Scanner) Quote(t Token) string {
	const longest = 60
	text := s.Text(t)
	if len(text) > longest {
		text = text[:longest] + "..."
	}
	return strconv.Quote(text)
}

// Where returns "file:line" for an offset. It counts lines from the start of the file,
// so call it for a message only.
func (s *Scanner) Where(offset int) string {
	line, _ := s.Position(offset)
	return fmt.Sprintf("%s:%d", s.name, line)
}

// Position returns the line and column of an offset. Lines end in LF, CRLF or CR.
func (s *Scanner) Position(offset int) (line, column int) {
	before := s.src[:offset]
	line = bytes.Count(before, []byte("\n"))
	if line == 0 {
		line = bytes.Count(before, []byte("\r"))
	}
	return line + 1, offset - bytes.LastIndexAny(before, "\r\n")
}
