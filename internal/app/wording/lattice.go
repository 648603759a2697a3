package wording

import (
	"fmt"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/legalize"
)

// LatticeFlags returns the options that give a lattice.
func LatticeFlags(l legalize.Lattice, scale decimal.Scale) string {
	pitch := scale.Format(l.Pitch.X)
	if l.Pitch.Y != l.Pitch.X {
		pitch += "," + scale.Format(l.Pitch.Y)
	}
	return fmt.Sprintf("--pitch %s --origin %s,%s%s", pitch, scale.Format(l.Origin.X), scale.Format(l.Origin.Y), lo.Ternary(l.Stagger, " --stagger", ""))
}
