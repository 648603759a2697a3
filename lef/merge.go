package lef

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/samber/lo"
)

// Merge joins libraries into one, and changes none of them. Their order does
// not matter, except that the first of two different definitions of one name
// is kept, with a warning; one that has only antenna values adds those.
// The library with the most layers counts as first:
// it is the technology, and others often repeat some of its layers in brief.
// Their new layers go above its own, unless a via shows that they lie below.
func Merge(libs ...*Library) *Library {
	libs = slices.Clone(libs)
	slices.SortStableFunc(libs, func(a, b *Library) int { return slices.Compare(b.weight(), a.weight()) })
	all := new(Library)
	for _, lib := range libs {
		all.Version = max(all.Version, lib.Version)
		all.DBUPerMicron = max(all.DBUPerMicron, lib.DBUPerMicron)
		all.ManufacturingGrid = cmp.Or(all.ManufacturingGrid, lib.ManufacturingGrid)
		all.BusBitChars, all.DividerChar = cmp.Or(all.BusBitChars, lib.BusBitChars), cmp.Or(all.DividerChar, lib.DividerChar)
		all.MaxXY, all.WideObstructions = all.MaxXY || lib.MaxXY, all.WideObstructions || lib.WideObstructions
		all.MaxViaStack = cmp.Or(all.MaxViaStack, lib.MaxViaStack)
		all.InputGateArea = cmp.Or(all.InputGateArea, lib.InputGateArea)
		all.InoutDiffArea, all.OutputDiffArea = cmp.Or(all.InoutDiffArea, lib.InoutDiffArea), cmp.Or(all.OutputDiffArea, lib.OutputDiffArea)
		all.DesignRules = append(all.DesignRules, lib.DesignRules...)
		all.SameNet = append(all.SameNet, lib.SameNet...)
		all.Layers = append(all.Layers, lib.Layers...)
		all.Vias = append(all.Vias, lib.Vias...)
		all.ViaRules = append(all.ViaRules, lib.ViaRules...)
		all.Rules = append(all.Rules, lib.Rules...)
		all.Macros = append(all.Macros, lib.Macros...)
		for _, warning := range lib.Warnings {
			if !slices.Contains(all.Warnings, warning) {
				all.Warnings = append(all.Warnings, warning)
			}
		}
	}
	all.dropRepeats()
	for i, m := range all.Macros {
		if m.Size == (Point{}) && !m.hasShapes() && slices.ContainsFunc(m.Pins, func(pin Pin) bool { return pin.Antennas != nil }) {
			bare := *m // the file with its shapes is missing
			bare.Unchecked = sortedSet(append(slices.Clone(m.Unchecked), "UNDEFINED SHAPES"))
			all.Macros[i] = &bare
		}
	}
	definedIn := map[string]*Library{}
	for _, lib := range libs {
		for _, l := range lib.Layers {
			definedIn[l.Name] = cmp.Or(definedIn[l.Name], lib)
		}
		all.lowerIfBelow(func(l *Layer, _ int) bool { return definedIn[l.Name] == lib })
	}
	return all
}

// weight is greatest for the technology.
func (lib *Library) weight() []int {
	return []int{len(lib.Layers), lo.CountBy(lib.Layers, func(l *Layer) bool { return l.Width > 0 })}
}

// lowerIfBelow moves the layers of one part to the bottom if a via joins its
// top metal to the lowest metal so far, as when each of two dies has its own LEF.
func (lib *Library) lowerIfBelow(inPart func(*Layer, int) bool) {
	routing := func(l *Layer) bool { return l.Type == "ROUTING" }
	own, others := lo.FilterReject(lib.Layers, inPart)
	top, _, ok := lo.FindLastIndexOf(own, routing)
	if lowest, _ := lo.Find(lib.Layers, routing); ok && !slices.Contains(own, lowest) &&
		slices.ContainsFunc(lib.Vias, func(v *Via) bool { return v.has(top.Name) && v.has(lowest.Name) }) {
		lib.Layers = slices.Concat(own, others)
	}
}

func (v *Via) has(layer string) bool {
	return v.Array != nil && (v.Array.Bottom == layer || v.Array.Top == layer) ||
		slices.ContainsFunc(v.Figures, func(f Figure) bool { return f.Name == layer })
}

// dropRepeats keeps the first definition of each name.
func (lib *Library) dropRepeats() {
	var rules []DesignRule
	for _, rule := range lib.DesignRules {
		if !hasRule(rules, rule) {
			rules = append(rules, rule)
		}
	}
	lib.DesignRules = rules
	if len(lib.SameNet) > 0 {
		lib.SameNet = lo.Uniq(lib.SameNet)
	}
	lib.Layers = firstOfEach(lib, "layer", lib.Layers, func(l *Layer) string { return l.Name }, joinLayers)
	lib.Vias = firstOfEach(lib, "via", lib.Vias, func(v *Via) string { return v.Name }, keepFirst)
	lib.ViaRules = firstOfEach(lib, "via rule", lib.ViaRules, func(r *ViaRule) string { return r.Name }, keepFirst)
	lib.Rules = firstOfEach(lib, "non-default rule", lib.Rules, func(r *NonDefaultRule) string { return r.Name }, keepFirst)
	lib.Macros = firstOfEach(lib, "macro", lib.Macros, func(m *Macro) string { return m.Name }, joinMacros)
}

// keepFirst joins two definitions of one name, and reports whether they agree.
func keepFirst[T any](first, second *T) (*T, bool) { return first, reflect.DeepEqual(first, second) }

// joinLayers lets a second definition supply the antenna rules that the first lacks.
// Any other rule that only the second has is not used, and so is named as unchecked.
func joinLayers(first, second *Layer) (*Layer, bool) {
	joined := *first
	if first.Antennas == nil && second.Antennas != nil {
		joined.Antennas, joined.OtherAntennaRules = second.Antennas, second.OtherAntennaRules
		joined.Thickness = cmp.Or(first.Thickness, second.Thickness)
	}
	agree := second.Antennas != nil && second.Width == 0 && second.DesignRules == nil || reflect.DeepEqual(&joined, second)
	for _, rule := range second.DesignRules {
		if !first.implies(rule) {
			unused := OtherRule{Name: rule.Keyword() + " of a second definition"}
			if !joined.implies(unused) {
				joined.DesignRules = append(slices.Clip(joined.DesignRules), unused)
			}
		}
	}
	if reflect.DeepEqual(&joined, first) {
		return first, agree
	}
	return &joined, agree
}

// implies reports whether a layer has a rule, or a plain spacing or an area that is no less.
func (l *Layer) implies(rule DesignRule) bool {
	switch rule := rule.(type) {
	case PlainSpacing:
		isEnough := func(table SpacingTable) bool { return table.Rows[0].Spacings[0] >= rule.Spacing }
		if rule == (PlainSpacing{Spacing: rule.Spacing}) && (l.Spacing >= rule.Spacing || slices.ContainsFunc(l.SpacingTables, isEnough)) {
			return true
		}
	case MinArea:
		if l.MinArea >= rule.Area {
			return true
		}
	}
	return hasRule(l.DesignRules, rule)
}

func hasRule(rules []DesignRule, rule DesignRule) bool {
	return slices.ContainsFunc(rules, func(other DesignRule) bool { return reflect.DeepEqual(rule, other) })
}

// joinMacros takes the shapes from the definition that has any. Cell libraries
// often come with a second file, which names each pin again only to give its antenna values.
func joinMacros(first, second *Macro) (*Macro, bool) {
	if second.isFuller(first) {
		first, second = second, first
	}
	if second.hasShapes() {
		return keepFirst(first, second)
	}
	joined := *first
	joined.Pins, joined.Unchecked = slices.Clone(first.Pins), sortedSet(slices.Concat(first.Unchecked, second.Unchecked))
	antennas := make(map[string][]PinAntenna, len(second.Pins))
	for _, pin := range second.Pins {
		antennas[pin.Name] = append(antennas[pin.Name], pin.Antennas...)
	}
	for i := range joined.Pins {
		pin := &joined.Pins[i]
		if pin.Antennas == nil {
			pin.Antennas = antennas[pin.Name]
		}
		delete(antennas, pin.Name)
	}
	return &joined, second.Size == Point{} || second.Size == first.Size
}

func (m *Macro) isFuller(other *Macro) bool {
	return !other.hasShapes() && (m.hasShapes() || other.Size == Point{} && m.Size != Point{})
}

func (m *Macro) hasShapes() bool {
	return m.Obstructions != nil || slices.ContainsFunc(m.Pins, func(pin Pin) bool { return pin.Figures != nil })
}

func firstOfEach[T any](lib *Library, what string, all []*T, name func(*T) string, join func(first, second *T) (*T, bool)) (list []*T) {
	position := make(map[string]int, len(all))
	var differing []string
	for _, item := range all {
		at, seen := position[name(item)]
		if !seen {
			position[name(item)], list = len(list), append(list, item)
			continue
		}
		var agree bool
		if list[at], agree = join(list[at], item); !agree {
			differing = append(differing, name(item))
		}
	}
	slices.Sort(differing)
	if differing = slices.Compact(differing); len(differing) > 0 {
		subject := what + " " + differing[0]
		if len(differing) > 1 {
			subject += fmt.Sprintf(" (and %d more)", len(differing)-1)
		}
		lib.Warnings = append(lib.Warnings, subject+" has two different definitions in the LEF; the first is used")
	}
	return list
}
