package decimal

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"0": "0", "-0.0": "0", "0e99999999999": "0", "100.": "100", "+.50": "0.5", "007": "7", "-6.4e-3": "-0.0064", "1E+2": "100",
		"1e40": "1e40", "9999999999999999999": "9999999999999999999", "0.140000000000000013322676": "0.1400000000000000133...",
		"1." + strings.Repeat("0", 50): "1", "0." + strings.Repeat("0", 20) + "12": "0.0000000000000000000012",
	} {
		if n, err := Parse([]byte(text)); err != nil || n.String() != want {
			t.Errorf("%s: got %v, %v, want %s", text, n, err, want)
		}
	}
	for _, text := range []string{"", "-", ".", "1e", "1e+", "e5", "1.2.3", "1,5", " 1", "0x10", "1_000", "NaN", "inf", "1um"} {
		if n, err := Parse(text); err == nil {
			t.Errorf("%q was read as %v", text, n)
		}
	}
}

func TestLengthsBecomeDatabaseUnits(t *testing.T) {
	for text, want := range map[string]string{
		"6.4": "12800", "6.4 um": "12800", "6.4µm": "12800", "6400NM": "12800", "-0.0064mm": "-12800", "5e-4": "1",
		"0.0003": "0.0003 um is not a whole number of database units (2000 per micron); the nearest that is: 0.0005",
		"1e16":   "10000000000000000 is too large",
		"6.4in":  `"6.4in" is not a length: only um, nm or mm may follow the number`,
		"um":     `"um" is not a length: write microns, such as 6.4 or 6.4um`,
	} {
		n, err := ParseLength(text)
		var units int64
		if err == nil {
			units, err = Scale(2000).Units(n)
		}
		if got := fmt.Sprint(units); err == nil && got != want || err != nil && err.Error() != want {
			t.Errorf("%q: got %s, %v, want %s", text, got, err, want)
		}
	}
}

func TestCheckGrid(t *testing.T) {
	const want = "2.303 um puts sites off the MANUFACTURINGGRID of 0.005 um; use a multiple of it, such as 2.3"
	if err := Scale(1000).CheckGrid(2303, 5); err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
	if Scale(1000).CheckGrid(-2305, 5) != nil || Scale(1000).CheckGrid(7, 0) != nil {
		t.Error("a length on the grid was refused")
	}
}

func TestAgreesWithFractions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		text := fmt.Sprintf("%de%d", int64(random.Uint64())>>random.IntN(64), random.IntN(50)-35)
		scale := []Scale{1, 400, 1000, 2000, 16000, 1e18}[random.IntN(6)]
		n, _ := Parse(text)
		value, _ := new(big.Rat).SetString(text)

		places := random.IntN(20)
		if want, _ := Parse(value.FloatString(places)); n.Round(places) != want {
			t.Fatalf("%s to %d places: got %v, want %v", text, places, n.Round(places), want)
		}
		value.Mul(value, big.NewRat(int64(scale), 1))
		want, _ := new(big.Int).SetString(value.FloatString(0), 10)
		units, exact, err := scale.Round(n)
		if fits := want.CmpAbs(big.NewInt(math.MaxInt64)) <= 0; fits != (err == nil) || fits && (units != want.Int64() || exact != value.IsInt()) {
			t.Fatalf("%s times %d: got %d, %v, %v, want %v", text, scale, units, exact, err, want)
		}
		if err == nil && exact && scale.Format(units) != n.String() && !strings.Contains(n.String(), "e") {
			t.Fatalf("%d over %d: got %s, want %v", units, scale, scale.Format(units), n)
		}
	}
}
