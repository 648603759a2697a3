package sample

import (
	"strings"
	"testing"
)

// The tutorial's test runs the sample. This one holds it to what makes it worth running.
func TestSampleHasItsRulesAndBonds(t *testing.T) {
	for _, c := range []struct {
		file, text string
		count      int
	}{
		{"tech.lef", "\nLAYER " + Flags()[1] + "\n", 1},
		{"tech.lef", `"RECTONLY ;"`, 6},
		{"tech.lef", `"RIGHTWAYONGRIDONLY ;"`, 6},
		{"tech.lef", `"ENCLOSURE CUTCLASS`, 4},
		{"tech.lef", "\nVIA " + Flags()[3] + "\n", 1},
		{"cells.lef", "\nMACRO ", 7},
		{"routed.def", ") BOND", 211},
	} {
		text, err := Files.ReadFile(c.file)
		if got := strings.Count(string(text), c.text); err != nil || got != c.count {
			t.Errorf("%s has %q %d times, want %d (%v)", c.file, c.text, got, c.count, err)
		}
	}
}
