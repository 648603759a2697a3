package lef

import (
	"fmt"
	"strings"

	"github.com/samber/lo"
)

// A DesignRule is one rule on the geometry of a layer, written as a statement or
// inside a LEF57 or LEF58 property. Its type says which; lengths that it leaves out are zero.
type DesignRule interface {
	// Keyword names the rule in the words of LEF, such as "SPACING ENDOFLINE".
	Keyword() string
}

// An OtherRule is a rule that has no type of its own, has an option that its type
// has no field for, or is malformed. A malformed one is in Library.Warnings too.
type OtherRule struct {
	// Name is the statement or the property, and then the option if there is one,
	// as in "PROTRUSIONWIDTH" or "LEF58_EOLKEEPOUT EXCEPTWITHIN".
	Name string
	// Text is the rule in upper case, with single spaces. It tells which other layers the rule may look at.
	Text string
}

// Keyword implements DesignRule.
func (r OtherRule) Keyword() string { return r.Name }

// ruleReaders has a reader for each first word.
var ruleReaders = map[string]func(*ruleReader) DesignRule{
	"AREA":                     readMinArea,
	"ARRAYSPACING":             readArraySpacing,
	"CORNERSPACING":            readCornerSpacing,
	"CUTCLASS":                 readCutClass,
	"DIAGMINEDGELENGTH":        readDiagonal("DIAGMINEDGELENGTH"),
	"DIAGSPACING":              readDiagonal("DIAGSPACING"),
	"DIAGWIDTH":                readDiagonal("DIAGWIDTH"),
	"ENCLOSURE":                readEnclosure,
	"EOLENCLOSURE":             readEOLEnclosure,
	"EOLEXTENSIONSPACING":      readEOLExtensionSpacing,
	"EOLKEEPOUT":               readEOLKeepout,
	"FORBIDDENSPACING":         readForbiddenSpacing,
	"KEEPOUTZONE":              readKeepoutZone,
	"MANUFACTURINGGRID":        readLayerGrid,
	"MASK":                     readMasks,
	"MAXSPACING":               readMaxSpacing,
	"MAXVIASTACK":              readViaStackLimit,
	"MAXWIDTH":                 readMaxWidth,
	"METALWIDTHVIAMAP":         readViaMap,
	"MINENCLOSEDAREA":          readMinEnclosedArea,
	"MINIMUMCUT":               readMinimumCut,
	"MINSIZE":                  readMinSize,
	"MINSTEP":                  readMinStep,
	"MINWIDTH":                 readMinWidth,
	"PITCH":                    readRowPitch,
	"RECTONLY":                 readRectOnly,
	"RIGHTWAYONGRIDONLY":       readRightWayOnGridOnly,
	"SPACING":                  readSpacing,
	"SPACINGTABLE":             readSpacingTable,
	"SPANLENGTHTABLE":          readSpanLengthTable,
	"TWOWIRESFORBIDDENSPACING": readTwoWiresForbiddenSpacing,
	"WIDTH":                    readMinWidth,
	"WIDTHTABLE":               readWidthTable,
}

// addRule reads a rule of a layer. The name is that of its statement or property.
func (p *parser) addRule(l *Layer, name string, words []word) {
	l.DesignRules = append(l.DesignRules, p.rule(name, "layer "+l.Name, words))
}

func (p *parser) rule(name, owner string, words []word) DesignRule {
	r := &ruleReader{rest: words}
	if read := ruleReaders[strings.ToUpper(r.next())]; read != nil {
		rule := read(r)
		if r.more() {
			r.stop("a semicolon")
		}
		if !r.stopped() {
			return rule
		}
	}
	if r.fault != "" {
		p.warnMalformed(r.at, name, owner, r.fault)
	}
	text := strings.Join(lo.Map(words, func(w word, _ int) string { return w.text }), " ")
	return OtherRule{strings.TrimSpace(name + " " + r.option), intern(strings.ToUpper(text))}
}

// mostMalformed bounds the warnings, each of which costs a count of the file's lines.
const mostMalformed = 20

func (p *parser) warnMalformed(at int, name, owner, fault string) {
	if p.malformed++; p.malformed <= mostMalformed {
		p.lib.Warnings = append(p.lib.Warnings,
			fmt.Sprintf("%s: %s of %s is malformed, and so is not checked: %s", p.Where(at), name, owner, fault))
	}
}

// addStatement reads the current statement, as far as it has been consumed, as a rule.
func (p *parser) addStatement(l *Layer, keyword string) {
	if !p.Failed() {
		p.addRule(l, intern(keyword), p.statement())
	}
}

// statement returns the words of the current statement, as far as it has been consumed. There is at least one.
func (p *parser) statement() []word {
	if !p.Failed() {
		if statements := splitStatements(string(p.src[p.start.Start:p.Pos()]), p.start.Start); statements != nil {
			return statements[0]
		}
	}
	return []word{{at: p.start.Start}}
}

// addProperty reads the rules in the value of a property, which starts at an offset.
func (p *parser) addProperty(l *Layer, name, value string, at int) {
	statements := splitStatements(value, at)
	for _, words := range statements {
		p.addRule(l, name, words)
	}
	if len(statements) == 0 {
		l.DesignRules = append(l.DesignRules, OtherRule{Name: name})
		p.warnMalformed(at, name, "layer "+l.Name, "it is empty")
	}
}
