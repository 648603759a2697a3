package design

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/lef"
)

// AtLeast returns a length of a rule in the units of the DEF, rounded up.
func (d *Design) AtLeast(l lef.Length) int64 { return -d.AtMost(-l) }

// AtMost returns a length of a rule in the units of the DEF, rounded down.
// Digits that the LEF's own units cannot hold are first rounded to the nearest, as other tools do.
func (d *Design) AtMost(l lef.Length) int64 {
	fine := d.LEF.DBUPerMicron
	switch {
	case fine == 0:
		fine = int64(lef.Micron)
	case fine <= d.DBU:
		return l.DBU(d.DBU)
	}
	units := l.DBU(fine)
	return units/fine*d.DBU + geom.FloorDiv(units%fine*d.DBU, fine)
}
