package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/samber/lo"
)

func TestEveryFlagOfEachReleaseRemains(t *testing.T) {
	lists := lo.Must(filepath.Glob("../../../cmd/padsnap/testdata/*/flags.txt"))
	if len(lists) < 2 {
		t.Fatalf("the flags of a release are missing: %v", lists)
	}
	for _, list := range lists {
		for line := range strings.Lines(string(lo.Must(os.ReadFile(list)))) {
			words := strings.Fields(line)
			for _, flag := range words[1:] {
				if _, err := findFlag(newApp(Host{}).Command(words[0]), flag); err != nil {
					t.Errorf("%s: %s: %v", list, words[0], err)
				}
			}
		}
	}
}
