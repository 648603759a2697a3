// @ts-check
// The switches for parts, layers, dies, the theme and the panel.

/** @type {(text: string, swatch: HTMLElement | "", checked: boolean, set: (on: boolean) => void) => {label: HTMLElement, box: HTMLInputElement}} */
function checkbox(text, swatch, checked, set) {
  const box = make("input", { type: "checkbox", checked });
  box.onchange = () => {
    set(box.checked);
    redraw();
  };
  return { label: make("label", {}, box, swatch, text), box };
}

const changesPresent = CHANGES.filter((change) => batches.some((batch) => batch.change === change)).reverse();

function addPartSwitches() {
  const [problems, remarks] = problemSections;
  /** @type {[keyof typeof shown.parts, unknown][]} */
  const parts = [
    ["terminals", terminalCount], ["problems", problems.count && problemFacts.some((facts, k) => problems.holds[k] && areMarked(facts))],
    ["remarks", remarks.count], ["sites", data.Lattice ?? sites.length], ["obstacles", data.Dies.some((die) => die.Boxes ?? die.Polygons)],
    ["dummies", data.Dies.some((die) => die.Dummies)], ["demand", data.Demand],
  ];
  /** @type {(part: keyof typeof shown.parts, text: string, swatch: HTMLElement | "") => void} */
  const add = (part, text, swatch) => element("parts").append(checkbox(text, swatch, shown.parts[part], (on) => (shown.parts[part] = on)).label);
  for (const [part, present] of parts) if (present) add(part, part, "");
  for (const change of changesPresent) add(change, SWITCH_WORDS[change], data.Check ? "" : make("span", { className: "swatch " + change }));
}

/** The rows of the table of layers. @type {{die: number, layer: Layer, row: HTMLElement, box: HTMLInputElement, swatch: HTMLElement}[]} */
const layerRows = [];

/** @param {(layer: Layer) => boolean} wanted */
function showLayers(wanted) {
  for (const { layer, box } of layerRows) box.checked = wanted(layer);
  shown.hiddenLayers = new Set(layerRows.filter(({ box }) => !box.checked).map(({ layer }) => layer));
  /** @type {HTMLInputElement} */ (element("all-layers")).checked = !shown.hiddenLayers.size;
  if (data.Dies.length < 2) pressDieButton(shown.hiddenLayers.size ? -1 : 0);
  redraw();
}

/** @type {(die: number, layer: Layer, columns: Change[]) => void} */
function addLayerRow(die, layer, columns) {
  const name = layerText(die, layer), swatch = make("span", { className: "swatch" });
  const { label, box } = checkbox(name, swatch, true, (on) => showLayers((other) => (other === layer ? on : !shown.hiddenLayers.has(other))));
  const counts = columns.map((change) => countText(layer[change].reduce((sum, { Count }) => sum + Count, 0)));
  const only = make("button", { className: "link", onclick: () => showLayers((other) => other === layer) }, "only");
  only.setAttribute("aria-label", "Show only " + name);
  layerRows.push({ die, layer, box, swatch, row: tableRow("td", [label, ...counts, only]) });
}

function addLayerSwitches() {
  const columns = changesPresent.filter((change) => change !== "Kept" || changesPresent.length === 1);
  element("layer-head").append(...columns.map((change) => make("th", { title: "Number of shapes" }, change === "Kept" ? "shapes" : CHANGE_WORDS[change])));
  data.Dies.forEach(({ Layers }, die) => {
    for (const layer of [...(Layers ?? [])].reverse()) addLayerRow(die, layer, columns);
  });
  element("layers").append(...layerRows.map(({ row }) => row));
  element("layer-section").hidden = !layerRows.length;
  const [all, byChange] = ["all-layers", "by-change"].map((id) => /** @type {HTMLInputElement} */ (element(id)));
  all.onchange = () => {
    const on = all.checked;
    showLayers(() => on);
  };
  /** @type {HTMLElement} */ (byChange.parentElement).hidden = data.Check;
  byChange.onchange = () => {
    shown.byLayer = !byChange.checked;
    document.body.classList.toggle("by-change", byChange.checked);
    redraw();
  };
}

/** @param {number} pressed an index, or -1 for none */
function pressDieButton(pressed) {
  [...element("dies").children].forEach((button, k) => button.setAttribute("aria-pressed", String(k === pressed)));
}

/** @param {number} die or -1 for all */
function showDie(die) {
  shown.die = die;
  for (const { die: own, row } of layerRows) row.hidden = !showsDie(own);
  pressDieButton(die + 1);
  applyFilters();
}

/** Offers each of several designs, or each side of the bond in a design that holds both dies. */
function addDieSwitches() {
  /** @type {[string, () => void][]} */
  let choices = [];
  if (data.Dies.length > 1) {
    choices = [data.Dies.length > 2 ? "all dies" : "both dies", ...data.Dies.map(({ Name }) => Name)].map((name, k) => [name, () => showDie(k - 1)]);
  } else if (new Set(layerRows.map(({ layer }) => layer.AboveBond)).size > 1) {
    choices = [
      ["both dies", () => showLayers(() => true)],
      ["below the bond", () => showLayers((layer) => !layer.AboveBond)],
      ["above the bond", () => showLayers((layer) => layer.AboveBond)],
    ];
  }
  choices.forEach(([name, choose], k) => {
    const button = element("dies").appendChild(make("button", {}, name));
    button.onclick = () => {
      choose();
      pressDieButton(k);
    };
  });
  pressDieButton(0);
}

/** @param {boolean} dark */
function setTheme(dark) {
  shown.dark = dark;
  document.documentElement.classList.toggle("dark", dark);
  element("dark").setAttribute("aria-pressed", String(dark));
  for (const { layer, swatch } of layerRows) swatch.style.background = themed(layer.Colour);
  redraw();
}

/** The theme follows the system's until the user picks one. Paper is always light. */
function addThemeSwitch() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  system.onchange = () => setTheme(system.matches);
  element("dark").onclick = () => {
    system.onchange = null;
    setTheme(!shown.dark);
  };
  window.onbeforeprint = () => {
    const wasDark = shown.dark;
    setTheme(false);
    render();
    window.onafterprint = () => setTheme(wasDark);
  };
  setTheme(system.matches);
}

/** @param {boolean} open */
function showPanel(open) {
  if (element("panel").hidden !== open) return;
  element("panel").hidden = !open;
  element("fold").setAttribute("aria-pressed", String(open));
  resize();
}

function addPanelSwitches() {
  element("fold").onclick = () => showPanel(Boolean(element("panel").hidden));
  for (const button of document.querySelectorAll(".caution")) {
    button.addEventListener("click", () => {
      showPanel(true);
      for (const section of element("cautions").children) section.setAttribute("open", "");
      element("cautions").focus();
    });
  }
  element("zoom-to").onclick = frameSelected;
  element("copy").onclick = copySelected;
  element("close").onclick = () => select(null);
}
