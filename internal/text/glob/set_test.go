package glob

import (
	"slices"
	"testing"
)

func TestSetPrefersTheMostSpecificPattern(t *testing.T) {
	set := NewSet([]string{"d[3]", "clk*", "*", "clk_a*", `d\[3\]`, "cl?*"})
	for _, c := range []struct {
		names []string
		want  int
	}{
		{[]string{"d[3]"}, 4},
		{[]string{"clk_b"}, 5},
		{[]string{"other", "clk_a1"}, 3},
		{[]string{"clk_a1", `d\[3\]`}, 4},
		{[]string{"other"}, 2},
		{[]string{""}, None},
	} {
		if got := set.Best(c.names...); got != c.want {
			t.Errorf("%q: got %d, want %d", c.names, got, c.want)
		}
	}
	var all []int
	set.Each("d[3]", func(i int) { all = append(all, i) })
	if !slices.Equal(all, []int{0, 4, 2}) {
		t.Errorf("d[3] matches %v", all)
	}
	if (*Set)(nil).Match("a") {
		t.Error("the nil set matches")
	}
}
