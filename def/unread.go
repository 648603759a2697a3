package def

import (
	"slices"
	"strings"

	"github.com/padsnap/padsnap/internal/text/lex"
)

// An Unread is a statement or an option that is kept in the text but not interpreted,
// though it may hold metal or a rule.
type Unread struct {
	Keyword string // in upper case
	// From and To name the lowest and the highest layer that it is about. They are empty if that is not known.
	From, To string
}

// A mention is an Unread, the name of a rule, or the number of a style.
type mention struct {
	unread Unread
	rule   string
	style  int
}

// isFirst reports whether something has not been mentioned before. A guessing parser then gives up.
func (p *parser) isFirst(m mention) bool {
	switch {
	case p.Failed() || p.file.mentioned[m]:
		return false
	case p.guessing:
		p.stop()
		return false
	}
	p.file.mentioned[m] = true
	return true
}

// mostUnread bounds the list, since a damaged file may have another word in every entry.
const mostUnread = 100

func (p *parser) noteUnread(u Unread) {
	if len(p.file.Unread) < mostUnread && p.isFirst(mention{unread: u}) {
		p.file.Unread = append(p.file.Unread, u)
	}
}

// usedRule reads the name of the non-default rule of a net, a subnet or a path.
func (p *parser) usedRule() string {
	name := p.name("a rule name")
	if p.isFirst(mention{rule: name}) {
		p.file.UsedRules = append(p.file.UsedRules, name)
	}
	return name
}

// usedStyle reads the number of the style of a path.
func (p *parser) usedStyle() int {
	number := p.styleNumber()
	if p.isFirst(mention{style: number}) {
		p.file.UsedStyles = append(p.file.UsedStyles, number)
	}
	return number
}

// noteOnLayers notes an option, whose keyword has been read, that is about the layers among its next words.
func (p *parser) noteOnLayers(keyword string, skipped, layers int) {
	ahead := p.Scanner
	var words []string
	for len(words) < skipped+layers && ahead.More() && ahead.PeekByte() != ';' && ahead.PeekByte() != '+' {
		words = append(words, ahead.Text(ahead.Next()))
	}
	u := Unread{Keyword: keyword}
	if len(words) == skipped+layers {
		u.From, u.To = words[skipped], words[len(words)-1]
	}
	p.noteUnread(u)
}

// skipProperties skips the pairs of a name and a value after PROPERTY. Those of LEF57_ and LEF58_ state rules.
func (p *parser) skipProperties() {
	ahead := p.Scanner
	for ahead.More() && ahead.PeekByte() != ';' && ahead.PeekByte() != '+' {
		if t := ahead.Next(); isRuleProperty(ahead.Raw(t)) {
			p.noteUnread(Unread{Keyword: strings.ToUpper(ahead.Raw(t))})
		}
	}
	p.skipWords()
}

func isRuleProperty(name string) bool {
	const length = len("LEF58_")
	return len(name) > length && slices.Contains([]string{"LEF57_", "LEF58_"}, name[:length])
}

// slot skips an entry of SLOTS, which takes metal out of wide wires.
func (p *parser) slot() struct{} {
	p.noteOnLayers("SLOTS", 1, 1)
	p.SkipStatement()
	return struct{}{}
}

func (p *parser) warnUnknown(t lex.Token) {
	const longest = 40
	word := strings.ToUpper(p.Raw(t))
	p.noteUnread(Unread{Keyword: word[:min(len(word), longest)]})
	p.warn(t.Start, "%s is no DEF keyword here; it and any others like it are kept but not read", p.Quote(t))
}
