package markerfile

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/internal/report"
)

var sample = File{Design: "top<&>", DBU: 2000, Markers: []report.Marker{
	{Rule: "SHORT", Layer: "M1", Nets: []string{`d\[0\]`, `a<b>&'c"`}, Box: [4]int64{-1, 0, 2000, 3001}},
	{Rule: "AREA", Layer: "top.metal", Nets: []string{"n"}, Box: [4]int64{10, 20, 30, 40}},
	{Rule: "SHORT", Layer: "M1", Box: [4]int64{4000, 4000, 4000, 5000}},
}}

func written(t *testing.T, f File, name string) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := f.Write(&out, name); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestTextReport(t *testing.T) {
	const want = `violation type: SHORT
	srcs: net:d\[0\] net:a<b>&'c"
	bbox = (-0.0005, 0) - (1, 1.5005) on Layer M1
violation type: AREA
	srcs: net:n
	bbox = (0.005, 0.01) - (0.015, 0.02) on Layer top.metal
violation type: SHORT
	srcs: obstruction:
	bbox = (2, 2) - (2, 2.5) on Layer M1
`
	if got := string(written(t, sample, "out.rpt")); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestNameChoosesTheFormat(t *testing.T) {
	for name, want := range map[string]string{"a.lyrdb": "<?xml", "A.LYRDB.gz": "<?xml", "lyrdb": "violation", "-": "violation"} {
		if got := written(t, sample, name); !bytes.HasPrefix(got, []byte(want)) {
			t.Errorf("%s starts with %.20q", name, got)
		}
	}
}

func TestKLayoutLoadsTheDatabase(t *testing.T) {
	if _, err := exec.LookPath("klayout"); err != nil {
		t.Skip("needs klayout")
	}
	for want, f := range map[string]File{
		"TOP\n": {DBU: 1000},
		`top<&>
top<&> | SHORT.M1 | (-0.0005,0;1,1.5005) | d\[0\] | a<b>&'c"
top<&> | AREA.'top.metal' | (0.005,0.01;0.015,0.02) | n
top<&> | SHORT.M1 | (2,2;2,2.5)
`: sample,
	} {
		path := filepath.Join(t.TempDir(), "markers.lyrdb")
		if err := os.WriteFile(path, written(t, f, path), 0o600); err != nil {
			t.Fatal(err)
		}
		var errs strings.Builder
		klayout := exec.CommandContext(t.Context(), "klayout", "-b", "-rd", "path="+path, "-r", "testdata/load.py")
		klayout.Stderr = &errs
		if got, err := klayout.Output(); err != nil || string(got) != want {
			t.Errorf("%v %s\ngot\n%s\nwant\n%s", err, &errs, got, want)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.ErrUnsupported }

func TestWriteErrorIsReturned(t *testing.T) {
	for _, name := range []string{"a.lyrdb", "a.rpt"} {
		if err := sample.Write(fullDisk{}, name); !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
