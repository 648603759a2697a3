package verilog

import (
	"fmt"
	"strconv"
	"strings"
)

// A token is a name, a number or one other character. It is empty at the end of the text.
type token struct {
	text   string
	isName bool // and no keyword
	line   int
}

// A scanner keeps its first error, and then is at the end of the text.
type scanner struct {
	path string
	rest string
	line int
	next token
	err  error
}

func newScanner(path, text string) *scanner {
	if !strings.Contains(text, "\n") {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	s := &scanner{path: path, rest: text, line: 1}
	s.take()
	return s
}

func (s *scanner) failf(format string, args ...any) {
	if s.err == nil {
		s.err = fmt.Errorf("%s:%d: %s", s.path, s.next.line, fmt.Sprintf(format, args...))
	}
	s.rest, s.next = "", token{line: s.next.line}
}

func (s *scanner) unexpected(wanted string) {
	if !s.more() {
		s.failf("the file ends where %s should follow; is it cut short?", wanted)
	}
	s.failf("expected %s, found %.40q", wanted, s.next.text)
}

func (s *scanner) more() bool { return s.next.text != "" }

func (s *scanner) at(text string) bool { return !s.next.isName && s.next.text == text }

func (s *scanner) accept(text string) bool {
	found := s.at(text)
	if found {
		s.take()
	}
	return found
}

func (s *scanner) expect(text string) {
	if !s.accept(text) {
		s.unexpected(strconv.Quote(text))
	}
}

func (s *scanner) name(what string) string {
	if !s.next.isName {
		s.unexpected(what)
	}
	return s.take().text
}

func (s *scanner) number() int {
	n, err := strconv.ParseInt(s.next.text, 10, 32)
	if err != nil {
		s.unexpected("a plain number")
	}
	s.take()
	return int(n)
}

// take returns the next token, and finds the one after it.
func (s *scanner) take() token {
	taken := s.next
	s.skipBlanks()
	s.next = token{line: s.line}
	if s.rest == "" {
		s.next.line = max(taken.line, 1)
		return taken
	}
	length := 1
	switch first := s.rest[0]; {
	case first == '\\':
		length = s.span(func(c byte) bool { return c > ' ' })
		s.next.text, s.next.isName, s.rest = s.rest[min(1, length-1):length], true, s.rest[length:]
		return taken
	case first == '"':
		length = min(s.span(func(c byte) bool { return c != '"' && c != '\n' })+1, len(s.rest))
	case isWordByte(first):
		length = s.span(isWordByte)
		s.next.isName = first > '9' && first != '`' && !isReserved(s.rest[:length])
	}
	s.next.text, s.rest = s.rest[:length], s.rest[length:]
	return taken
}

// span returns the length of the first byte and of those after it that pass a test.
func (s *scanner) span(test func(byte) bool) int {
	length := 1
	for length < len(s.rest) && test(s.rest[length]) {
		length++
	}
	return length
}

func isWordByte(c byte) bool {
	return c|0x20 >= 'a' && c|0x20 <= 'z' || c >= '0' && c <= '9' || c >= 0x80 || strings.IndexByte("_$'`", c) >= 0
}

// ignored has the starts and the ends of what does not bear on nets: comments, attributes and some directives.
var ignored = [][2]string{
	{"//", "\n"}, {"/*", "*/"}, {"(*", "*)"}, {"`timescale", "\n"}, {"`default_nettype", "\n"},
	{"`celldefine", ""}, {"`endcelldefine", ""}, {"`resetall", ""}, {"\uFEFF", ""},
}

func (s *scanner) skipBlanks() {
	for s.rest != "" {
		length := s.ignoredLength()
		if length == 0 {
			return
		}
		s.line, s.rest = s.line+strings.Count(s.rest[:length], "\n"), s.rest[length:]
	}
}

func (s *scanner) ignoredLength() int {
	if s.rest[0] <= ' ' {
		return 1
	}
	for _, marks := range ignored {
		if body, found := strings.CutPrefix(s.rest, marks[0]); found && !strings.HasPrefix(s.rest, "(*)") {
			if end := strings.Index(body, marks[1]); end >= 0 {
				return len(marks[0]) + end + len(marks[1])
			}
			return len(s.rest)
		}
	}
	return 0
}

// skipBrackets skips from a "(" to its ")".
func (s *scanner) skipBrackets() {
	s.expect("(")
	for depth := 1; depth > 0 && s.more(); s.take() {
		if s.at("(") {
			depth++
		} else if s.at(")") {
			depth--
		}
	}
}
