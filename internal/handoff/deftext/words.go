// Package deftext reads the entries of a DEF as words, and writes them again. It is for changes that
// bear on whole sections, of which the editor of package def knows nothing. The DEF has been read
// without error before. What is not changed keeps its spelling, its layout and its comments.
package deftext

import (
	"strings"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/text/lex"
)

// A Word is a token, with the white space and comments before it.
// Brackets and the "+" of an option are words of their own, however they are written.
type Word struct{ Gap, Text string }

// Is reports whether the word is a keyword, in any case.
func (w Word) Is(keyword string) bool {
	return len(w.Text) == len(keyword) && strings.EqualFold(w.Text, keyword)
}

// Keyword returns the word in upper case.
func (w Word) Keyword() string { return strings.ToUpper(w.Text) }

// Name returns the word without quotes.
func (w Word) Name() string {
	if n := len(w.Text); n >= 2 && w.Text[0] == '"' && w.Text[n-1] == '"' {
		return w.Text[1 : n-1]
	}
	return w.Text
}

// Words are an entry, or a part of one.
type Words []Word

// At returns a word, or an empty one past the end.
func (w Words) At(i int) Word {
	if i >= len(w) {
		return Word{}
	}
	return w[i]
}

// IsPlacement reports whether the words are the option that places a component or a port.
func (w Words) IsPlacement() bool {
	return w[0].Text == "+" && (w.At(1).Is("PLACED") || w.At(1).Is("FIXED") || w.At(1).Is("COVER"))
}

// Options cuts the words before each "+" and before the closing ";". The first part is the head of the entry.
func (w Words) Options() (parts []Words) {
	start := 0
	for i := 1; i < len(w); i++ {
		if w[i].Text == "+" || w[i].Text == ";" {
			parts, start = append(parts, w[start:i]), i
		}
	}
	return append(parts, w[start:])
}

// A Reader yields the words of a text. Each goroutine needs its own.
type Reader struct {
	scanner *lex.Scanner
	text    []byte
	words   Words

	inBrackets bool
}

// NewReader returns a reader of a file's text.
func NewReader(file *def.File) *Reader {
	text, _ := file.Source()
	return &Reader{scanner: lex.New(file.Path, text), text: text}
}

// Where returns "file:line" for an offset.
func (r *Reader) Where(offset int) string { return r.scanner.Where(offset) }

// Text returns a range of the text.
func (r *Reader) Text(start, end int) string { return r.scanner.Raw(lex.Token{Start: start, End: end}) }

// Statement returns the words of a statement that is no section. They last until the next call.
func (r *Reader) Statement(s def.Statement) Words {
	r.begin(s.Start)
	for gap := s.Start; r.scanner.More() && r.scanner.Pos() < s.End; gap = r.scanner.Pos() {
		r.word(gap)
	}
	return r.words
}

// Entry returns the words of the entry that starts at or after an offset, from its "-" to its ";",
// and where it ends. There are none at the end of a section. They last until the next call.
func (r *Reader) Entry(offset int) (words Words, end int) {
	s := r.scanner
	r.begin(offset)
	for s.AcceptByte(';') { // scripts leave spare ones
		offset = s.Pos()
	}
	if !s.AcceptByte('-') {
		return nil, offset
	}
	r.words = append(r.words, Word{r.Text(offset, s.Pos()-1), "-"})
	for gap := s.Pos(); s.More(); gap = s.Pos() {
		if r.word(gap); r.words[len(r.words)-1].Text == ";" {
			break
		}
	}
	return r.words, s.Pos()
}

// FirstEntry returns where the head of a section ends.
func (r *Reader) FirstEntry(section def.Statement) int {
	s := r.scanner
	s.Seek(section.Start)
	end := s.Next().End
	if c := s.PeekByte(); c >= '0' && c <= '9' {
		end = s.Next().End
	}
	if s.AcceptByte(';') {
		end = s.Pos()
	}
	return end
}

func (r *Reader) begin(offset int) {
	r.scanner.Seek(offset)
	r.words, r.inBrackets = r.words[:0], false
}

// word appends the next word, whose gap starts at an offset.
func (r *Reader) word(gap int) {
	t := r.scanner.Peek()
	if t.End-t.Start > 1 {
		t.End = r.trueEnd(t)
	}
	r.scanner.Seek(t.End)
	text := r.scanner.Raw(t)
	r.inBrackets = text == "(" || r.inBrackets && text != ")"
	r.words = append(r.words, Word{r.Text(gap, t.Start), text})
}

// trueEnd parts a token from a bracket or a "+" that touches it, and gives a name the ";" that belongs to it.
func (r *Reader) trueEnd(t lex.Token) int {
	text := r.scanner.Raw(t)
	switch first := text[0]; {
	case first == '"':
		return t.End
	case first == '(' && !r.inBrackets && r.words.At(max(len(r.words)-1, 0)).Text != "-", first == ')', first == '+' && text[1] > '9':
		return t.Start + 1
	case r.inBrackets && isCoordinate(first) && strings.Contains(text, ")"):
		return t.Start + strings.IndexByte(text, ')')
	case r.inBrackets && text[len(text)-1] == ')' && !r.follows(t, ')'):
		if r.words[len(r.words)-1].Text != "(" { // the first word in brackets is never the last
			return t.End - 1
		}
	case t.End < len(r.text) && r.text[t.End] == ';' && r.words.At(0).Text == "-":
		ahead := *r.scanner
		ahead.Seek(t.End + 1)
		if c := ahead.PeekByte(); c != ' ' && c != '-' && c != ';' && !ahead.At("END") {
			return t.End + 1
		}
	}
	return t.End
}

func (r *Reader) follows(t lex.Token, c byte) bool {
	ahead := *r.scanner
	ahead.Seek(t.End)
	return ahead.PeekByte() == c
}

func isCoordinate(first byte) bool {
	return first == '*' || first == '-' || first >= '0' && first <= '9'
}
