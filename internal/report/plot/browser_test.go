package plot

import (
	"bytes"
	"context"
	"encoding/json"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize"
)

// user acts on the page through events, and reads back what a person would see.
const user = `
const seen = {};
const $ = (id) => document.getElementById(id);
const point = (type, x, y) => $("map").dispatchEvent(new PointerEvent(type, { clientX: x, clientY: y, bubbles: true }));
const tipAt = (x, y) => (point("pointermove", x, y), $("tip").hidden ? "" : $("tip").textContent);
const type = (text) => { $("search").value = text; $("search").dispatchEvent(new Event("input")); return [...$("matches").children].map((b) => b.textContent).join("|"); };
const pixel = (x, y) => (render(), $("map").getContext("2d").getImageData(x, y, 1, 1).data.join());
`

// browse runs steps on a scene's page in headless Chromium, and checks what they put in seen.
func browse(t *testing.T, s *Scene, steps string, want map[string]string) {
	t.Helper()
	chromium, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("needs chromium")
	}
	folder := t.TempDir()
	script := "<script>" + user + "try {" + steps + `} catch (e) { seen.error = e.stack }
		document.body.textContent = "SEEN" + JSON.stringify(seen) + "SEEN";</script></body>`
	page := filepath.Join(folder, "plot.html")
	if err := os.WriteFile(page, bytes.Replace(render(t, page, s), []byte("</body>"), []byte(script), 1), 0o600); err != nil {
		t.Fatal(err)
	}
	args := strings.Fields("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking " +
		"--disable-component-update --disable-sync --window-size=1200,800 --dump-dom")
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, chromium, append(args, "--user-data-dir="+filepath.Join(folder, "profile"), "file://"+page)...).Output()
	parts := strings.Split(string(dom), "SEEN")
	if err != nil || len(parts) != 3 {
		t.Fatalf("chromium: %v\n%.2000s", err, dom)
	}
	var got map[string]string
	if err := json.Unmarshal([]byte(html.UnescapeString(parts[1])), &got); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got  %q, %v\nwant %q", got, err, want)
	}
}

func TestPageInABrowser(t *testing.T) {
	const tip = "b1\nnet " + hostile + "\nfrom 8.25, 4.75\nto 11, 3\nmoved 4.5 µm"
	browse(t, scene(), `
		const [x, y] = [Math.round(pixelX(11000)), Math.round(pixelY(3000))];
		seen.colour = pixel(x, y);
		seen.hover = tipAt(x, y);
		point("pointerdown", 100, 100); point("pointermove", 160, 40); point("pointerup", 160, 40);
		seen.left = tipAt(x, y);
		seen.panned = tipAt(x + 60, y - 60);
		const micron = () => (render(), parseFloat($("bar").style.width) / parseFloat($("length").textContent));
		const before = micron();
		seen.scale = (before / (pixelX(1000) - pixelX(0))).toFixed(2);
		for (let i = 0; i < 2; i++) $("map").dispatchEvent(new WheelEvent("wheel", { clientX: x + 60, clientY: y - 60, deltaY: -300 }));
		seen.zoomed = (micron() / before).toFixed(1) + " " + tipAt(x + 60, y - 60);
		$("fit").click();
		seen.fitted = tipAt(x, y);
		seen.exact = type("CLK");
		seen.glob = type("clk*");
		seen.bit = type("k[1]");
		seen.none = type("nothing") + $("found").textContent;
		seen.hostile = type("<\/script><b>");
		$("search").dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true }));
		seen.centred = String(Math.abs(pixelX(9625) - $("map").clientWidth / 2) < 1);
		seen.markup = String(document.querySelectorAll("b").length);
	`, map[string]string{
		"colour": "232,48,31,255", "hover": tip, "left": "", "panned": tip, "scale": "1.00", "zoomed": "4.5 " + tip, "fitted": tip,
		"exact": "b0, net clk", "glob": `b2, net clk\[1\]|b0, net clk`, "bit": `b2, net clk\[1\]`, "none": "No net or terminal matches",
		"hostile": "b1, net " + hostile, "centred": "true", "markup": "0",
	})
}

func TestPageShowsViolationsAtExactPlaces(t *testing.T) {
	s := &Scene{
		Scale: 10, Lattice: legalize.Lattice{Pitch: pt(10, 10)},
		From:       []geom.Point{pt(-1e18, -1e18), pt(1e18-1, 3)},
		Violations: []Violation{{1, "off the lattice", ""}, {1, "on an obstacle", "macro " + hostile}},
	}
	browse(t, s, `seen.hover = tipAt(pixelX(2e18), pixelY(1e18));`,
		map[string]string{"hover": "at 99999999999999999.9, 0.3\noff the lattice\non an obstacle: macro " + hostile})
}
