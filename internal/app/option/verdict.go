package option

import (
	"fmt"
	"slices"
	"strings"
)

// Verdict holds what the user vouches for.
type Verdict struct {
	Waivers     []Waiver
	EmptyMacros []string
}

// A Waiver is one value of --waive.
type Waiver struct {
	Rule  string // as markers name it
	Layer string // empty for all
}

// String returns the waiver as it is given.
func (w Waiver) String() string { return strings.TrimSuffix(w.Rule+"@"+w.Layer, "@") }

func verdictOptions(verdict func(*Settings) *Verdict) []Option {
	addWaiver := func(s *Settings, text string) error {
		waiver, err := parseWaiver(text)
		if err == nil {
			verdict(s).Waivers = append(slices.Clip(verdict(s).Waivers), waiver)
		}
		return err
	}
	return []Option{{
		Name: "waive", Commands: onTerminals,
		Help:  "the terminals' own pads may break each `RULE[@LAYER]`, named as in the markers; wires still keep it",
		Value: Value{Kind: Text, List: true, set: addWaiver},
	}, {
		Name: "assume-empty", Commands: Legalize | DRC,
		Help:  "macros that match `GLOB` and that no LEF defines, such as fillers, have no metal that matters",
		Value: many(Text, func(s *Settings) *[]string { return &verdict(s).EmptyMacros }),
	}}
}

func parseWaiver(text string) (Waiver, error) {
	rule, layer, onLayer := strings.Cut(text, "@")
	rule = strings.ToUpper(rule)
	rule = strings.TrimPrefix(strings.TrimPrefix(rule, "LEF57_"), "LEF58_")
	switch {
	case rule == "" || onLayer && layer == "" || strings.ContainsAny(rule, ", \t"):
		return Waiver{}, fmt.Errorf("%q is not of the form RULE or RULE@LAYER", text)
	case rule == "SHORT":
		return Waiver{}, fmt.Errorf("a %s cannot be waived", rule)
	}
	return Waiver{rule, layer}, nil
}
