// @ts-check
// Acts on the page through events, and reads back what a person would see.

const HOSTILE = "<" + "/script><b>";

const user = {
  /** @type {string[]} */
  failures: [],
  checks: 0,

  /** @type {(got: unknown, want: unknown) => void} */
  expect(got, want) {
    user.checks++;
    const [gotText, wantText] = [got, want].map((value) => JSON.stringify(value));
    if (gotText !== wantText) user.failures.push(`check ${user.checks}:\ngot  ${gotText}\nwant ${wantText}`);
  },

  /** @param {string} id */
  text: (id) => document.getElementById(id)?.textContent ?? "",
  /** @param {string} selector */
  texts: (selector) => [...document.querySelectorAll(selector)].map((found) => found.textContent ?? ""),
  /** Returns the lines of a row of a list. @param {Element} button */
  lines: (button) => [...button.childNodes].map((node) => node.textContent).join("\n"),
  /** @param {string} id */
  rows: (id) => [...element(id).children].map(user.lines),

  /** Returns the current row of a list, if it can be seen. @param {string} id */
  currentRow(id) {
    const row = element(id).querySelector('[aria-current="true"]');
    return row && user.canSee(row) ? user.lines(row) : "";
  },

  /** Reports whether the middle of an element is on the screen, and not covered. @param {Element} target */
  canSee(target) {
    const box = target.getBoundingClientRect();
    return target.contains(document.elementFromPoint(box.left + box.width / 2, box.top + box.height / 2));
  },

  /** Clicks the first button or label that starts with a text, and fails if it cannot be reached. @param {string} text */
  click(text) {
    const all = /** @type {HTMLElement[]} */ ([...document.querySelectorAll("button, label, summary")]);
    const target = all.find((one) => one.offsetParent && (one.textContent?.trim().startsWith(text) || one.getAttribute("aria-label") === text));
    target?.scrollIntoView({ block: "nearest" });
    if (!target || !user.canSee(target)) throw new Error(`cannot click ${text}`);
    target.focus();
    target.click();
  },

  /** @param {string} key */
  press: (key) => (document.activeElement ?? document.body).dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true, cancelable: true })),

  /** Types a search, and returns the matches. @param {string} text */
  type(text) {
    searchBox.focus();
    searchBox.value = text;
    searchBox.dispatchEvent(new Event("input"));
    return user.rows("matches");
  },

  /** Returns the pixel of a place on the first die. @type {(x: number, y: number) => Pair} */
  at: (x, y) => [Math.round(pixelX(x - Number(data.Dies[0].Origin[0]))), Math.round(pixelY(y - Number(data.Dies[0].Origin[1])))],
  /** @type {() => Pair} */
  middle: () => [canvas.clientWidth / 2, canvas.clientHeight / 2],

  /** @param {Pair} pixel */
  onScreen: ([x, y]) => ({ clientX: x + canvas.getBoundingClientRect().left, clientY: y + canvas.getBoundingClientRect().top, bubbles: true }),
  /** @type {(type: string, pixel: Pair) => void} */
  point: (type, pixel) => void canvas.dispatchEvent(new PointerEvent(type, user.onScreen(pixel))),

  /** @param {Pair} pixel */
  tipAt(pixel) {
    user.point("pointermove", pixel);
    return element("tip").hidden ? "" : user.text("tip");
  },

  /** @param {Pair} pixel */
  async clickMap(pixel) {
    canvas.focus();
    user.point("pointerdown", pixel);
    user.point("pointerup", pixel);
    await new Promise((done) => setTimeout(done, DOUBLE_CLICK_TIME)); // timers of one length fire in order
  },

  /** Returns the red, green, blue and opacity of a pixel. @param {Pair} pixel */
  colourAt([x, y]) {
    render();
    return [...pen.getImageData(x * devicePixelRatio, y * devicePixelRatio, 1, 1).data];
  },

  /** Returns the middle of the view on the map. */
  centre: () => [view.x + view.width / 2 / view.zoom, view.y + view.height / 2 / view.zoom].map((n, axis) => Math.round(2 * n) / 2 + Number(data.Dies[0].Origin[axis])),

  /** Does the steps, and tells the frame's owner how they went. @param {() => unknown} steps */
  async visit(steps) {
    let seen = null;
    try {
      setTheme(false);
      seen = (await steps()) ?? null;
    } catch (error) {
      user.failures.push(`after check ${user.checks}: ${error}\n${/** @type {Error} */ (error).stack}`);
    }
    parent.postMessage({ Failures: user.failures, Checks: user.checks, Seen: seen }, "*");
  },
};
