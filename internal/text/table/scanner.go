package table

import (
	"errors"
	"strings"
)

// blanks as a separator stands for any run of spaces and tabs.
const blanks = ' '

// A scanner splits text into records. Unlike encoding/csv it allocates nothing
// for a plain row, and can be copied to look ahead.
type scanner struct {
	rest      string
	separator byte
	lineEnds  int // how many have been passed

	line    int      // where the record starts
	fields  []string // trimmed, and without empty ones at the end
	written int      // how many fields there are with those
	comment bool     // the record starts with #, which fields leaves out
	spaced  bool     // and a blank follows the #
	err     error
}

// next moves to the next record that is neither blank nor a Markdown fence. It
// returns false at the end of the text or after an error.
func (s *scanner) next() bool {
	for s.rest != "" && s.err == nil {
		s.line, s.fields = s.lineEnds+1, s.fields[:0]
		s.skipBlanks()
		s.rest, s.comment = strings.CutPrefix(s.rest, "#")
		s.spaced = s.comment && s.skipBlanks()
		for more := true; more; {
			more = s.field()
		}
		s.written = len(s.fields)
		for len(s.fields) > 0 && s.fields[len(s.fields)-1] == "" {
			s.fields = s.fields[:len(s.fields)-1]
		}
		if len(s.fields) > 1 || len(s.fields) == 1 && !strings.HasPrefix(s.fields[0], "```") {
			return s.err == nil
		}
	}
	return false
}

// ahead returns a scanner that goes on from here and leaves s as it is.
func (s *scanner) ahead() *scanner {
	other := *s
	other.fields = nil
	return &other
}

func (s *scanner) skipBlanks() (skipped bool) {
	for s.rest != "" && (s.rest[0] == ' ' || s.rest[0] == '\t' && s.separator != '\t') {
		s.rest, skipped = s.rest[1:], true
	}
	return skipped
}

// field reads one field, and reports whether the record has another.
func (s *scanner) field() (more bool) {
	s.skipBlanks()
	switch {
	case s.separator == blanks && strings.HasPrefix(s.rest, "#"):
		s.until('\n')
	case !s.comment && strings.HasPrefix(s.rest, `"`):
		s.fields = append(s.fields, strings.TrimSpace(s.quoted()))
	default:
		s.fields = append(s.fields, strings.TrimSpace(s.until(s.separator)))
	}
	if s.rest == "" || s.err != nil {
		return false
	}
	end := s.rest[0]
	s.rest = s.rest[1:]
	if end == '\r' {
		s.rest = strings.TrimPrefix(s.rest, "\n")
	} else if end != '\n' {
		return true
	}
	s.lineEnds++
	return false
}

// until reads up to the separator or the line's end.
func (s *scanner) until(separator byte) string {
	text, at := s.rest, 0
	for ; at < len(text); at++ {
		if c := text[at]; c == separator || c <= '\r' && (c == '\n' || c == '\r' || c == '\t' && separator == blanks) {
			break
		}
	}
	s.rest = text[at:]
	return text[:at]
}

func (s *scanner) quoted() string {
	end := 1
	for {
		step := strings.IndexByte(s.rest[end:], '"')
		if step < 0 {
			s.err = errors.New("a quote is opened and never closed")
			return ""
		}
		if end += step + 1; !strings.HasPrefix(s.rest[end:], `"`) {
			break
		}
		end++
	}
	text := s.rest[1 : end-1]
	s.rest = s.rest[end:]
	s.lineEnds += strings.Count(text, "\n")
	if strings.TrimSpace(s.until(s.separator)) != "" {
		s.err = errors.New(`text follows a closing quote; a quote inside a field is written ""`)
	}
	return strings.ReplaceAll(text, `""`, `"`)
}
