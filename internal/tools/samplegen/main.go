// Samplegen writes the sample designs: a routed face-to-face stack in two
// processes, one for testdata and one for the demo, and one die with bumps or
// with top-layer pins. All lengths are database units.
// Run it with go generate; the output is the same every time.
package main

import (
	"log"
	"os"
	"path/filepath"
)

//go:generate go run . ../../..

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: samplegen CHECKOUT")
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
	plain, gridded := plainProcess(), griddedProcess()
	files := map[string]string{
		"internal/app/sample/tech.lef":  gridded.techLEF(bottom, top),
		"internal/app/sample/cells.lef": gridded.cellLEF(sram(gridded), bottom, top),
		"testdata/sample/tech.lef":      plain.techLEF(bottom, top),
		"testdata/sample/cells.lef":     plain.cellLEF(sram(plain), bottom, top),
		"testdata/die/tech.lef":         plain.techLEF(bottom),
		"testdata/die/cells.lef":        plain.cellLEF(bump(), bottom),
	}
	for name, d := range map[string]*design{
		"testdata/sample/sample.def":     stack("sample", plain),
		"internal/app/sample/routed.def": stack("demo", gridded),
		"testdata/die/bumps.def":         singleDie("bumps", (*design).addBump),
		"testdata/die/pins.def":          singleDie("pins", (*design).addTopPin),
	} {
		if err := d.route(); err != nil {
			return nil, err
		}
		files[name] = d.text()
	}
	return files, nil
}
