package lef

import (
	"bytes"
	"fmt"
	"iter"
	"strings"
	"unique"

	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/lex"
)

// A parser reads on after an error without checks: the scanner then reports
// the end of the file, at which every loop stops.
type parser struct {
	*lex.Scanner
	src    []byte
	lib    *Library
	start  lex.Token // the keyword of the current statement
	warned map[string]bool

	// unchecked gathers the Unchecked of the macro that is being read.
	unchecked []string

	malformed int // how many rules are
}

func (p *parser) fail(format string, args ...any) { p.Failf(p.start, format, args...) }

// warn reports the first case of each kind of trouble.
func (p *parser) warn(format string, args ...any) {
	if !p.warned[format] {
		p.warned[format] = true
		p.lib.Warnings = append(p.lib.Warnings, p.Where(p.start.Start)+": "+fmt.Sprintf(format, args...))
	}
}

// keyword starts the next statement and returns its first word in upper case,
// or "" at the end of the file. Semicolons are dropped here, so one that is
// missing or doubled after a complete statement does no harm.
func (p *parser) keyword() string {
	for p.AcceptByte(';') {
	}
	p.start = p.Next()
	word := strings.ToUpper(p.Raw(p.start))
	if word != "" && !isKeyword(word) {
		p.Unexpected(p.start, "a LEF keyword")
		return ""
	}
	return word
}

// isKeyword keeps a stray number, or words glued by a no-break space, from being skipped as an unknown statement.
func isKeyword(word string) bool {
	for i, c := range []byte(word) {
		if (c < 'A' || c > 'Z') && c != '&' && (i == 0 || c != '_' && (c < '0' || c > '9')) {
			return false
		}
	}
	return true
}

// block yields the keyword of each statement up to "END name", and reads that too.
func (p *parser) block(what, name string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for {
			switch keyword := p.keyword(); keyword {
			case "":
				p.Unexpected(p.start, strings.TrimSpace("the END of "+what+" "+name))
				return
			case "END":
				p.endName(what, name)
				return
			default:
				if cannotHold(what, keyword) {
					p.warn("%s %s has no END before this %s", what, name, keyword)
					p.Seek(p.start.Start)
					return
				}
				if !yield(keyword) {
					return
				}
			}
		}
	}
}

// cannotHold reports whether a keyword starts the next definition, which a block without its END would swallow.
func cannotHold(block, keyword string) bool {
	switch block {
	case "section", "SITE", "LAYER":
		return isDefinition(keyword) || keyword == "MACRO"
	case "VIA", "VIARULE", "NONDEFAULTRULE":
		return keyword == block || keyword == "MACRO"
	}
	return false
}

func isDefinition(keyword string) bool {
	switch keyword {
	case "LAYER", "VIA", "VIARULE", "NONDEFAULTRULE", "SITE":
		return true
	}
	return false
}

// endsLine reports whether the word, in any case, is all that is left of the line.
func (p *parser) endsLine(word string) bool {
	const longest = 256 // so that a file on one line is not searched again and again
	rest := p.Rest()[:min(len(p.Rest()), longest)]
	end := bytes.IndexAny(rest, "\r\n")
	return end >= 0 && strings.EqualFold(string(bytes.TrimSpace(rest[:end])), word)
}

// endName reads the name after END, which files leave out or get wrong.
func (p *parser) endName(what, name string) {
	if name == "" {
		return
	}
	before := p.Pos()
	if p.acceptName(name) || p.acceptName(what) && p.acceptName(name) {
		return
	}
	if p.Seek(before); p.atBlock() || p.PeekByte() == ';' {
		return
	}
	found := p.Text(p.Next())
	p.failIfCut(name, found)
	p.warn("%s %s is closed by END %s", what, name, found)
}

// failIfCut tells a name that the end of the file cut off from one that is wrong.
func (p *parser) failIfCut(name, found string) {
	if !p.More() && strings.HasPrefix(name, found) {
		p.fail("the file ends without END %s; is it cut short?", name)
	}
}

// acceptName consumes the next word if it is the name, in any case.
func (p *parser) acceptName(name string) bool {
	if !strings.EqualFold(p.Text(p.Peek()), name) {
		return false
	}
	p.Next()
	return true
}

// atBlock reports whether the next word opens or closes a block.
func (p *parser) atBlock() bool { return isDefinition(string(p.Upper(p.Peek()))) || p.atLandmark() }

// atLandmark reports whether the next word starts a statement that must not
// be lost, even if the one before it lacks its semicolon.
func (p *parser) atLandmark() bool {
	switch string(p.Upper(p.Peek())) {
	case "END", "MACRO", "PIN", "PORT", "OBS", "ORIGIN", "SIZE", "RECT", "POLYGON", "PATH":
		return true
	}
	return false
}

// more reports whether the statement goes on.
func (p *parser) more() bool { return p.More() && p.PeekByte() != ';' && !p.atLandmark() }

// skip drops the rest of a statement.
func (p *parser) skip() {
	for p.more() {
		p.Next()
	}
	if !p.More() {
		p.Expect(";")
	}
	p.AcceptByte(';')
}

// skipUnknown returns the name by which the statement is listed as unchecked.
func (p *parser) skipUnknown(keyword string) string {
	p.warn("%.40s is not a LEF statement here; it is skipped, as are any others like it", keyword)
	p.skip()
	return intern(keyword)
}

func (p *parser) skipBlock(what, name string) {
	for range p.block(what, name) {
		p.skip()
	}
}

// skipSection drops everything up to "END name".
func (p *parser) skipSection(name string) {
	for p.More() {
		if p.Is(p.Next(), "END") && p.acceptName(name) {
			return
		}
	}
	p.Unexpected(p.Peek(), "END "+name)
}

// properties yields the names and values of a PROPERTY statement.
func (p *parser) properties() iter.Seq2[string, lex.Token] {
	return func(yield func(name string, value lex.Token) bool) {
		for first := true; first || p.more(); first = false {
			name, value := p.Name("a property"), lex.Token{Start: p.start.Start, End: p.start.Start}
			if p.more() {
				value = p.Next()
			}
			if !yield(name, value) {
				return
			}
		}
	}
}

// name returns a copy, so that a library does not hold on to the file.
func (p *parser) name() string { return intern(p.Name("a name")) }

// upper reads a keyword, which unlike a name ends at any semicolon.
func (p *parser) upper() string {
	start := p.Peek().Start
	word, _, tight := strings.Cut(p.Name("a keyword"), ";")
	if tight {
		p.Seek(start + len(word))
	}
	return intern(strings.ToUpper(word))
}

func intern(word string) string { return unique.Make(word).Value() }

func (p *parser) atNumber() bool { return strings.IndexByte("(+-.0123456789", p.PeekByte()) >= 0 }

// bound reads a length that may stand for "no limit", and so be of any size.
func (p *parser) bound() Length {
	t := p.Peek()
	text := bytes.TrimSuffix(p.src[t.Start:t.End], []byte(")"))
	text, _, _ = bytes.Cut(text, []byte(";"))
	length, ok := parseLength(text)
	if !ok {
		p.Unexpected(t, "a number")
	}
	p.Seek(t.Start + len(text))
	return length
}

// parseLength returns a little more than maxLength for anything beyond it.
func parseLength(text []byte) (Length, bool) {
	number, err := decimal.Parse(text)
	if err != nil {
		return 0, false
	}
	length, _, err := decimal.Scale(Micron).Round(number)
	if err != nil || max(length, -length) > int64(maxLength) {
		return Length(number.Sign()) * (maxLength + 1), true
	}
	return Length(length), true
}

func (p *parser) length() Length {
	length := p.bound()
	if max(length, -length) > maxLength {
		p.fail("a length is past the limit of %v um", maxLength)
		return 0
	}
	return length
}

// size reads a length that cannot be negative.
func (p *parser) size() Length {
	length := p.length()
	if length < 0 {
		p.fail("%s cannot be negative, but is %v", p.Raw(p.start), length)
	}
	return length
}

func (p *parser) count() int {
	count := p.size()
	if count%Micron != 0 {
		p.fail("%v is not a whole number", count)
	}
	return int(count / Micron)
}

// point reads an x and a y, which may be in parentheses.
func (p *parser) point() Point {
	open := p.AcceptByte('(')
	point := Point{p.length(), p.length()}
	if open && !p.AcceptByte(')') {
		p.Expect(")")
	}
	return point
}

// by reads "x BY y".
func (p *parser) by() Point {
	x := p.length()
	p.Expect("BY")
	return Point{x, p.length()}
}
