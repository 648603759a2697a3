package model

import (
	"math"
	"testing"
)

func TestRootMatchesPow(t *testing.T) {
	for _, p := range []int{3, 4, 7, 100, 1 << 30} {
		for k := range 10_001 {
			x := float64(k) / 10_000
			if got, want := rootOf(p).ofOnePlus(x), math.Pow(1+x, 1/float64(p)); math.Abs(got-want) > 2e-15 {
				t.Fatalf("root %d of 1+%v is %v, want %v", p, x, got, want)
			}
		}
	}
}
