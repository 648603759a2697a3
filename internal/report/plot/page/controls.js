// @ts-check
// The pointer, the keys and links; and the start of the page.

const MOST_IN_TIP = 4; // of terminals, and again of problems and of wires
const CLICK_SLACK = 4; // pixels that the pointer may move during a click
const DOUBLE_CLICK_TIME = 250; // milliseconds that a click waits, since two mean zoom

/** Returns the terminals with an end at a place: those that are picked first, and then the nearest. @type {(x: number, y: number) => number[]} */
function terminalsAt(x, y) {
  const reach = Math.max(...halfSize(), 8) / view.zoom + 1e-9;
  /** @param {number} i */
  const distance = (i) => {
    const dx = terminals[4 * i] - x, dy = terminals[4 * i + 1] - y;
    const before = Math.max(Math.abs(dx), Math.abs(dy));
    return Math.min(before, Math.max(Math.abs(dx + terminals[4 * i + 2]), Math.abs(dy + terminals[4 * i + 3])));
  };
  const near = those(shown.parts.terminals ? terminalCount : 0, (i) => distance(i) <= reach && showsDie(dieOf(i)));
  const picked = new Set(near.length > 1 ? pickedNow()?.terminals : []);
  /** @param {number} i */
  const rank = (i) => Number(picked.has(i)) + Number(i === shown.selected?.terminal);
  return near.sort((a, b) => rank(b) - rank(a) || distance(a) - distance(b));
}

/** Returns the pixel of the map that an event is at, and its place. @param {MouseEvent} event */
function locate(event) {
  const box = canvas.getBoundingClientRect(), left = event.clientX - box.left, top = event.clientY - box.top;
  return { left, top, x: view.x + left / view.zoom, y: view.y + (view.height - top) / view.zoom };
}

/** Reports whether a place is within the box around a die. @type {(die: number, x: number, y: number) => boolean} */
function isOverDie(die, x, y) {
  const corners = data.Dies[die].Outline ?? [];
  return [x, y].every((value, axis) => {
    const ends = corners.filter((_, k) => k % 2 === axis);
    return ends.some((end) => end <= value) && ends.some((end) => end >= value);
  });
}

/** Words a place on each die that is there, or on the first in view if none is. @type {(x: number, y: number) => string} */
function pointerText(x, y) {
  const inSight = those(data.Dies.length, showsDie), under = inSight.filter((die) => isOverDie(die, x, y));
  const dies = under.length ? under : inSight.slice(0, 1);
  const places = dies.map((die) => joined([placeText(die, BigInt(Math.round(x)), BigInt(Math.round(y))), data.Unit], " "));
  return places.map((place, k) => joined([dieNumberText(dies[k]), place], ": ")).join("\n");
}

/** @type {<Item>(items: Item[], describe: (item: Item) => string) => string} */
function tipLines(items, describe) {
  const more = items.length > MOST_IN_TIP ? `and ${countText(items.length - MOST_IN_TIP)} more` : "";
  return joined([...items.slice(0, MOST_IN_TIP).map(describe), more], "\n");
}

/** @param {MouseEvent} event */
function hover(event) {
  const { left, top, x, y } = locate(event), tip = element("tip");
  element("place").textContent = pointerText(x, y);
  tip.textContent = joined([
    tipLines(terminalsAt(x, y), describeTerminal),
    tipLines(problemsAt(x, y), describeProblem),
    tipLines([...new Set(wiresAt(x, y).map(describeWire))], (text) => text),
    tipLines(demandAt(x, y), describeDemand),
  ], "\n\n");
  tip.hidden = !tip.textContent;
  tip.style.left = `${Math.max(0, Math.min(left + 14, view.width - tip.offsetWidth))}px`;
  tip.style.top = `${Math.max(0, top + 16 + tip.offsetHeight < view.height ? top + 16 : top - 10 - tip.offsetHeight)}px`;
}

/** Selects the problem, terminal or net under the pointer, or nothing. @param {MouseEvent} event */
function selectAt(event) {
  const { x, y } = locate(event);
  const problem = problemsAt(x, y).find(hasMark), terminal = terminalsAt(x, y).at(0), wire = wiresAt(x, y).find(({ net }) => net >= 0);
  // A mark often lies on a terminal, which a second click then takes.
  const prefersTerminal = terminal !== undefined && problem !== undefined && (shown.selected?.problem === problem || typeOf(problem) === "remark");
  if (problem !== undefined && !prefersTerminal) select({ problem });
  else if (terminal !== undefined) select({ terminal });
  else select(wire ? { net: wire.net } : null);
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
    if (pressed?.button === 0 && travel < CLICK_SLACK) click = setTimeout(selectAt, DOUBLE_CLICK_TIME, pressed);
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

/** Selects nothing or, if nothing is selected, ends the search. */
function clear() {
  if (!shown.selected) searchBox.value = "";
  find();
}

function focusSearch() {
  showPanel(true);
  searchBox.select();
  searchBox.focus();
}

function listenToKeys() {
  /** @typedef {Record<string, () => void>} Keys */
  /** @type {Keys} */
  const anywhere = {
    "+": () => zoomBy(1.5), "=": () => zoomBy(1.5), "-": () => zoomBy(1 / 1.5), 0: frameAll,
    n: () => stepProblem(1), p: () => stepProblem(-1), "/": focusSearch, Escape: clear,
  };
  /** @type {Keys} */
  const onMap = { ...anywhere, ArrowLeft: () => panBy(80, 0), ArrowRight: () => panBy(-80, 0), ArrowUp: () => panBy(0, 80), ArrowDown: () => panBy(0, -80) };
  /** @type {Keys} */
  const inSearch = { Enter: findAndFrame, ArrowDown: () => matchList.enter(), Escape: clear };
  element("in").onclick = anywhere["+"];
  element("out").onclick = anywhere["-"];
  element("fit").onclick = frameAll;
  window.onkeydown = (event) => {
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey || event.target instanceof HTMLSelectElement) return;
    let keys = element("panel").contains(/** @type {Node} */ (event.target)) ? anywhere : onMap;
    if (event.target === searchBox) keys = inSearch;
    if (!keys[event.key]) return;
    event.preventDefault();
    keys[event.key]();
  };
}

function listenToSearch() {
  let timer = 0;
  searchBox.oninput = () => {
    clearTimeout(timer);
    if (terminalCount + allNetNames().length > 50_000) timer = setTimeout(find, 200); // wait for the typing to pause
    else find();
  };
  searchBox.addEventListener("keydown", ({ key }) => key === "Enter" && clearTimeout(timer));
  searchBox.hidden = !data.Unit && !data.Names && !drawnNetCount; // bare points have nothing to be found by
}

/** Follows a link such as #find=clk, #problem=3 or #remark=1. */
function followLink() {
  const wanted = new URLSearchParams(location.hash.slice(1));
  searchBox.value = wanted.get("find") ?? "";
  findAndFrame();
  for (const { name, list } of problemSections) {
    const problem = list.order[Number(wanted.get(name)) - 1];
    if (problem !== undefined) selectAndFrame({ problem });
  }
}

listenToPointer();
listenToKeys();
listenToSearch();
addWorstNets();
addPartSwitches();
addLayerSwitches();
addDieSwitches();
addPanelSwitches();
addThemeSwitch();
window.onresize = resize;
window.onhashchange = followLink;
resize();
followLink();
render();
