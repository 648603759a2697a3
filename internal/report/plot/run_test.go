package plot

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// TestPageOfARealRun moves the demo's bonds without their wiring, which leaves
// nets and makes markers. Each click in the list must lead to where the report has it.
func TestPageOfARealRun(t *testing.T) {
	folder := t.TempDir()
	page, reportFile := filepath.Join(folder, "run.html"), filepath.Join(folder, "run.json")
	run := exec.CommandContext(t.Context(), "go", "run", "../../../cmd/padsnap", "legalize", "--via-layer", "HB", "--pitch", "0.8", "--wires", "keep",
		"--lef", "../../app/sample/tech.lef", "../../app/sample/cells.lef", "--def", "../../app/sample/routed.def",
		"-o", filepath.Join(folder, "run.def"), "--plot", page, "--report", reportFile)
	if out, err := run.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	var report struct {
		Left    []struct{ X, Y float64 }
		Markers []struct{ Box [4]float64 }
	}
	if err := json.Unmarshal(read(t, reportFile), &report); err != nil || len(report.Left) == 0 || len(report.Markers) == 0 {
		t.Fatalf("%d left nets and %d markers: %v", len(report.Left), len(report.Markers), err)
	}
	var places []string
	for _, net := range report.Left {
		places = append(places, fmt.Sprintf("%.1f,%.1f", net.X, net.Y))
	}
	for _, m := range report.Markers {
		places = append(places, fmt.Sprintf("%.1f,%.1f", (m.Box[0]+m.Box[2])/2, (m.Box[1]+m.Box[3])/2))
	}
	browsePage(t, read(t, page), `
		while ($("problems").lastChild.innerText.startsWith("Show more")) click("Show more");
		const whole = view.zoom;
		seen.places = [...$("problems").children].map((button) => {
			button.click();
			const [x, y] = middle();
			return view.zoom > 1.5 * whole ? [view.x + x / view.zoom, view.y + y / view.zoom].map((n) => n.toFixed(1)).join() : "far away";
		}).join(" ");
		seen.verdict = $("verdict").innerText.split(":")[0];
	`, map[string]string{"places": strings.Join(places, " "), "verdict": "not clean"})
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return text
}
