package completion

import (
	"strings"
	"testing"
)

// cmd/padsnap/testdata/completion.txtar tries the scripts in the real shells.
func TestEachShellGetsEveryWord(t *testing.T) {
	commands := []Command{{Name: "snap", Help: "move", Flags: []Flag{{Name: "wires", Help: "how", TakesValue: true, Choices: []string{"repair", "keep"}}}}}
	for _, shell := range Shells {
		var script strings.Builder
		if err := Write(&script, shell, commands); err != nil {
			t.Fatal(err)
		}
		for _, word := range []string{"snap", "wires", "repair keep"} {
			if !strings.Contains(strings.ReplaceAll(script.String(), "padsnap", ""), word) {
				t.Errorf("the script for %s lacks %q:\n%s", shell, word, &script)
			}
		}
	}
}
