package design

import (
	"slices"
	"strconv"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/text/glob"
)

// An Unknown is something in the design whose metal or rules the files do not give, or that is not interpreted.
type Unknown struct {
	Layer int    // NoLayer if it may be on any
	Name  string // as reports give it
}

// UndefinedMacro is how the name of such an Unknown starts.
const UndefinedMacro = "UNDEFINED MACRO"

// Unknowns returns those that may bear on a change to some layers, or on any if changed is nil.
// What has no definition has no size either, so its place does not narrow that down.
// An undefined macro that fits one of the globs in empty is taken to have no metal.
func (d *Design) Unknowns(changed []bool, empty []string) (unknowns []Unknown) {
	if changed != nil && !slices.Contains(changed, true) {
		return nil
	}
	add := func(kind string, names []string) {
		for _, name := range names {
			unknowns = append(unknowns, Unknown{NoLayer, kind + " " + name})
		}
	}
	add(UndefinedMacro, d.placedUndefinedMacros(empty))
	add("UNDEFINED VIA", slices.Concat(d.placedUndefinedVias(), d.macroVias))
	add("UNDEFINED NONDEFAULTRULE", d.undefinedRules())
	add("UNDEFINED STYLE", d.undefinedStyles())
	for _, unread := range d.DEF.Unread {
		unknowns = d.appendUnread(unknowns, unread)
	}
	for _, name := range slices.Concat([]string{""}, d.DEF.UsedRules) {
		if rule := d.Rule(name); rule != nil {
			unknowns = append(unknowns, rule.unchecked...)
		}
	}
	for _, m := range d.Masters {
		for i := 0; m != nil && i < len(m.unchecked); i++ {
			unknowns = append(unknowns, Unknown{NoLayer, m.unchecked[i] + " of MACRO " + m.Name})
		}
	}
	return slices.DeleteFunc(lo.Uniq(unknowns), func(u Unknown) bool { return u.Layer != NoLayer && changed != nil && !changed[u.Layer] })
}

func (d *Design) appendUnread(unknowns []Unknown, unread def.Unread) []Unknown {
	name, from, to := "DEF "+unread.Keyword, d.Layer(unread.From), d.Layer(unread.To)
	if from == NoLayer || to == NoLayer {
		return append(unknowns, Unknown{NoLayer, name})
	}
	for layer := min(from, to); layer <= max(from, to); layer++ {
		if from == to || d.Layers[layer].Routing {
			unknowns = append(unknowns, Unknown{layer, name})
		}
	}
	return unknowns
}

func (d *Design) placedUndefinedMacros(empty []string) (names []string) {
	if len(d.UndefinedMacros) == 0 {
		return nil
	}
	placed := make([]bool, len(d.Masters))
	for i := range d.DEF.Components {
		if c := &d.DEF.Components[i]; c.Status != def.Unplaced {
			placed[c.Macro] = true
		}
	}
	for id, name := range d.DEF.MacroNames {
		fits := func(pattern string) bool { return glob.Match(pattern, name) }
		if placed[id] && d.Masters[id] == nil && !slices.ContainsFunc(empty, fits) {
			names = append(names, name)
		}
	}
	return names
}

// placedUndefinedVias leaves out those that only a non-default rule names.
func (d *Design) placedUndefinedVias() (names []string) {
	if len(d.UndefinedVias) == 0 {
		return nil
	}
	placed := make([]bool, len(d.DEF.ViaNames))
	mark := func(vias []def.PlacedVia) {
		for _, via := range vias {
			placed[via.Via] = true
		}
	}
	for _, section := range [...][]def.Net{d.DEF.SpecialNets, d.DEF.Nets} {
		for i := range section {
			if section[i].Wiring == nil {
				continue
			}
			for _, id := range section[i].Wiring.Vias {
				placed[id] = true
			}
		}
	}
	for _, pin := range d.DEF.Pins {
		for _, port := range pin.Ports {
			mark(port.Vias)
		}
	}
	for _, fill := range d.DEF.Fills {
		mark(fill.Vias)
	}
	for id, name := range d.DEF.ViaNames {
		if placed[id] && d.defVias[id] == nil {
			names = append(names, name)
		}
	}
	return names
}

func (d *Design) undefinedRules() (names []string) {
	for _, name := range d.DEF.UsedRules {
		if name != defaultRuleName && d.rules[name] == nil {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

func (d *Design) undefinedStyles() (names []string) {
	for _, number := range d.DEF.UsedStyles {
		if d.DEF.Styles[number] == nil {
			names = append(names, strconv.Itoa(number))
		}
	}
	return names
}
