// Package decimal reads decimal numbers exactly, never through a float, and
// converts them to and from whole units such as a DEF's database units.
// Every step is checked for overflow.
package decimal

import (
	"fmt"
	"strconv"
	"strings"
)

const (
	maxDigits   = 19   // significant digits that are kept; so many fit a uint64
	maxExponent = 9999 // far beyond any Scale, so larger ones need not be told apart
)

// A Number is an exact decimal. The zero value is 0, and == compares values.
type Number struct {
	digits   uint64 // has no trailing zero
	exponent int32  // of ten
	negative bool
	cut      bool // digits past maxDigits were dropped, so it can only be rounded
}

// Text is what a number is read from.
type Text interface{ ~string | ~[]byte }

// Parse reads a number such as 12, -0.5, .5, 100. or 6.4e-3.
func Parse[T Text](text T) (Number, error) {
	n, used := scan(text)
	if used == 0 || used < len(text) {
		return Number{}, fmt.Errorf("%.40q is not a number", string(text))
	}
	return n, nil
}

// Whole returns a whole number.
func Whole(value uint32) Number { return Number{digits: uint64(value)}.trim() }

// ParseLength reads a length and returns it in microns. A bare number is in
// microns already; um, µm, nm or mm may follow it.
func ParseLength(text string) (Number, error) {
	n, rest, ok := Cut(strings.TrimSpace(text))
	if !ok {
		return Number{}, fmt.Errorf("%.40q is not a length: write microns, such as 6.4 or 6.4um", text)
	}
	unit, ok := ParseUnit(rest)
	if !ok && rest != "" {
		return Number{}, fmt.Errorf("%.40q is not a length: only um, nm or mm may follow the number", text)
	}
	return n.Shift(int(unit)), nil
}

// Cut reads the number that text starts with, and returns what follows it.
func Cut(text string) (n Number, rest string, ok bool) {
	n, used := scan(text)
	return n, text[used:], used > 0
}

// A Unit is a unit of length, as the power of ten that turns it into microns.
type Unit int

// ParseUnit reads the name of a unit of length.
func ParseUnit(name string) (Unit, bool) {
	switch strings.ToLower(strings.TrimSpace(name)) {
	case "um", "\u00b5m", "\u03bcm", "u", "micron", "microns":
		return 0, true
	case "nm":
		return -3, true
	case "mm":
		return 3, true
	}
	return 0, false
}

// scan reads the longest number at the start of text, and returns its length.
func scan[T Text](text T) (n Number, used int) {
	negative, at := scanSign(text, 0)
	kept, exponent, point, seen := 0, 0, false, false
	for ; at < len(text); at++ {
		if text[at] == '.' && !point {
			point = true
			continue
		}
		digit := text[at] - '0'
		if digit > 9 {
			break
		}
		seen = true
		if point {
			exponent--
		}
		if kept == maxDigits {
			exponent++
			n.cut = n.cut || digit != 0
		} else if n.digits = n.digits*10 + uint64(digit); n.digits != 0 {
			kept++
		}
	}
	if !seen {
		return Number{}, 0
	}
	written, at := scanExponent(text, at)
	n.negative = negative
	return n.trim().Shift(exponent + written), at
}

// trim gives n the one form that its value has.
func (n Number) trim() Number {
	if n.digits == 0 {
		return Number{}
	}
	for ; n.digits%10 == 0; n.digits /= 10 {
		n.exponent++
	}
	return n
}

func scanSign[T Text](text T, at int) (negative bool, next int) {
	if at < len(text) && (text[at] == '-' || text[at] == '+') {
		return text[at] == '-', at + 1
	}
	return false, at
}

func scanExponent[T Text](text T, at int) (exponent, next int) {
	if at == len(text) || text[at]|0x20 != 'e' {
		return 0, at
	}
	negative, first := scanSign(text, at+1)
	for next = first; next < len(text) && text[next]-'0' <= 9; next++ {
		exponent = min(exponent*10+int(text[next]-'0'), 1<<26)
	}
	switch {
	case next == first:
		return 0, at
	case negative:
		return -exponent, next
	}
	return exponent, next
}

// Shift returns n times ten to the given power.
func (n Number) Shift(power int) Number {
	if n.digits != 0 {
		n.exponent = int32(min(max(int(n.exponent)+power, -maxExponent), maxExponent))
	}
	return n
}

// Round returns n to at most so many places, with halves away from zero.
func (n Number) Round(places int) Number {
	if n.Places() <= places {
		return n
	}
	var dropped uint64
	for range min(n.Places()-places, maxDigits+1) {
		n.digits, dropped = n.digits/10, n.digits%10
	}
	return Number{digits: n.digits + dropped/5, negative: n.negative}.trim().Shift(-places)
}

// Sign returns -1, 0 or 1.
func (n Number) Sign() int {
	switch {
	case n.digits == 0:
		return 0
	case n.negative:
		return -1
	}
	return 1
}

// Float returns n as a float64, for figures that are estimates anyway. It is infinite if n is too large.
func (n Number) Float() float64 {
	n.cut = false
	value, _ := strconv.ParseFloat(n.String(), 64)
	return value
}

// Places returns how many digits n needs after the point.
func (n Number) Places() int { return max(0, -int(n.exponent)) }

// String returns n in its shortest plain form, or with an exponent if that is very long.
func (n Number) String() string {
	const longest = 24
	text, places := strconv.FormatUint(n.digits, 10), n.Places()
	switch {
	case places > longest || n.exponent > longest:
		text += "e" + strconv.Itoa(int(n.exponent))
	case places == 0:
		text += strings.Repeat("0", int(n.exponent))
	default:
		text = strings.Repeat("0", max(0, places+1-len(text))) + text
		text = text[:len(text)-places] + "." + text[len(text)-places:]
	}
	if n.cut {
		text += "..."
	}
	if n.negative {
		return "-" + text
	}
	return text
}
