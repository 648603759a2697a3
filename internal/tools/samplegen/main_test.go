package main

import (
	"os"
	"path/filepath"
	"testing"
)

func TestSamplesAreCurrent(t *testing.T) {
	files, err := generate()
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range files {
		got, err := os.ReadFile(filepath.Join("../../..", name))
		if err != nil {
			t.Fatal(err)
		}
		if string(got) != want {
			t.Errorf("%s differs: run go generate ./internal/tools/samplegen", name)
		}
	}
}
