// @ts-check
// What a user does on each page of page_test.go, and must see there.

const { expect } = user;

/** @type {Record<string, () => unknown>} */
const visits = {
  map() {
    const tip = `b1, net ${HOSTILE}\nfrom (8.25, 4.75), to (11, 3), moved 4.5 µm`, [x, y] = user.at(11000, 3000);
    expect(user.colourAt([x + 5, y + 5]), [232, 48, 31, 255]);
    expect(user.tipAt([x, y]), tip);
    user.point("pointerdown", [100, 100]);
    user.point("pointermove", [160, 40]);
    user.point("pointerup", [160, 40]);
    expect(user.tipAt([x, y]), "");
    expect(user.tipAt([x + 60, y - 60]), tip);
    const micron = () => {
      render();
      return parseFloat(element("bar").style.width) / parseFloat(user.text("length"));
    };
    const before = micron();
    expect((before / (pixelX(1000) - pixelX(0))).toFixed(2), "1.00");
    for (let i = 0; i < 2; i++) canvas.dispatchEvent(new WheelEvent("wheel", { ...user.onScreen([x + 60, y - 60]), deltaY: -300 }));
    expect((micron() / before).toFixed(1), "4.5");
    expect(user.tipAt([x + 60, y - 60]), tip);
    user.click("Fit");
    expect(user.tipAt([x, y]), tip);
    user.click("Dark");
    expect(user.colourAt(user.at(2000, 8000)), [0x1b, 0x22, 0x2a, 255]);
    expect(getComputedStyle(document.body).backgroundColor, "rgb(20, 25, 31)");
  },

  search() {
    expect(user.type("CLK"), ["b0, net clk, die 1: logic"]);
    expect(user.type("clk*"), ["b2, net clk\\[1\\], die 1: logic", "b0, net clk, die 1: logic"]);
    expect(user.type("k[1]").length, 1);
    expect([user.type("nothing"), user.text("found")], [[], "No net or terminal matches"]);
    expect(user.type(HOSTILE), [`b1, net ${HOSTILE}, die 1: logic`, `net ${HOSTILE}, die 2: memory`]);
    user.press("Enter");
    expect(user.centre(), [9625, 3875]);
    expect(document.querySelectorAll("b").length, 0);

    expect(user.type("idle*"), ["net idle/a", "net idle/ab", "net idle/é1", "net idle/é2"]);
    user.click("net idle/ab");
    expect(selectedText(), "net idle/ab\nNo wiring changed in net idle/ab. The page has none of its wiring.");

    user.type("");
    user.click("Fit");
    const wire = user.at(2000, 11000), plain = user.colourAt(wire);
    user.type("b0");
    expect(user.colourAt(wire), plain);
    user.type("b1");
    expect(String(user.colourAt(wire)) === String(plain), false);
  },

  async panel() {
    await user.clickMap(user.at(1000, 1000));
    expect(selectedText().split("\n"), [
      "b0", "net\tclk", "die\tdie 1: logic", "at\t(1, 1)", "is\tnot moved", "partner\tnone", "problems\tclk: walled in, on M2 at (1, 7), die 1: logic",
      "remarks\tAREA: clk, on M1 at (5, 5), die 1: logic", "worst off\tslack: -3 ps",
      "Wire length (and shapes) of net clk, die 1: logic", "layer\tremoved\tadded\tgrown", `${HOSTILE}\t\t4.8 µm (1)\t(1)`, "M1\t4.8 µm (1)\t\t",
    ]);
    user.type("b2");
    user.press("ArrowDown");
    user.click("m0, net data");
    expect(selectedText().split("\n").slice(0, 7), [
      "m0", "net\tdata", "die\tdie 2: memory", "from\t(16.5, 6.5)", "to\t(17, 13)", "moved\t7 µm", "partner\tb2, net clk\\[1\\], die 1: logic, at (3, 13)",
    ]);
    expect(document.activeElement?.id, "selection");
    expect(user.tipAt(user.at(3000, 13000)).split("\n").filter((line) => line.includes("net")).map((line) => line.slice(0, 2)), ["m0", "b2"]);
    expect(user.text("place").split("\n").map((line) => line.replace(/[\d.]+(?=[,)])/g, (n) => String(Math.round(Number(n))))), ["die 1: (3, 13) µm", "die 2: (17, 13) µm"]);
    user.press("Escape");
    expect([element("selection").hidden, searchBox.value], [true, "b2"]);
    user.press("Escape");
    expect(searchBox.value, "");
    element("worst").querySelector("button")?.click();
    expect(user.texts("#selected h2"), ["net clk, die 1: logic"]);
  },

  violations() {
    const place = "(99999999999999999.9, 0.3)";
    expect(user.rows("problem-list"), [`terminal off the lattice\nat ${place}`, `terminal is on macro ${HOSTILE}\nat ${place}`]);
    user.press("n");
    expect(selectedText(), `terminal\nat\t${place}\nviolations\toff the lattice\n\tis on macro ${HOSTILE}`);
  },

  problems() {
    const left = "clk: walled in\non M2 at (1, 7), die 1: logic", marker = `SHORT: data and ${HOSTILE}\non M3 at (1.6, 0.9), die 2: memory`;
    expect([user.text("verdict"), element("verdict").className], ["not clean: " + HOSTILE, "unclean"]);
    expect(user.texts(".caution"), ["1 warning", "some things are left out"]);
    expect(user.texts("#cautions li"), ["not checked: " + HOSTILE, "mind " + HOSTILE, "faults of " + HOSTILE]);
    expect(user.text("frames").includes("die 2: memory is mirrored in x"), true);
    expect(user.rows("problem-list"), [left, marker]);
    const whole = view.zoom;
    user.click("clk: walled in");
    expect([user.centre(), user.colourAt(user.middle()), view.zoom > whole], [[1000, 7000], [255, 180, 0, 255], true]);
    user.click("SHORT");
    expect([user.centre(), user.colourAt(user.middle()), view.zoom > 2 * whole], [[18200, 1000], [200, 30, 30, 255], true]);
    expect(user.tipAt(user.middle()), marker.replace("\n", ", "));
    expect(selectedText().includes("box\t(1.6, 0.9) to (2, 1.1)"), true);
    user.press("p");
    expect([user.centre(), user.currentRow("problem-list")], [[1000, 7000], left]);
    user.type("data");
    expect([user.rows("problem-list"), user.text("problem-count")], [[marker], "1 of 2"]);
    user.press("Escape");
    const [problems] = problemSections;
    problems.menu.value = "net left to reroute";
    problems.menu.dispatchEvent(new Event("change"));
    expect(user.rows("problem-list"), [left]);
    user.click("Remarks");
    user.click("AREA: clk");
    expect([user.centre(), user.text("remark-count")], [[5100, 5100], "1"]);
    expect(document.querySelectorAll("b").length, 0);
  },

  async wiring() {
    const removed = "M1, net clk, removed, die 1: logic", added = `${HOSTILE}, net clk, added, die 1: logic`;
    const isGreen = () => {
      const [red, green, blue] = user.colourAt(user.at(2000, 11000));
      return green > red + 50 && green > blue + 30;
    };
    const both = () => [user.tipAt(user.at(2000, 9000)), user.tipAt(user.at(2000, 11000)), isGreen()];
    expect(isGreen(), false);
    user.click("Colour by change");
    expect(both(), [removed, added, true]);
    user.click("Show only M1, die 1");
    expect(both(), [removed, "", false]);
    user.click("All");
    user.click("removed wire");
    expect(both(), ["", added, true]);
    const dummy = user.at(9200, 13200), withDummy = user.colourAt(dummy);
    user.click("dummies");
    expect([String(withDummy) === String(user.colourAt(dummy)), user.colourAt(dummy)], [false, [0xf7, 0xf9, 0xfb, 255]]);
    user.click("die 2");
    expect([both(), user.tipAt(user.at(1000, 1000)), user.text("problem-count")], [["", "", false], "", "1 of 2"]);
    user.click("die 1");
    expect(user.tipAt(user.at(3000, 13000)).includes("m0"), false);
    await user.clickMap(user.at(2000, 10000));
    user.click("Zoom");
    expect([user.texts("#selected h2"), user.centre()], [["net reset, die 1: logic"], [3000, 10000]]);
  },

  sides() {
    const all = () => [9000, 10000, 11000].map((y) => user.tipAt(user.at(2000, y)));
    user.click("above the bond");
    expect(all(), ["", "", HOSTILE + ", net clk"]);
    user.click("below the bond");
    expect(all(), ["M1, net clk", "M1, net reset", ""]);
  },

  /** Its link is #problem=300. */
  async longList() {
    expect(user.currentRow("problem-list"), "n299\nat (1900, 1400)");
    const centre = user.centre(), scrolled = element("problem-list").scrollTop;
    await user.clickMap(user.at(1800, 1400));
    expect([user.texts("#selected h2"), element("problem-list").scrollTop, user.currentRow("problem-list")], [["terminal"], scrolled, "n299\nat (1900, 1400)"]);
    user.press("ArrowLeft");
    expect(user.centre()[0] < centre[0], true);
    user.press("n");
    expect([user.currentRow("problem-list"), user.centre()], ["n300\nat (0, 1500)", [0, 1500]]);
    user.click("Show earlier (300 more)");
    user.click("n200");
    user.press("ArrowUp");
    expect([user.currentRow("problem-list"), user.centre()], ["n199\nat (1900, 900)", [1900, 900]]);
    user.press("End");
    expect(document.activeElement?.textContent, "AREAat (0, 0)");
    expect([...element("problem-list").children].filter((row) => /** @type {HTMLElement} */ (row).tabIndex === 0).length, 2);
    user.type("w3000");
    user.click("net w3000");
    expect([user.centre(), user.tipAt(user.middle()), user.texts("#selected td")], [[1125, 922], "M1, net w3000, added", ["M1", "(1)"]]);
  },

  narrow() {
    expect(innerWidth, 360);
    expect([...document.querySelectorAll("nav button, header > *")].filter((part) => !user.canSee(part)).length, 0);
    expect([document.documentElement.scrollWidth, canvas.clientWidth], [360, 360]);
    const height = canvas.clientHeight;
    user.click("Panel");
    expect([user.canSee(searchBox), canvas.clientHeight > 1.5 * height, view.height], [false, true, canvas.clientHeight]);
    user.click("1 warning");
    expect(canvas.clientHeight, height);
  },

  demand() {
    const cell = user.at(200, 200), tinted = String(user.colourAt(cell));
    expect(user.tipAt(cell), "1 terminal and 1 legal site\nfrom (0, 0) to (2, 2)");
    user.click("demand");
    expect([user.tipAt(cell), tinted === String(user.colourAt(cell))], ["", false]);
  },

  /** Returns all that the page says, for run_test.go. */
  read() {
    /** Goes through a list with the keys. @type {(id: string, count: number) => unknown[]} */
    const readList = (id, count) => {
      element(id).closest("details")?.setAttribute("open", "");
      element(id).querySelector("button")?.focus();
      return Array.from({ length: count }, () => {
        user.press("ArrowDown");
        return { Row: user.currentRow(id), Panel: selectedText(), Centre: user.centre() };
      });
    };
    /** @param {string} text */
    const number = (text) => Number(text.replaceAll(",", ""));
    const seen = {
      Title: user.texts("h1")[0], Verdict: user.text("verdict"), Summary: user.text("summary"), Cautions: user.texts(".caution"),
      Warnings: user.texts("#warnings li"), LeftOut: user.texts("#left-out li"),
      Facts: user.texts("#facts > *"), Legend: user.texts("#legend text"), Worst: user.texts("#worst td"),
      Grown: user.texts("#layer-head th")[1] === "grown" ? user.texts("#layers td:nth-child(2)").map(number) : [],
      Problems: readList("problem-list", number(user.text("problem-count"))),
      Remarks: readList("remark-list", number(user.text("remark-count"))),
    };
    user.type("*");
    const found = { Found: user.text("found"), Terminals: readList("matches", terminalCount) };
    const Nets = netNames.slice(0, drawnNetCount).map((_, net) => {
      select({ net });
      return { Panel: selectedText() };
    });
    return { ...seen, ...found, Nets };
  },
};
