package lef

import "github.com/padsnap/padsnap/internal/text/lex"

// A Statement is one statement or one whole block at the top level of a LEF.
type Statement struct {
	Keyword    string // in upper case
	Name       string // the word after the keyword
	Start, End int    // its range in the text
}

// Statements divides the text of a LEF as Parse does. The text is in UTF-8 or a code page, and not compressed.
func Statements(name string, text []byte) (list []Statement, err error) {
	p := &parser{Scanner: lex.New(name, text), src: text, lib: new(Library), warned: map[string]bool{}}
	for keyword := p.keyword(); keyword != ""; keyword = p.keyword() {
		s := Statement{Keyword: keyword, Start: p.start.Start, Name: p.Text(p.Peek())}
		if !p.definition(keyword) && !p.setting(keyword) {
			p.skip()
		}
		s.End = p.Pos()
		if p.AcceptByte(';') {
			s.End = p.Pos()
		}
		list = append(list, s)
	}
	return list, p.Err()
}
