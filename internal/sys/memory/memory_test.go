package memory

import (
	"slices"
	"testing"
)

func TestMakeGivesZeroesAtAnySize(t *testing.T) {
	for _, n := range []int{0, 1, worthAsking, 3 << 20} {
		s := Make[int32](n)
		if len(s) != n || slices.ContainsFunc(s, func(v int32) bool { return v != 0 }) {
			t.Errorf("Make(%d) has length %d, or is not zero", n, len(s))
		}
	}
}

func TestAppendKeepsTheElements(t *testing.T) {
	var got, want []int
	for i := range worthAsking / 2 {
		got, want = Append(got, i), append(want, i)
	}
	if !slices.Equal(got, want) {
		t.Error("Append differs from append")
	}
}

func TestTheLimitYieldsToLiveData(t *testing.T) {
	for live, want := range map[int64]int64{0: 500 << 20, 300 << 20: 500 << 20, 400 << 20: 528 << 20, 5 << 30: 6 << 30} {
		if got := (Policy{Budget: 500 << 20}).Limit(live); got != want {
			t.Errorf("with %d bytes live: a limit of %d, want %d", live, got, want)
		}
	}
}
