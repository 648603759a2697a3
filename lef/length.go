package lef

import (
	"math/bits"

	"github.com/padsnap/padsnap/internal/text/decimal"
)

// A Length is a whole number of billionths of a micron. That is fine enough to
// hold one database unit exactly, for every UNITS value that LEF allows.
type Length int64

// An Area is a whole number of billionths of a square micron.
type Area int64

// A Point is a place or a size.
type Point struct{ X, Y Length }

// Micron is the Length of one micron.
const Micron Length = 1e9

// maxLength is a hundred metres, which leaves room to add lengths.
const maxLength = 1e8 * Micron

// DBU returns l in database units, of which there are at most a billion per
// micron. It rounds to the nearest, and halves away from zero.
func (l Length) DBU(perMicron int64) int64 {
	if l < 0 {
		return -(-l).DBU(perMicron)
	}
	return int64(l/Micron)*perMicron + (int64(l%Micron)*perMicron+int64(Micron/2))/int64(Micron)
}

// DBU returns a in square database units, rounded up and capped at 2^62.
func (a Area) DBU(perMicron int64) int64 {
	high, low := bits.Mul64(uint64(max(a, 0)), uint64(perMicron*perMicron))
	if high >= uint64(Micron)/4 {
		return 1 << 62
	}
	units, rest := bits.Div64(high, low, uint64(Micron))
	return int64(units + min(rest, 1))
}

// String returns l in microns, with no more digits than it needs.
func (l Length) String() string { return decimal.Scale(Micron).Format(int64(l)) }
