package main

import (
	"os"
	"path/filepath"
	"testing"
)

func TestTestdataIsCurrent(t *testing.T) {
	files, err := generate()
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range files {
		got, err := os.ReadFile(filepath.Join("../../../testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		if string(got) != want {
			t.Errorf("testdata/%s differs: run go generate ./internal/tools/samplegen", name)
		}
	}
}
