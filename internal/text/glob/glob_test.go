package glob

import (
	"flag"
	"regexp"
	"strings"
	"testing"

	"github.com/samber/lo"
	"pgregory.net/rapid"
)

// The same cases every time, unless -rapid.seed asks for others.
func init() { lo.Must0(flag.Set("rapid.seed", "1")) }

func TestBusBitsAndHierarchyArePlainCharacters(t *testing.T) {
	for _, c := range []struct {
		pattern, name string
		want          bool
	}{
		{"data[3]", "data[3]", true},
		{"data[3]", "data3", false},
		{"data[*]", `data\[12\]`, true},
		{`data\[3\]`, "data[3]", true},
		{"*clk", "core/tree/clk", true},
		{"clk", "CLK", false},
	} {
		if got := Match(c.pattern, c.name); got != c.want {
			t.Errorf("Match(%q, %q) = %v", c.pattern, c.name, got)
		}
	}
}

func TestMatchAgreesWithRegexp(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pattern := rapid.StringOfN(rapid.RuneFrom([]rune("aaµ[*?")), 0, 5, -1).Draw(t, "pattern")
		name := rapid.StringOfN(rapid.RuneFrom([]rune("aaµ[")), 0, 6, -1).Draw(t, "name")
		slow := regexp.MustCompile("^" + strings.NewReplacer("*", ".*", "?", ".", "[", `\[`).Replace(pattern) + "$")
		if got := Match(pattern, name); got != slow.MatchString(name) {
			t.Fatalf("Match(%q, %q) = %v", pattern, name, got)
		}
	})
}
