package lef

import (
	"slices"
	"strings"

	"github.com/padsnap/padsnap/internal/text/lex"
)

// Outside a layer too, each statement is read, is known not to bear on wiring, or is named as unchecked.

// A ViaStackLimit is a MAXVIASTACK: the most vias of a single cut that may stand on each other.
type ViaStackLimit struct {
	Vias        int
	NoSingle    bool   // a taller stack may have no via of a single cut at all
	Bottom, Top string // the routing layers between which it holds; empty for all
}

// Keyword implements DesignRule.
func (ViaStackLimit) Keyword() string { return "MAXVIASTACK" }

// A ViaMap is a METALWIDTHVIAMAP: the vias that must join metal of certain widths.
type ViaMap struct {
	ByCutClass bool // an entry names a cut class, and not a via
	Entries    []ViaMapEntry
}

// Keyword implements DesignRule.
func (ViaMap) Keyword() string { return "METALWIDTHVIAMAP" }

// A ViaMapEntry allows a via on a cut layer, between metals whose widths lie in two ranges.
type ViaMapEntry struct {
	Layer        string
	Below, Above [2]Length // the least and the greatest width
	Via          string
	Supply       bool // it is for power and ground
}

func readViaStackLimit(r *ruleReader) DesignRule {
	rule := ViaStackLimit{Vias: r.count(), NoSingle: r.accept("NOSINGLE")}
	if r.accept("RANGE") {
		rule.Bottom, rule.Top = r.name(), r.name()
	}
	return rule
}

func readViaMap(r *ruleReader) DesignRule {
	return ViaMap{r.accept("USEVIACUTCLASS"), list(r, "VIA", func() ViaMapEntry {
		entry := ViaMapEntry{Layer: r.name()}
		first, second := r.size(), r.size()
		entry.Below, entry.Above = [2]Length{first, first}, [2]Length{second, second}
		if r.atNumber() {
			entry.Below, entry.Above = [2]Length{first, second}, [2]Length{r.size(), r.size()}
		}
		entry.Via, entry.Supply = r.name(), r.accept("PGVIA")
		return entry
	})}
}

// ruleOfProperty returns what follows the prefix of a property that LEF defines, such as LEF58_.
// All other properties are the user's own, and mean nothing to a router.
func ruleOfProperty(name string) (rule string, ok bool) {
	prefix, rule, _ := strings.Cut(name, "_")
	version, ok := strings.CutPrefix(prefix, "LEF")
	return rule, ok && len(version) == 2 && strings.Trim(version, "0123456789") == ""
}

// bearsOnWiring reports whether a property may be a rule on the geometry of wiring.
func bearsOnWiring(property string) bool {
	rule, ok := ruleOfProperty(property)
	return ok && !isProcessData(rule) && !slices.Contains(placementProperties, rule)
}

// placementProperties describe layers and cells, or say where cells may stand.
var placementProperties = []string{
	"TYPE", "BACKSIDE", "CLASS", "EDGETYPE", "CELLEDGESPACINGTABLE", "CELLVARIANTS", "CONSTRAINTAREATYPE", "CONSTRAINTLENGTH",
	"EEQ", "FINFET", "FOREIGN", "IMPLANTGROUP", "OALAYERMAP", "ROWPATTERN", "TAPDISTANCE", "TAPTYPE",
}

// descriptions are the statements of macros, pins and vias that do not bear on wiring. Most are electrical values of LEF before 5.4.
var descriptions = strings.Fields(`CAPACITANCE CLOCKTYPE CURRENTSOURCE EDGECAPACITANCE EEQ FALLSATCUR FALLSLEWLIMIT FALLTHRESH
	FALLVOLTAGETHRESHOLD FIXEDMASK FOREIGN FUNCTION GENERATE GENERATOR GROUNDSENSITIVITY INPUTNOISEMARGIN IV_TABLES LEAKAGE LEQ MAXDELAY
	MAXLOAD NETEXPR OUTPUTNOISEMARGIN OUTPUTRESISTANCE POWER PULLDOWNRES RESISTANCE RISESATCUR RISESLEWLIMIT RISETHRESH
	RISEVOLTAGETHRESHOLD SHAPE SITE SOURCE SUPPLYSENSITIVITY SYMMETRY TAPERRULE TIEOFFR VHI VLO`)

// account skips a statement that has no field, and returns the names of what in it may bear on wiring.
func (p *parser) account(keyword string) (unchecked []string) {
	switch {
	case keyword == "PROPERTY":
		for name := range p.properties() {
			if name = intern(strings.ToUpper(name)); bearsOnWiring(name) {
				unchecked = append(unchecked, name)
			}
		}
		return unchecked
	case !slices.Contains(descriptions, keyword):
		unchecked = []string{intern(keyword)}
	case p.PeekByte() != ';' && slices.Contains([]string{"FOREIGN", "SITE", "EEQ", "LEQ"}, keyword):
		p.Next() // a name, which may look like a keyword
	}
	p.skip()
	return unchecked
}

func sortedSet(names []string) []string {
	slices.Sort(names)
	return slices.Compact(names)
}

// propertyDefinitions reads the section in which the library's own properties have their values.
func (p *parser) propertyDefinitions() {
	for p.More() {
		owner := p.Next()
		if p.Is(owner, "END") && p.acceptName("PROPERTYDEFINITIONS") {
			return
		}
		name := strings.ToUpper(p.Text(p.Peek()))
		if !bearsOnWiring(name) {
			continue
		}
		p.Next()
		if !p.Accept("STRING") || p.PeekByte() != '"' {
			continue
		}
		if value := p.Next(); p.Is(owner, "LIBRARY") {
			p.libraryProperty(intern(name), value)
		} else if splitStatements(p.Text(value), 0) != nil { // a default for everything of that kind
			p.lib.DesignRules = append(p.lib.DesignRules, OtherRule{Name: intern(name)})
		}
	}
	p.Unexpected(p.Peek(), "END PROPERTYDEFINITIONS")
}

func (p *parser) libraryProperty(name string, value lex.Token) {
	for _, words := range splitStatements(p.Text(value), min(value.Start+1, value.End)) {
		p.lib.DesignRules = append(p.lib.DesignRules, p.rule(name, "the library", words))
	}
}
