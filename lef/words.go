package lef

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/padsnap/padsnap/internal/text/lex"
)

// A word is part of a rule, with its offset in the file.
type word struct {
	text string
	at   int
}

// splitStatements returns the words of each statement of a text that starts at an offset of the file.
func splitStatements(text string, at int) (statements [][]word) {
	var current []word
	for i := 0; i < len(text); i++ {
		switch start := i; {
		case isSeparator(text[i]):
		case text[i] == '#':
			for i < len(text) && text[i] != '\n' && text[i] != '\r' {
				i++
			}
		case text[i] != ';':
			for i+1 < len(text) && !isSeparator(text[i+1]) && text[i+1] != ';' {
				i++
			}
			current = append(current, word{text[start : i+1], at + start})
		case current != nil:
			statements, current = append(statements, current), nil
		}
	}
	if current != nil {
		statements = append(statements, current)
	}
	return statements
}

// isSeparator takes parentheses for spaces: they only group the numbers of a table.
func isSeparator(c byte) bool { return lex.IsSpace(c) || c == '(' || c == ')' }

// A ruleReader reads the words of one rule. It stops at the first that does not
// fit, which is either an option that this package has no field for, or a fault.
type ruleReader struct {
	rest   []word
	at     int    // the offset of the word at which it stopped
	option string // the keyword at which it stopped
	fault  string
}

func (r *ruleReader) stopped() bool { return r.option != "" || r.fault != "" }

func (r *ruleReader) more() bool { return !r.stopped() && len(r.rest) > 0 }

// peek returns the next word in upper case, or "" at the end.
func (r *ruleReader) peek() string {
	if !r.more() {
		return ""
	}
	return strings.ToUpper(r.rest[0].text)
}

func (r *ruleReader) next() string {
	w := r.rest[0]
	r.rest, r.at = r.rest[1:], w.at
	return w.text
}

func (r *ruleReader) accept(keyword string) bool {
	if r.peek() != keyword {
		return false
	}
	r.next()
	return true
}

// stop ends the rule where something else is wanted.
func (r *ruleReader) stop(wanted string) {
	switch found := r.peek(); {
	case r.stopped():
	case found == "":
		r.fault = "it ends where " + wanted + " should follow"
	case isOption(found):
		r.option = intern(found)
	default:
		r.fault = fmt.Sprintf("expected %s, found %.40q", wanted, r.next())
	}
}

// isOption tells a keyword from a mistyped number. The shortest in any rule is TO.
func isOption(word string) bool {
	return len(word) > 1 && !strings.ContainsFunc(word, func(c rune) bool { return c < 'A' || c > 'Z' })
}

func (r *ruleReader) expect(keyword string) {
	if !r.accept(keyword) {
		r.stop(keyword)
	}
}

func (r *ruleReader) name() string {
	if !r.more() {
		r.stop("a name")
		return ""
	}
	return intern(r.next())
}

func (r *ruleReader) nameAfter(keyword string) string {
	r.expect(keyword)
	return r.name()
}

func (r *ruleReader) optionalName(keyword string) string {
	if !r.accept(keyword) {
		return ""
	}
	return r.name()
}

// oneOf reads the next word if it is one of the keywords, and returns "" if not.
func (r *ruleReader) oneOf(keywords ...string) string {
	for _, keyword := range keywords {
		if r.accept(keyword) {
			return keyword
		}
	}
	return ""
}

// second returns the word after the next in upper case, or "" if there is none.
func (r *ruleReader) second() string {
	if r.stopped() || len(r.rest) < 2 {
		return ""
	}
	return strings.ToUpper(r.rest[1].text)
}

func isNumber(word string) bool {
	_, ok := parseLength([]byte(word))
	return ok
}

func (r *ruleReader) atNumber() bool { return isNumber(r.peek()) }

// signed reads a length. One past the limit stands for "no limit".
func (r *ruleReader) signed() Length {
	if !r.stopped() && len(r.rest) > 0 && !r.atNumber() {
		r.fault = fmt.Sprintf("expected a number, found %.40q", r.next())
	}
	if !r.more() {
		r.stop("a number")
		return 0
	}
	length, _ := parseLength([]byte(r.next()))
	return length
}

func (r *ruleReader) signedAfter(keyword string) Length {
	r.expect(keyword)
	return r.signed()
}

// size reads a length that is not negative.
func (r *ruleReader) size() Length {
	length := r.signed()
	if length < 0 {
		r.fault = fmt.Sprintf("%v cannot be negative", length)
	}
	return length
}

// secondSize reads a length that may be left out, and is zero then.
func (r *ruleReader) secondSize() Length {
	if !r.atNumber() {
		return 0
	}
	return r.size()
}

// firstSize is size at a place where an option may come first.
func (r *ruleReader) firstSize() Length {
	if !r.atNumber() {
		r.stop("a number")
	}
	return r.size()
}

// number reads a value that is no length, and is not negative.
func (r *ruleReader) number() float64 {
	if !r.more() {
		r.stop("a number")
		return 0
	}
	isDecimal, text := r.atNumber(), r.next()
	value, err := strconv.ParseFloat(text, 64)
	if !isDecimal || err != nil || value < 0 {
		r.fault = fmt.Sprintf("expected a number that is not negative, found %.40q", text)
		return 0
	}
	return value
}

// firstNumber is number at a place where an option may come first.
func (r *ruleReader) firstNumber() float64 {
	if !r.atNumber() {
		r.stop("a number")
	}
	return r.number()
}

// sizeAfter reads a keyword and its length.
func (r *ruleReader) sizeAfter(keyword string) Length {
	r.expect(keyword)
	return r.size()
}

// optional reads a keyword and its length if they are there, and returns zero if not.
func (r *ruleReader) optional(keyword string) Length {
	if !r.accept(keyword) {
		return 0
	}
	return r.size()
}

// sizes reads one length or more.
func (r *ruleReader) sizes() []Length {
	list := []Length{r.size()}
	for r.atNumber() {
		list = append(list, r.size())
	}
	return list
}

func (r *ruleReader) count() int {
	count := r.size()
	if count%Micron != 0 && !r.stopped() {
		r.fault = fmt.Sprintf("%v is not a whole number", count)
	}
	return int(count / Micron)
}

// list reads one item or more, each of which starts with the keyword.
func list[T any](r *ruleReader, keyword string, item func() T) (items []T) {
	r.expect(keyword)
	for more := !r.stopped(); more; more = r.accept(keyword) {
		items = append(items, item())
	}
	return items
}
