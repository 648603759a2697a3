package inspect

import "testing"

func TestNamesThatSuggestABond(t *testing.T) {
	for name, want := range map[string]bool{"hb_layer": true, "HBT_TOPIN": true, "uBump45": true, "TSV2": true, "M5": false, "ahb_bus": false, "via1": false} {
		if got := byName(name) != ""; got != want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestAChoiceCanBePastedIntoAShell(t *testing.T) {
	for value, want := range map[string]string{"HB_1.a": "--master HB_1.a", "bump[0]": "--master 'bump[0]'", "it's $x": `--master 'it'\''s $x'`} {
		if got := (Choice{Option: "master", Value: value}).Flag(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
