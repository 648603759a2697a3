package def

import (
	"fmt"
	"strings"

	"github.com/padsnap/padsnap/internal/text/lex"
)

// A parser reads the entries of sections. As with its scanner, the first error ends the input.
type parser struct {
	lex.Scanner
	file       *File
	guessing   bool // it runs beside others, so it fails rather than change the file
	entryStart int

	wiringState
	onPath       func(*Path) bool      // false stops the parser
	onConnection func(Connection) bool // likewise; may be nil
	onPoint      func(offset int)      // told of each point of a shape; may be nil
	onVirtualPin func(VirtualPin)      // may be nil
	summary      summary
}

// parserAt returns a guessing parser.
func (f *File) parserAt(offset int) parser {
	p := parser{file: f, guessing: true}
	p.restart(offset)
	return p
}

// restart forgets any error and goes to an offset.
func (p *parser) restart(offset int) {
	p.Scanner = *lex.New(p.file.Path, p.file.text)
	p.Seek(offset)
}

// stop ends the input of a parser whose error nobody reads.
func (p *parser) stop() { p.Failf(lex.Token{}, "stopped") }

// warn gives a warning, unless one with the same format has been given.
func (p *parser) warn(offset int, format string, args ...any) {
	switch {
	case p.file.warned[format] || p.Failed():
	case p.guessing:
		p.stop()
	default:
		p.file.warned[format] = true
		p.file.Warnings = append(p.file.Warnings, p.Where(offset)+": "+fmt.Sprintf(format, args...))
	}
}

// name reads a name within an entry. A semicolon at its end belongs to it if the entry clearly goes on.
func (p *parser) name(what string) string { return p.nameFrom(p.Peek(), what) }

// nameFrom is name for a caller that has peeked at the token.
func (p *parser) nameFrom(t lex.Token, what string) string {
	p.Seek(t.End)
	text := p.file.text
	if t.EOF() || text[t.Start] == ';' {
		p.Unexpected(t, what)
		return ""
	}
	if t.End < len(text) && text[t.End] == ';' && text[t.Start] != '"' {
		ahead := p.Scanner
		ahead.AcceptByte(';')
		if c := ahead.PeekByte(); c != ' ' && c != '-' && c != ';' && !ahead.Accept("END") {
			t.End++
			p.Seek(t.End)
		}
	}
	return p.Text(t)
}

func (p *parser) layer() LayerID { return p.layerNamed(p.required("a layer name")) }

// required is name where a "+" means that the name has been left out. Only a pin can be called so.
func (p *parser) required(what string) string {
	t := p.Peek()
	if p.Is(t, "+") {
		p.Unexpected(t, what)
	}
	return p.nameFrom(t, what)
}

func (p *parser) layerNamed(name string) LayerID {
	return intern(p, name, p.file.layers, &p.file.LayerNames, p.file.usualLayers)
}

func (p *parser) viaName() ViaID { return p.viaFrom(p.Peek()) }

func (p *parser) viaFrom(t lex.Token) ViaID {
	return intern(p, p.nameFrom(t, "a via name"), p.file.vias, &p.file.ViaNames, p.file.usualVias)
}

func intern[ID ~int32](p *parser, name string, ids map[string]ID, names *[]string, usual *usualNames[ID]) ID {
	id, known := ids[name]
	switch {
	case known:
	case p.guessing:
		p.stop()
	default:
		id, name = ID(len(*names)), strings.Clone(name) // a Previewer reuses its text
		ids[name], *names = id, append(*names, name)
		if usual != nil {
			usual.add(name, id)
		}
	}
	return id
}

// mask reads "MASK number", if that comes next, and returns the number as written.
func (p *parser) mask() string {
	if !p.Accept("MASK") {
		return ""
	}
	return p.name("a mask number")
}

func (p *parser) use() Use {
	return Use(strings.ToUpper(p.name("a use, such as SIGNAL")))
}

// options yields the keyword after each "+" up to the end of the entry. It can be ranged over.
func (p *parser) options(yield func(lex.Token) bool) {
	for !p.AcceptByte(';') {
		if !p.AcceptByte('+') {
			p.Unexpected(p.Peek(), `"+" or ";"`)
			return
		}
		if !yield(p.Next()) {
			return
		}
	}
}

// skipOption skips an option, given its keyword, and notes it if it may bear on geometry.
func (p *parser) skipOption(t lex.Token) {
	switch keyword := p.Upper(t); string(keyword) {
	case "BEGINEXT":
		p.SkipText("ENDEXT")
		return
	case "PROPERTY":
		p.skipProperties()
		return
	case "ROUTEHALO":
		p.noteOnLayers("ROUTEHALO", 1, 2)
	case "WIDTH":
		p.noteOnLayers("WIDTH", 0, 1)
	case "SPACING":
		p.noteOnLayers("SPACING", 0, 1)
	case "STYLE":
		p.noteUnread(Unread{Keyword: "STYLE"})
	case "", ";", "+", "-":
		p.Unexpected(t, `a keyword after "+"`)
	case "SOURCE", "WEIGHT", "DIRECTION", "HALO", "REGION", "MASKSHIFT", "EEQMASTER",
		"GENERATE", "FOREIGN", "NETEXPR", "SUPPLYSENSITIVITY", "GROUNDSENSITIVITY", "PATTERN", "PATTERNNAME",
		"VIARULE", "VOLTAGE", "FIXEDBUMP", "ORIGINAL", "ESTCAP", "FREQUENCY", "XTALK", "SHIELDNET":
	default:
		if !strings.HasPrefix(string(keyword), "ANTENNA") {
			p.warnUnknown(t)
		}
	}
	p.skipWords()
}

// skipWords skips to the next option or the end of the entry, unless that would lose a placement or wiring.
func (p *parser) skipWords() {
	for p.inOption() {
		t := p.Next()
		if p.Is(t, "-") {
			p.Failf(t, `the entry before this lacks its ";"`)
		} else if _, ok := p.status(t); ok && p.pointFollows() {
			p.Failf(t, `%s lacks the "+" before it`, p.Raw(t))
		}
	}
}

func (p *parser) inOption() bool {
	c := p.PeekByte()
	return c != ';' && c != ' ' && (c != '+' || p.atNumber())
}

// pointFollows reports whether a point comes next, or after a layer and a width.
func (p *parser) pointFollows() bool {
	ahead := p.Scanner
	for range 2 {
		if c := ahead.PeekByte(); c != '(' && c != ';' && c != '+' {
			ahead.Next()
		}
	}
	return ahead.PeekByte() == '('
}

func isLetter(c byte) bool { return (c|0x20)-'a' < 26 }
func isDigit(c byte) bool  { return c-'0' < 10 }
