// Samplegen writes the designs in testdata: a routed face-to-face stack, and
// one die with bumps or with top-layer pins. All lengths are nanometres.
// Run it with go generate; the output is the same every time.
package main

import (
	"log"
	"os"
	"path/filepath"
)

//go:generate go run . ../../../testdata

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: samplegen FOLDER")
	}
	if err := write(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func write(folder string) error {
	files, err := generate()
	if err != nil {
		return err
	}
	for name, text := range files {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			return err
		}
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			return err
		}
	}
	return nil
}

// generate returns the text of each file by its path.
func generate() (map[string]string, error) {
	files := map[string]string{
		"sample/tech.lef":  techLEF(bottom, top),
		"sample/cells.lef": cellLEF(sram(), bottom, top),
		"die/tech.lef":     techLEF(bottom),
		"die/cells.lef":    cellLEF(bump(), bottom),
	}
	for name, d := range map[string]*design{
		"sample/sample.def": stack(),
		"die/bumps.def":     singleDie("bumps", (*design).addBump),
		"die/pins.def":      singleDie("pins", (*design).addTopPin),
	} {
		if err := d.route(); err != nil {
			return nil, err
		}
		files[name] = d.text()
	}
	return files, nil
}
