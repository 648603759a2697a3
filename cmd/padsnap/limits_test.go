//go:build linux && !race

package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// TestLimitsUnderMemoryCap gives the program small files that stand for more than any memory holds.
// The race detector would itself break the cap.
func TestLimitsUnderMemoryCap(t *testing.T) {
	tech, err := filepath.Abs("testdata/tiny/tech.lef")
	if err != nil {
		t.Fatal(err)
	}
	legalize := []string{"legalize", "--lef", tech, "--via-layer", "HB", "--pitch", "2", "-o", "out", "--def", "in"}
	design := func(body string) string {
		return "DESIGN d ;\nUNITS DISTANCE MICRONS 1000 ;\nDIEAREA ( 0 0 ) ( 9000 9000 ) ;\n" + body + "\nEND DESIGN\n"
	}
	arrays := func(count, side int) string {
		net := fmt.Sprintf("- n + ROUTED M1 9 ( 0 0 ) BOND DO %d BY %[1]d STEP 9 9 ;\n", side)
		return design("SPECIALNETS ;\n" + strings.Repeat(net, count) + "END SPECIALNETS")
	}
	aliases := "jobs:\n  - lef:\n    - &a0 [x, x]\n"
	sweep := "jobs:\n  - sweep:\n"
	for i := range 30 {
		aliases += fmt.Sprintf("    - &a%d [*a%d, *a%[2]d]\n", i+1, i)
		sweep += fmt.Sprintf("      v%d: [0, 1, 2, 3]\n", i)
	}

	for _, c := range []struct {
		name, input, want string
		args              []string
	}{
		{"gzip", gigabyteOfSpaces(t), "limit of 200 times", legalize},
		{"memory", strings.Repeat("# nothing but size\n", 6e6), "114 MB of text is past the limit of 102 MB", legalize},
		{"token", design("ROW " + strings.Repeat("r", 2<<20)), "limit of 1048576 bytes", legalize},
		{"coordinate", design("DIEAREA ( 0 0 ) ( 9223372036854775808 9 ) ;"), "coordinate range", legalize},
		{"array", arrays(1, 1_000_000), "limit of 4194304 for one array", legalize},
		{"arrays", arrays(1000, 2000), "limit of 67108864 vias", legalize},
		{"cuts", design("VIAS ;\n- v + ROWCOL 100000 100000 ;\nEND VIAS"), "limit of 1048576 for one via", legalize},
		{"count", design("COMPONENTS 999999999999 ;"), "END COMPONENTS", legalize},
		{"iterate", "MACRO m OBS LAYER M1 ; RECT ITERATE 0 0 1 1 DO 99999 BY 99999 STEP 1 1 ; END END m",
			"limit of 1048576", []string{"inspect", "--lef", "in"}},
		{"aliases", aliases, "limit of 5000 items", []string{"run", "in"}},
		{"sweep", sweep, "limit of 10000 jobs", []string{"run", "in"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			command := exec.Command("sh", append([]string{"-c", `ulimit -d 300000 && exec padsnap "$@"`, "sh"}, c.args...)...)
			command.Dir = t.TempDir()
			command.Env = append(os.Environ(), "GOMAXPROCS=2") // the stacks of threads count too
			if err := os.WriteFile(filepath.Join(command.Dir, "in"), []byte(c.input), 0o600); err != nil {
				t.Fatal(err)
			}
			output, err := command.CombinedOutput()
			if command.ProcessState.ExitCode() != 2 || !strings.Contains(string(output), c.want) {
				t.Errorf("got %v and %.500s\nwant status 2 and %s", err, output, c.want)
			}
		})
	}
}

func gigabyteOfSpaces(t *testing.T) string {
	t.Helper()
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write(bytes.Repeat([]byte(" "), 4<<20)); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	return strings.Repeat(packed.String(), 256)
}

// TestOutOfMemoryIsPlain reads from a pipe, whose size nothing tells beforehand.
func TestOutOfMemoryIsPlain(t *testing.T) {
	command := exec.Command("sh", "-c", `ulimit -d 200000 && yes '# nothing but size' | padsnap inspect --def -`)
	command.Env = append(os.Environ(), "GOMAXPROCS=2")
	output, err := command.CombinedOutput()
	if command.ProcessState.ExitCode() != 2 || !strings.HasPrefix(string(output), "error: the job needs more than the 204 MB") {
		t.Errorf("got %v and %.500s", err, output)
	}
}
