package plot

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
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
const onScreen = (x, y) => ({ clientX: x + $("map").getBoundingClientRect().left, clientY: y + $("map").getBoundingClientRect().top, bubbles: true });
const point = (type, x, y) => $("map").dispatchEvent(new PointerEvent(type, onScreen(x, y)));
const tipAt = (x, y) => (point("pointermove", x, y), $("tip").hidden ? "" : $("tip").textContent);
const lines = (id) => [...$(id).children].map((b) => b.innerText).join("|");
const type = (text) => { $("search").value = text; $("search").dispatchEvent(new Event("input")); return lines("matches"); };
const press = (key) => $("map").dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
const pixel = (x, y) => (render(), $("map").getContext("2d").getImageData(x, y, 1, 1).data.join());
const middle = () => [$("map").clientWidth / 2, $("map").clientHeight / 2];
const placeInTheMiddle = () => (tipAt(...middle()), $("place").textContent);
const click = (text) => {
	const target = [...document.querySelectorAll("button, label")].find((e) => e.innerText.trim().startsWith(text) || e.ariaLabel === text);
	target.scrollIntoView();
	const box = target.getBoundingClientRect();
	document.elementFromPoint(box.left + box.width / 2, box.top + box.height / 2).click();
};
`

func browse(t *testing.T, s *Scene, steps string, want map[string]string) {
	t.Helper()
	browsePage(t, render(t, "a.html", s), steps, want)
}

// browsePage runs steps on a page in headless Chromium, and checks what they put in seen.
func browsePage(t *testing.T, text []byte, steps string, want map[string]string) {
	t.Helper()
	chromium, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("needs chromium")
	}
	folder := t.TempDir()
	script := "<script>" + user + "(async () => { try {" + steps + `} catch (e) { seen.error = e.stack }
		document.body.textContent = "SEEN" + JSON.stringify(seen) + "SEEN"; })()</script></body>`
	page := filepath.Join(folder, "plot.html")
	if err := os.WriteFile(page, bytes.Replace(text, []byte("</body>"), []byte(script), 1), 0o600); err != nil {
		t.Fatal(err)
	}
	args := strings.Fields("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking " +
		"--disable-component-update --disable-sync --window-size=1200,800 --virtual-time-budget=5000 --dump-dom")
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
		seen.colour = pixel(x + 5, y + 5);
		seen.hover = tipAt(x, y);
		point("pointerdown", 100, 100); point("pointermove", 160, 40); point("pointerup", 160, 40);
		seen.left = tipAt(x, y);
		seen.panned = tipAt(x + 60, y - 60);
		const micron = () => (render(), parseFloat($("bar").style.width) / parseFloat($("length").textContent));
		const before = micron();
		seen.scale = (before / (pixelX(1000) - pixelX(0))).toFixed(2);
		for (let i = 0; i < 2; i++) $("map").dispatchEvent(new WheelEvent("wheel", { ...onScreen(x + 60, y - 60), deltaY: -300 }));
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
	s := &Scene{Scale: 10, Lattice: legalize.Lattice{Pitch: pt(10, 10)}, Dies: []Die{{
		From:       []geom.Point{pt(-1e18, -1e18), pt(1e18-1, 3)},
		Violations: []Violation{{1, "off the lattice", ""}, {1, "on an obstacle", "macro " + hostile}},
	}}}
	browse(t, s, `seen.hover = tipAt(pixelX(2e18), pixelY(1e18));`,
		map[string]string{"hover": "at 99999999999999999.9, 0.3\noff the lattice\non an obstacle: macro " + hostile})
}

func TestListZoomsToEachProblem(t *testing.T) {
	const left, marker = "clk: walled in\non M2 at 1, 7, die 1: logic", "SHORT: data and " + hostile + "\non M3 at 18.2, 1, die 2: memory"
	browse(t, troubledScene(), `
		seen.verdict = $("verdict").innerText + " " + $("verdict").className + " " + lines("notes");
		seen.list = lines("problems");
		const whole = view.zoom;
		click("clk: walled in");
		seen.left = placeInTheMiddle() + " " + pixel(...middle()) + " " + (view.zoom > whole);
		click("SHORT");
		seen.marker = placeInTheMiddle() + " " + pixel(...middle()) + " " + (view.zoom > 2 * whole);
		seen.tip = tipAt(...middle());
		press("p");
		seen.previous = placeInTheMiddle() + " " + document.querySelector("[aria-current]").innerText;
		type("data");
		seen.ofNet = lines("problems") + " " + $("problem-count").innerText;
		press("Escape");
		$("kinds").value = "left net";
		$("kinds").dispatchEvent(new Event("change"));
		seen.ofKind = lines("problems");
		seen.markup = String(document.querySelectorAll("b").length);
	`, map[string]string{
		"verdict": "not clean: " + hostile + " unclean not checked: " + hostile, "list": left + "|" + marker,
		"left": "1, 7 µm 255,180,0,255 true", "marker": "18.2, 1 µm 200,30,30,255 true", "tip": strings.Replace(marker, "\n", ", ", 1),
		"previous": "1, 7 µm " + left, "ofNet": marker + " 1 of 2", "ofKind": left, "markup": "0",
	})
}

func TestPageShowsWiringByLayerAndDie(t *testing.T) {
	const removed, added = "M1, net clk, removed, die 1: logic", hostile + ", net clk, added, die 1: logic"
	browse(t, troubledScene(), `
		const at = (x, y) => [Math.round(pixelX(x)), Math.round(pixelY(y))];
		const isGreen = () => { const [r, g, b] = pixel(...at(2000, 11000)).split(",").map(Number); return g > r + 50 && g > b + 30; };
		const both = () => [tipAt(...at(2000, 9000)), tipAt(...at(2000, 11000)), isGreen()].join("|");
		seen.byLayer = String(isGreen());
		click("Colour by change");
		seen.all = both();
		click("Show only M1, die 1");
		seen.oneLayer = both();
		click("All");
		click("removed wire");
		seen.onlyAdded = both();
		click("die 2");
		seen.second = [both(), tipAt(...at(1000, 1000)), tipAt(...at(15000, 7000)).split("\n")[0], $("problem-count").innerText].join("|");
		click("die 1");
		seen.first = [tipAt(...at(1000, 1000)).split("\n")[0], tipAt(...at(15000, 7000))].join("|");
		point("pointerdown", ...at(2000, 10000)); point("pointerup", ...at(2000, 10000));
		await new Promise((done) => setTimeout(done, 1000));
		seen.clicked = $("search").value;
		click("net reset");
		seen.framed = placeInTheMiddle();
	`, map[string]string{
		"byLayer": "false", "all": removed + "|" + added + "|true", "oneLayer": removed + "||false", "onlyAdded": "|" + added + "|true",
		"second": "||false||m0|1 of 2", "first": "b0|", "clicked": "reset", "framed": "3, 10 µm",
	})
}

func TestPageShowsEachSideOfTheBond(t *testing.T) {
	browse(t, drcScene(), `
		const both = () => [9000, 10000, 11000].map((y) => tipAt(pixelX(2000 - data.Corner[0]), pixelY(y - data.Corner[1]))).join("|");
		click("above the bond");
		seen.above = both();
		click("below the bond");
		seen.below = both();
	`, map[string]string{"above": "||" + hostile + ", net clk", "below": "M1, net clk|M1, net reset|"})
}

func TestPageReachesEveryOneOfManyProblemsAndWires(t *testing.T) {
	s := crowdScene(15)
	layer := Layer{Name: "M1"}
	for i := range int64(3 * wiresInBlock) {
		layer.Added = append(layer.Added, wire(fmt.Sprint("w", i), i%64*20, i/64*20, i%64*20+10, i/64*20+4))
	}
	s.Dies[0].Layers = []Layer{layer}
	browse(t, s, `
		seen.more = $("problems").lastChild.innerText;
		click("Show more");
		click("n199");
		press("n");
		seen.next = placeInTheMiddle();
		type("w3000");
		click("net w3000");
		seen.wire = placeInTheMiddle() + tipAt(...middle());
	`, map[string]string{"more": "Show more (126 left)", "next": "500, 1300 ", "wire": "1125, 922 M1, net w3000, added"})
}
