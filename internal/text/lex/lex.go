// Package lex splits LEF and DEF text into tokens, which are ranges of the source.
// The first error sticks and ends the input, so a parser may read on without checks,
// as long as each of its loops stops at the end of the file.
package lex

import (
	"bytes"
	"unsafe"
)

// MaxToken is the greatest length in bytes of a word or a quoted string.
const MaxToken = 1 << 20

// A Token is the range [Start, End) of the source. It is empty at the end of the input.
//
// A token is a semicolon, a quoted string or a word. A word runs up to white space, so it
// may hold '#', '"' and ';', but a final semicolon is a token of its own unless it is escaped.
// A '#' in place of a token starts a comment.
type Token struct{ Start, End int }

// EOF reports whether t is the end of the input.
func (t Token) EOF() bool { return t.Start == t.End }

// A Scanner reads the tokens of one file. A copy of it reads on independently.
type Scanner struct {
	name    string
	src     []byte
	pos     int
	fault   string // the first error, if any
	faultAt int
	upper   [40]byte
}

// New returns a scanner at the start of src, which must never change afterwards.
// The name is used in errors.
func New(name string, src []byte) *Scanner { return &Scanner{name: name, src: src} }

// Pos returns the offset at which reading goes on.
func (s *Scanner) Pos() int { return s.pos }

// Seek makes reading go on at an offset, unless there has been an error.
func (s *Scanner) Seek(offset int) {
	if !s.Failed() {
		s.pos = offset
	}
}

// Rest returns the source from Pos on.
func (s *Scanner) Rest() []byte { return s.src[s.pos:] }

// PeekByte skips white space and comments, and returns the first byte of the next token.
// It returns a space at the end of the input.
func (s *Scanner) PeekByte() byte {
	src, i := s.src, s.pos
	for ; i < len(src); i++ {
		switch c := src[i]; classes[c] {
		case space:
		case hash:
			for i+1 < len(src) && src[i+1] != '\n' && src[i+1] != '\r' {
				i++
			}
		case markStart:
			// Files joined with cat have byte-order marks in the middle.
			if bytes.HasPrefix(src[i:], []byte(byteOrderMark)) {
				i += len(byteOrderMark) - 1
				continue
			}
			fallthrough
		default:
			s.pos = i
			return c
		}
	}
	s.pos = i
	return ' '
}

// More reports whether any token is left.
func (s *Scanner) More() bool { return s.PeekByte() != ' ' }

// AcceptByte consumes c if the next token starts with it, as in "(10" or "+USE".
func (s *Scanner) AcceptByte(c byte) bool {
	if s.PeekByte() != c {
		return false
	}
	s.pos++
	return true
}

// Next consumes a token.
func (s *Scanner) Next() Token {
	t := s.Peek()
	s.pos = t.End
	return t
}

// Peek returns the next token without consuming it.
func (s *Scanner) Peek() Token {
	first := s.PeekByte()
	t := Token{s.pos, s.pos}
	switch first {
	case ' ':
	case ';':
		t.End++
	case '"':
		t.End = s.stringEnd()
	default:
		t.End = s.wordEnd()
	}
	if t.End-t.Start > MaxToken {
		s.Failf(t, "a word or string is longer than the limit of %d bytes", MaxToken)
	}
	if s.Failed() {
		return Token{s.pos, s.pos}
	}
	return t
}

func (s *Scanner) wordEnd() int {
	src, i := s.src, s.pos
	for ; i < len(src); i++ {
		class := classes[src[i]]
		if class == space {
			break
		}
		if class == semicolon && src[i-1] != '\\' && (i+1 == len(src) || IsSpace(src[i+1]) || src[i+1] == '#') {
			break
		}
	}
	return i
}

func (s *Scanner) stringEnd() int {
	rest := s.Rest()
	// DIVIDERCHAR "\" is written without an escape.
	if bytes.HasPrefix(rest, []byte(`"\"`)) && bytes.HasPrefix(bytes.TrimSpace(rest[3:]), []byte(";")) {
		return s.pos + 3
	}
scan:
	for i := 1; i < len(rest); i++ {
		switch rest[i] {
		case '\\':
			i++
		case '"':
			// A string that has run over several lines into the start of another would hide all between.
			if i+1 < len(rest) && classes[rest[i+1]] == plain && bytes.ContainsAny(rest[:i], "\r\n") {
				break scan
			}
			return s.pos + i + 1
		}
	}
	s.Failf(Token{s.pos, s.pos + 1}, "this quoted string is never closed")
	return s.pos
}

// Raw returns t as it is written. Like Text, it shares the source's memory.
func (s *Scanner) Raw(t Token) string {
	b := s.src[t.Start:t.End]
	return unsafe.String(unsafe.SliceData(b), len(b)) //nolint:gosec // the source never changes
}

// Text returns t without the quotes of a string. Escapes stay as they are written.
func (s *Scanner) Text(t Token) string {
	text := s.Raw(t)
	if len(text) >= 2 && text[0] == '"' && text[len(text)-1] == '"' {
		return text[1 : len(text)-1]
	}
	return text
}

// Upper returns t in upper case, for "switch string(s.Upper(t))", which does not allocate.
// The result lasts until the next call, and is cut off after more bytes than any keyword has.
func (s *Scanner) Upper(t Token) []byte {
	word := s.upper[:copy(s.upper[:], s.src[t.Start:t.End])]
	for i, c := range word {
		word[i] = toUpper(c)
	}
	return word
}

// Is reports whether t is the keyword, in any case. The keyword is given in upper case.
func (s *Scanner) Is(t Token, keyword string) bool {
	if t.End-t.Start != len(keyword) {
		return false
	}
	for i, c := range s.src[t.Start:t.End] {
		if toUpper(c) != keyword[i] {
			return false
		}
	}
	return true
}

// At reports whether the next token is the keyword.
func (s *Scanner) At(keyword string) bool {
	if toUpper(s.PeekByte()) != keyword[0] {
		return false
	}
	if end := s.pos + len(keyword); end < len(s.src) && IsSpace(s.src[end]) {
		return s.Is(Token{s.pos, end}, keyword) // spares the search for its end
	}
	return s.Is(s.Peek(), keyword)
}

// Accept consumes the next token if it is the keyword.
func (s *Scanner) Accept(keyword string) bool {
	if !s.At(keyword) {
		return false
	}
	s.pos += len(keyword)
	return true
}

// Expect consumes the keyword, or fails.
func (s *Scanner) Expect(keyword string) {
	if !s.Accept(keyword) {
		s.Unexpected(s.Peek(), `"`+keyword+`"`)
	}
}

// Name consumes any token but a semicolon and returns its Text.
// The error says that what, such as "a layer name", was expected.
func (s *Scanner) Name(what string) string {
	t := s.Next()
	if t.EOF() || s.src[t.Start] == ';' {
		s.Unexpected(t, what)
		return ""
	}
	return s.Text(t)
}

// SkipStatement consumes tokens up to and including the next semicolon, or fails.
func (s *Scanner) SkipStatement() {
	for !s.AcceptByte(';') {
		if t := s.Next(); t.EOF() {
			s.Unexpected(t, `";"`)
			return
		}
	}
}

// SkipText consumes free text, in which quotes and '#' mean nothing, up to and including
// the given keyword or ";", or fails. It is for HISTORY and BEGINEXT.
func (s *Scanner) SkipText(end string) {
	for s.pos < len(s.src) {
		t := Token{s.pos, s.pos + 1}
		if class := classes[s.src[s.pos]]; class != space && class != semicolon {
			t.End = s.wordEnd()
		}
		s.pos = t.End
		if s.Is(t, end) {
			return
		}
	}
	s.Unexpected(Token{s.pos, s.pos}, `"`+end+`"`)
}

const byteOrderMark = "\uFEFF"

const (
	plain = iota
	space
	hash
	semicolon
	markStart
)

var classes = [256]uint8{
	' ': space, '\t': space, '\n': space, '\r': space, '\f': space, '\v': space,
	0x1a: space, // Ctrl-Z ends old DOS files
	'#':  hash, ';': semicolon, 0xef: markStart,
}

// IsSpace reports whether c separates tokens.
func IsSpace(c byte) bool { return classes[c] == space }

func toUpper(c byte) byte {
	if c-'a' < 26 {
		return c - 'a' + 'A'
	}
	return c
}
