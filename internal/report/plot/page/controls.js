// @ts-check
// The pointer, the keys and the switches. Names reach the page only as text.

const MOST_TIP_LINES = 6; // of wires, and again of problems
const CLICK_SLACK = 4; // pixels that the pointer may move during a click
const DOUBLE_CLICK_TIME = 250; // milliseconds that a click waits, since two mean zoom

/** Returns the terminal with an end nearest to a place, or -1. @type {(x: number, y: number) => number} */
function terminalAt(x, y) {
  let nearest = -1, least = (Math.max(...halfSize(), 8) / view.zoom) + 1e-9;
  for (let at = 0; shown.parts.terminals && at < terminals.length; at += 4) {
    const dx = terminals[at] - x, dy = terminals[at + 1] - y;
    const before = Math.max(Math.abs(dx), Math.abs(dy));
    const after = Math.max(Math.abs(dx + terminals[at + 2]), Math.abs(dy + terminals[at + 3]));
    if ((before <= least || after <= least) && showsDie(dieOf(at / 4))) (nearest = at / 4), (least = Math.min(before, after));
  }
  return nearest;
}

/** Returns the pixel of the map that an event is at, and its place. @param {MouseEvent} event */
function locate(event) {
  const box = canvas.getBoundingClientRect(), left = event.clientX - box.left, top = event.clientY - box.top;
  return { left, top, x: view.x + left / view.zoom, y: view.y + (view.height - top) / view.zoom };
}

/** @param {MouseEvent} event */
function hover(event) {
  const { left, top, x, y } = locate(event), tip = element("tip"), terminal = terminalAt(x, y);
  element("place").textContent = `${placeText(BigInt(Math.round(x)), BigInt(Math.round(y)))} ${data.Unit}`;
  tip.textContent = [
    Array.from(problemsAt(x, y).slice(0, MOST_TIP_LINES), (i) => describeProblem(i).join(", ")).join("\n"),
    terminal < 0 ? "" : describeTerminal(terminal),
    [...new Set(wiresAt(x, y).map(describeWire))].slice(0, MOST_TIP_LINES).join("\n"),
  ].filter(Boolean).join("\n\n");
  tip.hidden = !tip.textContent;
  tip.style.left = `${Math.max(0, Math.min(left + 14, view.width - tip.offsetWidth))}px`;
  tip.style.top = `${Math.max(0, top + 16 + tip.offsetHeight < view.height ? top + 16 : top - 10 - tip.offsetHeight)}px`;
}

/** Picks out the net under the pointer, or nothing if there is none. @param {MouseEvent} event */
function pickAt(event) {
  const { x, y } = locate(event), terminal = terminalAt(x, y);
  const net = terminal >= 0 ? netOf(terminal) : wiresAt(x, y)[0]?.net ?? -1;
  searchFor(netNames[net] ?? data.Names?.[terminal] ?? "");
}

function listenToPointer() {
  /** @type {?MouseEvent} */
  let pressed = null;
  let last = { x: 0, y: 0 }, travel = 0, click = 0;
  canvas.onpointerdown = (event) => {
    [pressed, last, travel] = [event, { x: event.clientX, y: event.clientY }, 0];
    hover(event);
  };
  window.onpointercancel = () => (pressed = null);
  window.onpointerup = () => {
    clearTimeout(click);
    if (pressed?.button === 0 && travel < CLICK_SLACK) click = setTimeout(pickAt, DOUBLE_CLICK_TIME, pressed);
    pressed = null;
  };
  window.onpointermove = (event) => {
    if (pressed) {
      travel += Math.hypot(event.clientX - last.x, event.clientY - last.y);
      panBy(event.clientX - last.x, event.clientY - last.y);
      last = { x: event.clientX, y: event.clientY };
    } else if (event.target === canvas) hover(event);
    else element("tip").hidden = true;
  };
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const { left, top } = locate(event);
    zoomBy(Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -300, 300) / 400), left, top);
  }, { passive: false });
  canvas.ondblclick = (event) => {
    clearTimeout(click);
    zoomBy(2, locate(event).left, locate(event).top);
  };
}

function listenToKeys() {
  /** @type {Record<string, () => void>} */
  const keys = {
    "+": () => zoomBy(1.5), "=": () => zoomBy(1.5), "-": () => zoomBy(1 / 1.5), 0: frameAll,
    ArrowLeft: () => panBy(80, 0), ArrowRight: () => panBy(-80, 0), ArrowUp: () => panBy(0, 80), ArrowDown: () => panBy(0, -80),
    n: () => stepProblem(1), p: () => stepProblem(-1), Escape: () => searchFor(""),
  };
  element("in").onclick = keys["+"];
  element("out").onclick = keys["-"];
  element("fit").onclick = frameAll;
  window.onkeydown = (event) => {
    if (event.target === searchBox) event.key === "Enter" && findAndFrame();
    else if (event.target !== kindMenu && !event.ctrlKey && !event.metaKey && !event.altKey) keys[event.key]?.();
  };
  let timer = 0;
  searchBox.oninput = () => {
    clearTimeout(timer);
    if (terminalCount + netNames.length > 50_000) timer = setTimeout(find, 200); // wait for the typing to pause
    else find();
  };
  searchBox.hidden = !data.Names && !netNames.length;
}

/** @type {(text: string, swatch: HTMLElement | "", set: (on: boolean) => void) => {label: HTMLElement, box: HTMLInputElement}} */
function checkbox(text, swatch, set) {
  const box = make("input", { type: "checkbox", checked: true, onchange: () => (set(box.checked), redraw()) });
  return { label: make("label", {}, box, swatch, text), box };
}

const changesPresent = CHANGES.filter((change) => batches.some((batch) => batch.change === change)).reverse();

function addPartSwitches() {
  /** @type {[keyof typeof shown.parts, string, unknown][]} */
  const parts = [
    ["terminals", "terminals", terminalCount], ["problems", "problems", problemCount], ["sites", "sites", data.Lattice ?? sites.length],
    ["obstacles", "obstacles", data.Dies.some((die) => die.Boxes ?? die.Polygons)],
  ];
  for (const [part, text, present] of parts) {
    if (present) element("parts").append(checkbox(text, "", (on) => (shown.parts[part] = on)).label);
  }
  for (const change of changesPresent) {
    const text = CHANGE_WORDS[change] + (data.Check || change === "Kept" ? "" : " wire");
    element("parts").append(checkbox(text, data.Check ? "" : make("span", { className: "swatch " + change }), (on) => (shown.parts[change] = on)).label);
  }
}

/** The rows of the table of layers. @type {{die: number, layer: Layer, row: HTMLElement, box: HTMLInputElement}[]} */
const layerRows = [];

/** @param {(layer: Layer) => boolean} wanted */
function showLayers(wanted) {
  for (const { layer, box } of layerRows) box.checked = wanted(layer);
  shown.hiddenLayers = new Set(layerRows.filter(({ box }) => !box.checked).map(({ layer }) => layer));
  /** @type {HTMLInputElement} */ (element("all-layers")).checked = !shown.hiddenLayers.size;
  if (data.Dies.length < 2) for (const side of element("dies").children) side.setAttribute("aria-pressed", "false");
  redraw();
}

function addLayerSwitches() {
  const columns = changesPresent.filter((change) => change !== "Kept" || changesPresent.length === 1);
  element("layer-head").append(...columns.map((change) => make("th", { title: "Number of shapes" }, change === "Kept" ? "shapes" : CHANGE_WORDS[change])));
  data.Dies.forEach(({ Layers }, die) => {
    for (const layer of [...(Layers ?? [])].reverse()) {
      const name = layer.Name + (data.Dies.length > 1 ? `, die ${die + 1}` : "");
      const swatch = make("span", { className: "swatch" });
      swatch.style.background = layer.Colour;
      const { label, box } = checkbox(name, swatch, (on) => showLayers((other) => (other === layer ? on : !shown.hiddenLayers.has(other))));
      const counts = columns.map((change) => make("td", {}, countText(layer[change].reduce((sum, { Count }) => sum + Count, 0))));
      const only = make("button", { onclick: () => showLayers((other) => other === layer), ariaLabel: "Show only " + name }, "only");
      layerRows.push({ die, layer, box, row: make("tr", {}, make("td", {}, label), ...counts, make("td", {}, only)) });
    }
  });
  element("layers").append(...layerRows.map(({ row }) => row));
  element("trimmed").hidden = !data.Trimmed;
  element("layer-section").hidden = !layerRows.length;
  const [all, byChange] = ["all-layers", "by-change"].map((id) => /** @type {HTMLInputElement} */ (element(id)));
  all.onchange = () => {
    const on = all.checked;
    showLayers(() => on);
  };
  /** @type {HTMLElement} */ (byChange.parentElement).hidden = data.Check;
  byChange.onchange = () => ((shown.byLayer = !byChange.checked), redraw());
}

/** @param {number} die */
function showDie(die) {
  shown.die = die;
  for (const { die: own, row } of layerRows) row.hidden = !showsDie(own);
  find();
}

/** Offers each of two designs, or each side of the bond in a design that holds both dies. */
function addDieSwitches() {
  /** @type {[string, () => void][]} */
  let choices = [];
  if (data.Dies.length > 1) {
    choices = ["both dies", ...data.Dies.map(({ Name }) => Name)].map((name, k) => [name, () => showDie(k - 1)]);
  } else if (new Set(layerRows.map(({ layer }) => layer.AboveBond)).size > 1) {
    choices = [
      ["both dies", () => showLayers(() => true)],
      ["below the bond", () => showLayers((layer) => !layer.AboveBond)],
      ["above the bond", () => showLayers((layer) => layer.AboveBond)],
    ];
  }
  const buttons = choices.map(([name, choose]) => make("button", { onclick: () => (choose(), press(name)) }, name));
  /** @param {string} name */
  const press = (name) => buttons.forEach((button) => button.setAttribute("aria-pressed", String(button.textContent === name)));
  press("both dies");
  element("dies").append(...buttons);
}

/** Follows a link such as #find=clk or #problem=3. */
function followLink() {
  const link = new URLSearchParams(location.hash.slice(1));
  searchBox.value = link.get("find") ?? "";
  findAndFrame();
  const chosen = listed.order[Number(link.get("problem")) - 1];
  if (chosen !== undefined) chooseProblem(chosen);
}

listenToPointer();
listenToKeys();
listKinds();
addPartSwitches();
addLayerSwitches();
addDieSwitches();
window.onresize = resize;
window.onhashchange = followLink;
resize();
followLink();
render();
