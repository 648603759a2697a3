package wire

import (
	"cmp"
	"slices"

	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/verify"
)

// An Unchecked is a rule that is not checked, or something that the files leave undefined. Its Layer may be design.NoLayer.
type Unchecked = drc.Unchecked

// FindUnchecked returns all that could be broken unseen by a change to some layers, or by
// any wiring if changed is nil. The globs name undefined macros that are known to have no metal.
func FindUnchecked(d *design.Design, rules *drc.Rules, changed []bool, emptyMacros []string) []Unchecked {
	list := append([]Unchecked{}, rules.UncheckedFor(changed)...)
	for _, unknown := range d.Unknowns(changed, emptyMacros) {
		list = append(list, Unchecked{Layer: unknown.Layer, Rule: unknown.Name})
	}
	return sortUnchecked(list)
}

func sortUnchecked(list []Unchecked) []Unchecked {
	slices.SortFunc(list, func(a, b Unchecked) int { return cmp.Or(cmp.Compare(a.Layer, b.Layer), cmp.Compare(a.Rule, b.Rule)) })
	return slices.Compact(list)
}

func (d *Draft) unchecked(v *verify.Verifier) []Unchecked {
	list := FindUnchecked(d.scene.Design, d.scene.Rules, v.ChangedLayers(), d.options.EmptyMacros)
	for net := range d.scene.Nets {
		if change := v.Net(net); change != nil {
			for _, layer := range change.Uncoloured {
				list = append(list, Unchecked{Layer: layer, Rule: "MASK"})
			}
		}
	}
	return sortUnchecked(list)
}
