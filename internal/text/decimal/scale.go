package decimal

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"strconv"
)

// MaxPlaces is the most decimal places that a Scale can stand for.
const MaxPlaces = 18

// A Scale is the positive number of whole units in one: database units per
// micron, or the power of ten that makes a table's decimals whole.
type Scale int64

// Pow10 returns the scale for 0 to MaxPlaces decimal places.
func Pow10(places int) Scale {
	scale := Scale(1)
	for range places {
		scale *= 10
	}
	return scale
}

// Round returns the whole number of units nearest to n, halves away from
// zero, and whether that is n exactly. It fails only beyond the range of int64.
func (s Scale) Round(n Number) (units int64, exact bool, err error) {
	high, low := bits.Mul64(n.digits, uint64(s))
	for power := n.exponent; power > 0 && high == 0; power-- {
		high, low = bits.Mul64(low, 10)
	}
	exact = !n.cut
	var dropped uint64 // the last digit divided away, which decides the rounding
	for range min(n.Places(), 40) {
		low, dropped = bits.Div64(high%10, low, 10)
		high /= 10
		exact = exact && dropped == 0
	}
	up := dropped / 5
	if high != 0 || low > math.MaxInt64-up {
		return 0, false, fmt.Errorf("%v is too large", n)
	}
	return int64(n.Sign()) * int64(low+up), exact, nil
}

// Floor returns the most whole units that do not exceed n, which is not negative, or else the largest int64.
func (s Scale) Floor(n Number) int64 {
	units := new(big.Int).SetUint64(n.digits)
	units.Mul(units, big.NewInt(int64(s)))
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(n.exponent, -n.exponent))), nil)
	if n.exponent < 0 {
		units.Quo(units, power)
	} else {
		units.Mul(units, power)
	}
	if !units.IsInt64() {
		return math.MaxInt64
	}
	return units.Int64()
}

// Units returns a length in microns as database units. It is an error if
// that is not a whole number.
func (s Scale) Units(microns Number) (int64, error) {
	units, exact, err := s.Round(microns)
	if err == nil && !exact {
		return 0, fmt.Errorf("%v um is not a whole number of database units (%d per micron); the nearest that is: %s",
			microns, s, s.Format(units))
	}
	return units, err
}

// CheckGrid returns an error unless a length is a multiple of the
// manufacturing grid. Both are in database units; a grid of 0 allows any length.
func (s Scale) CheckGrid(units, grid int64) error {
	if grid <= 0 || units%grid == 0 {
		return nil
	}
	return fmt.Errorf("%s um puts sites off the MANUFACTURINGGRID of %s um; use a multiple of it, such as %s",
		s.Format(units), s.Format(grid), s.Format(cmp.Or(units-units%grid, grid)))
}

// Format returns units divided by s, with no trailing zero, and with no point
// if it is whole. A fraction that does not end is cut after MaxPlaces places.
func (s Scale) Format(units int64) string { return string(s.Append(nil, units)) }

// Append appends Format(units) to text.
func (s Scale) Append(text []byte, units int64) []byte {
	size := uint64(units)
	if units < 0 {
		text, size = append(text, '-'), -size
	}
	text = strconv.AppendUint(text, size/uint64(s), 10)
	rest := size % uint64(s)
	if rest != 0 {
		text = append(text, '.')
	}
	for places := 0; rest != 0 && places < MaxPlaces; places++ {
		var digit uint64
		high, low := bits.Mul64(rest, 10)
		digit, rest = bits.Div64(high, low, uint64(s))
		text = append(text, '0'+byte(digit))
	}
	return text
}
