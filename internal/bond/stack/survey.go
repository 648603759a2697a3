package stack

import (
	"context"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/legalize"
)

// Findings are what a selection of terminals is like, before any site is chosen.
type Findings struct {
	Terminals   int // movable or not
	Power       int // those of them that move only under MovePower
	LeastPitch  geom.Point
	Lattice     *legalize.Lattice // the one that most terminals are on, if any
	OnLattice   int               // how many terminals are on that
	StackedWith []string          // the cut layers that seem to hold the rest of the bond
}

// Survey describes the terminals that a selection finds on one die.
func Survey(ctx context.Context, index *design.Index, rules *drc.Rules, selection bond.Selection, threads int) (Findings, error) {
	set, err := bond.Find(ctx, index, rules, selection, threads)
	if err != nil {
		return Findings{}, err
	}
	in := &Interface{Faces: []*Face{{Sites: &bond.Sites{Set: set}, Frame: Frame{Factor: 1}}}}
	f := Findings{
		Terminals: len(set.Terminals), Power: lo.CountBy(set.Terminals, func(t bond.Terminal) bool { return set.IsPower(&t) }),
		LeastPitch: in.leastPitch(false), StackedWith: set.StackedWith,
	}
	if l, found := in.inferLattice(false); found {
		f.Lattice, f.OnLattice = new(legalize.Lattice(l)), lo.CountBy(bond.Places(set.Terminals), l.Has)
	}
	return f, nil
}
