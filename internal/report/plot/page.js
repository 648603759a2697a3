// @ts-check
// Pan, zoom, hover and search. Names reach the page only as textContent.

const MOST_LISTED = 100;
const searchBox = /** @type {HTMLInputElement} */ (element("search"));

/** @type {?number[]} */
let matches = null;
let frameAsked = false;

function render() {
  frameAsked = false;
  drawMap(matches);
  const least = 70 / view.zoom / scale, power = 10 ** Math.floor(Math.log10(least));
  const units = power * ([1, 2, 5].find((step) => step * power >= least) ?? 10) * scale;
  element("bar").style.width = `${units * view.zoom}px`;
  element("length").textContent = lengthText(units);
}

function redraw() {
  element("tip").hidden = true;
  if (!frameAsked) requestAnimationFrame(render);
  frameAsked = true;
}

/** @type {(x0: number, y0: number, x1: number, y1: number, rim: number) => void} */
function frame(x0, y0, x1, y1, rim) {
  view.zoom = 0.92 * Math.min(Math.max(view.width, 1) / (x1 - x0 + 2 * rim), Math.max(view.height, 1) / (y1 - y0 + 2 * rim));
  view.x = (x0 + x1 - view.width / view.zoom) / 2;
  view.y = (y0 + y1 - view.height / view.zoom) / 2;
  redraw();
}

const frameAll = () => frame(0, 0, data.Size[0], data.Size[1], data.Gap / 2);

/** @param {number[]} some terminals, at least one */
function frameTerminals(some) {
  let [x0, y0, x1, y1] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const i of some) {
    const x = terminals[4 * i], y = terminals[4 * i + 1], toX = x + terminals[4 * i + 2], toY = y + terminals[4 * i + 3];
    [x0, y0, x1, y1] = [Math.min(x0, x, toX), Math.min(y0, y, toY), Math.max(x1, x, toX), Math.max(y1, y, toY)];
  }
  frame(x0, y0, x1, y1, 5 * data.Gap);
}

/** Zooms by a factor about a pixel. @type {(factor: number, x?: number, y?: number) => void} */
function zoomBy(factor, x = view.width / 2, y = view.height / 2) {
  const zoom = clamp(view.zoom * factor, 50 / (Math.max(...data.Size) + data.Gap), 2000 / data.Gap);
  view.x += x / view.zoom - x / zoom;
  view.y += (view.height - y) / view.zoom - (view.height - y) / zoom;
  view.zoom = zoom;
  redraw();
}

/** @type {(dx: number, dy: number) => void} */
function panBy(dx, dy) {
  view.x -= dx / view.zoom;
  view.y += dy / view.zoom;
  redraw();
}

/** Returns the terminal with an end nearest to a place, or -1. @type {(x: number, y: number) => number} */
function terminalAt(x, y) {
  let nearest = -1, least = (Math.max(...halfSize(), 8) / view.zoom) + 1e-9;
  for (let at = 0; at < terminals.length; at += 4) {
    const dx = terminals[at] - x, dy = terminals[at + 1] - y;
    const before = Math.max(Math.abs(dx), Math.abs(dy));
    const after = Math.max(Math.abs(dx + terminals[at + 2]), Math.abs(dy + terminals[at + 3]));
    if (before <= least || after <= least) (nearest = at / 4), (least = Math.min(before, after));
  }
  return nearest;
}

/** @type {(left: number, top: number) => void} */
function hover(left, top) {
  const x = view.x + left / view.zoom, y = view.y + (view.height - top) / view.zoom;
  element("place").textContent = `${placeText(BigInt(Math.round(x)), BigInt(Math.round(y)))} ${data.Unit}`;
  const tip = element("tip"), i = terminalAt(x, y);
  tip.hidden = i < 0;
  if (i < 0) return;
  tip.textContent = describe(i);
  tip.style.left = `${Math.max(0, Math.min(left + 14, view.width - tip.offsetWidth))}px`;
  tip.style.top = `${top + 16 + tip.offsetHeight < view.height ? top + 16 : top - 10 - tip.offsetHeight}px`;
}

function find() {
  const query = searchBox.value.trim();
  matches = query ? search(query) : null;
  const count = matches?.length.toLocaleString("en");
  element("found").textContent = !matches ? "" : matches.length ? `${count} found; Enter zooms in` : "No net or terminal matches";
  const worstFirst = (matches ?? []).slice(-MOST_LISTED).reverse();
  element("matches").replaceChildren(...worstFirst.map((i) => {
    const button = document.createElement("button");
    button.textContent = identity(i).join(", ");
    button.onclick = () => frameTerminals([i]);
    return button;
  }));
  redraw();
}

function findAndFrame() {
  find();
  if (matches?.length) frameTerminals(matches);
}

function resize() {
  const { clientWidth: width, clientHeight: height } = canvas;
  const wasHidden = !view.width || !view.height;
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  panBy((width - view.width) / 2, (view.height - height) / 2);
  Object.assign(view, { width, height });
  if (wasHidden) frameAll();
}

function listenToPointer() {
  /** @type {?{x: number, y: number}} */
  let held = null;
  canvas.onpointerdown = (event) => {
    held = { x: event.clientX, y: event.clientY };
    hover(held.x, held.y);
  };
  window.onpointerup = window.onpointercancel = () => (held = null);
  window.onpointermove = (event) => {
    if (held) {
      panBy(event.clientX - held.x, event.clientY - held.y);
      held = { x: event.clientX, y: event.clientY };
    } else if (event.target === canvas) hover(event.clientX, event.clientY);
    else element("tip").hidden = true;
  };
  canvas.ondblclick = (event) => zoomBy(2, event.clientX, event.clientY);
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoomBy(Math.exp(-clamp(event.deltaY * (event.deltaMode ? 30 : 1), -300, 300) / 400), event.clientX, event.clientY);
  }, { passive: false });
}

function listenToControls() {
  /** @type {Record<string, () => void>} */
  const keys = {
    "+": () => zoomBy(1.5), "=": () => zoomBy(1.5), "-": () => zoomBy(1 / 1.5), 0: frameAll,
    ArrowLeft: () => panBy(80, 0), ArrowRight: () => panBy(-80, 0), ArrowUp: () => panBy(0, 80), ArrowDown: () => panBy(0, -80),
  };
  element("in").onclick = keys["+"];
  element("out").onclick = keys["-"];
  element("fit").onclick = frameAll;
  window.onkeydown = (event) => {
    if (event.target === searchBox) event.key === "Enter" && findAndFrame();
    else if (!event.ctrlKey && !event.metaKey && !event.altKey) keys[event.key]?.();
  };
  let timer = 0;
  searchBox.oninput = () => {
    clearTimeout(timer);
    if (terminalCount > 50_000) timer = setTimeout(find, 200); // wait for the typing to pause
    else find();
  };
  searchBox.hidden = !data.Names && !data.Nets;
}

listenToPointer();
listenToControls();
window.onresize = resize;
resize();
searchBox.value = new URLSearchParams(location.hash.slice(1)).get("find") ?? "";
findAndFrame();
render();
