package def

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/lex"
)

// A splicer goes through a range of the text once, and copies, drops or replaces each part of it.
type splicer struct {
	parser  parser // for the net that is being rewritten
	out     *bytes.Buffer
	editor  *Editor
	buffer  []piece
	edits   unpacked
	onInput func(*Path) // told of each path of a net before it is rewritten; may be nil

	done            int // the text before this offset has been dealt with
	lineEnd, indent string
	leavesRest      bool // the caller copies what follows the last edit of a net, so that need not be read
	inComment       bool // the output ends in a comment, so more text needs a new line
}

func (s *splicer) text() []byte { return s.parser.file.text }

func (s *splicer) copyTo(offset int) {
	text := s.text()[s.done:offset]
	if s.inComment && len(text) > 0 {
		if rest := bytes.TrimLeft(text, " \t"); len(rest) == 0 || rest[0] != '\n' && rest[0] != '\r' {
			s.newLine()
			text = rest
		}
		s.inComment = false
	}
	s.out.Write(text)
	s.done = offset
}

func (s *splicer) write(parts ...string) {
	for _, part := range parts {
		s.out.WriteString(part)
	}
}

func (s *splicer) newLine() {
	s.write(s.lineEnd, s.indent)
	s.inComment = false
}

// adoptIndent makes new lines start like the line at offset, if only blanks come before it there.
func (s *splicer) adoptIndent(offset int) {
	text := s.text()
	if n := offset - len(s.indent); n > 0 && text[n-1] == '\n' && string(text[n:offset]) == s.indent {
		return
	}
	before := bytes.TrimRight(text[:offset], " \t")
	if n := len(before); n > 0 && (before[n-1] == '\n' || before[n-1] == '\r') {
		s.indent = s.parser.Raw(lex.Token{Start: n, End: offset})
	}
}

// dropTo leaves out the text up to offset, which holds no quoted string, but for its comments.
func (s *splicer) dropTo(offset int) {
	_, comments := splitComments(s.text()[s.done:offset])
	for _, comment := range comments {
		if s.inComment {
			s.newLine()
		} else {
			s.write(" ")
		}
		s.write(comment)
		s.inComment = true
	}
	s.done = offset
	s.endWord()
}

// endWord keeps what has been written apart from the text that follows, where that has no space.
func (s *splicer) endWord() {
	if !s.inComment && !lex.IsSpace(s.text()[s.done]) {
		s.write(" ")
	}
}

// words returns a range of the text on one line, without comments, and with a space before each word.
func (s *splicer) words(start, end int) string {
	code, _ := splitComments(s.text()[start:end])
	words := strings.FieldsFunc(code, func(r rune) bool { return r < 0x80 && lex.IsSpace(byte(r)) })
	if len(words) == 0 {
		return ""
	}
	return " " + strings.Join(words, " ")
}

func splitComments(text []byte) (code string, comments []string) {
	var kept []byte
	for i := 0; i < len(text); i++ {
		if text[i] == '#' && (i == 0 || lex.IsSpace(text[i-1]) || strings.IndexByte("()*+", text[i-1]) >= 0) {
			length := commentLength(text[i:])
			comments = append(comments, string(text[i:i+length]))
			i += length - 1
		} else {
			kept = append(kept, text[i])
		}
	}
	return string(kept), comments
}

// movePoint moves the point at offset, and rewrites only the coordinates that change.
func (s *splicer) movePoint(offset int, by geom.Point) {
	p := s.parser.file.parserAt(offset)
	p.AcceptByte('(')
	for _, step := range [...]int64{by.X, by.Y} {
		if p.AcceptByte('*') {
			continue
		}
		p.PeekByte()
		start := p.Pos()
		if at := p.number(); step != 0 {
			s.copyTo(start)
			s.write(strconv.FormatInt(at+step, 10))
			s.done = p.Pos()
		}
	}
}

// moveBlockage moves all points of the blockage at offset, and copies it to its end.
func (s *splicer) moveBlockage(offset int, by geom.Point) {
	p := s.parser.file.parserAt(offset + 1)
	p.onPoint = func(point int) { s.movePoint(point, by) }
	p.blockage()
	s.copyTo(p.Pos())
}
