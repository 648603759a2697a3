package lex

import (
	"strings"
	"testing"
)

func TestTokens(t *testing.T) {
	for text, want := range map[string]string{
		"a\tb\r\n c\x1a":           "a|b|c",
		"1; 2 ;3;#c\n4;":           "1|;|2|;|3|;|4|;",
		`a;b a#b a"b a\; # c`:      `a;b|a#b|a"b|a\;`,
		"# c\ra # c\r\nb":          "a|b",
		"\"x ; # \\\" \n y\"; z":   "x ; # \\\" \n y|;|z",
		`DIVIDERCHAR "\" ; "[]" ;`: `DIVIDERCHAR|\|;|[]|;`,
		`"" a`:                     "|a",
		"a \uFEFFb \xefc":          "a|b|\xefc",
	} {
		s := New("f", []byte(text))
		var got []string
		for s.More() {
			got = append(got, s.Text(s.Next()))
		}
		if strings.Join(got, "|") != want || s.Err() != nil {
			t.Errorf("%q: got %q, %v; want %q", text, got, s.Err(), want)
		}
	}
}

func TestKeywords(t *testing.T) {
	s := New("f", []byte(`Layer "END" ENDS history 5" #; next`))
	if string(s.Upper(s.Peek())) != "LAYER" || !s.Accept("LAYER") {
		t.Error("case matters")
	}
	for range 2 {
		if s.Accept("END") {
			t.Error("took a string or a longer word for the keyword")
		}
		s.Next()
	}
	s.Expect("HISTORY")
	s.SkipText(";")
	if got := s.Name("a name"); got != "next" || s.Err() != nil {
		t.Errorf("got %q, %v", got, s.Err())
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"\n  B":                                `f:2:3: expected "A", found "B"`,
		"\r\n\r\nB\x01":                        `f:3:1: expected "A", found "B\x01"`,
		"\r\r B":                               `f:3:2: expected "A", found "B"`,
		"A ;":                                  `f:1:3: expected a name, found ";"`,
		"A\nn x\n\n":                           `f:2:4: the file ends where ";" should follow; is it cut short?`,
		"A n \"x ;":                            "f:1:5: this quoted string is never closed",
		"A " + strings.Repeat("x", MaxToken+1): "f:1:3: a word or string is longer than the limit of 1048576 bytes",
	} {
		s := New("f", []byte(text))
		s.Expect("A")
		s.Name("a name")
		s.SkipStatement()
		s.Seek(0)
		if err := s.Err(); err == nil || err.Error() != want || s.More() {
			t.Errorf("%.20q: got %v, want %s", text, err, want)
		}
	}
}
