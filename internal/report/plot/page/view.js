// @ts-check
// What the map shows: the part of the plane, and the user's choices.

const canvas = /** @type {HTMLCanvasElement} */ (element("map"));
const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

/** The place at the bottom left, the pixels in a unit, and the size in pixels. */
const view = { x: 0, y: 0, zoom: 1, width: 0, height: 0 };

/**
 * @typedef {{terminals: number[], nets: Set<number>, layer?: string}} Picked what stands out from the rest
 * @typedef {{terminal?: number, problem?: number, net?: number}} Selected one of the three
 */

const shown = {
  /** One die, or -1 for all. */
  die: -1,
  parts: {
    terminals: true, sites: true, obstacles: true, problems: true, remarks: true, dummies: true, demand: data.DemandOnly,
    Added: true, Removed: true, Grown: true, Kept: true,
  },
  /** @type {Set<Layer>} */
  hiddenLayers: new Set(),
  byLayer: true,
  dark: false,
  /** What the search found. @type {?Picked} */
  found: null,
  /** @type {?(Selected & {picked: Picked})} */
  selected: null,
};

/** What is selected stands out, unless it has nothing on the map; else what is found. */
function pickedNow() {
  const picked = shown.selected?.picked;
  return picked?.terminals.length || picked?.nets.size ? picked : shown.found;
}

/** @param {Tint} tint */
const themed = (tint) => tint[Number(shown.dark)];
/** @param {string} name */
const colour = (name) => themed(data.Colours[name]);

/** @param {number} die */
const showsDie = (die) => shown.die < 0 || shown.die === die;

/** @param {number} x */
const pixelX = (x) => (x - view.x) * view.zoom;
/** @param {number} y */
const pixelY = (y) => view.height - (y - view.y) * view.zoom;
/** @type {(value: number, least: number, most: number) => number} */
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/**
 * Returns the rows, of x, y, dx and dy or of x and y alone, that reach into view.
 * @param {Float64Array} rows
 * @param {2 | 4 | 5} stride
 * @param {number} rim in pixels
 */
function inView(rows, stride, rim) {
  const left = view.x - rim / view.zoom, right = view.x + (view.width + rim) / view.zoom;
  const bottom = view.y - rim / view.zoom, top = view.y + (view.height + rim) / view.zoom;
  const found = new Uint32Array(rows.length / stride);
  let count = 0;
  for (let i = 0, at = 0; at < rows.length; i++, at += stride) {
    const x = rows[at], y = rows[at + 1];
    const x2 = stride > 2 ? x + rows[at + 2] : x, y2 = stride > 2 ? y + rows[at + 3] : y;
    if ((x >= left || x2 >= left) && (x <= right || x2 <= right) && (y >= bottom || y2 >= bottom) && (y <= top || y2 <= top)) found[count++] = i;
  }
  return found.subarray(0, count);
}

/**
 * Reports whether a row of x, y, width and height, with a rim, holds a place.
 * @type {(rows: ArrayLike<number>, at: number, x: number, y: number, rim: number) => boolean}
 */
const holds = (rows, at, x, y, rim) =>
  x >= rows[at] - rim && x <= rows[at] + rows[at + 2] + rim && y >= rows[at + 1] - rim && y <= rows[at + 1] + rows[at + 3] + rim;

/** The box around some rows of x, y, dx and dy. */
class Extent {
  x0 = Infinity;
  y0 = Infinity;
  x1 = -Infinity;
  y1 = -Infinity;

  /** @type {(rows: ArrayLike<number>, at: number) => Extent} */
  add(rows, at) {
    const x = rows[at], y = rows[at + 1], x2 = x + rows[at + 2], y2 = y + rows[at + 3];
    this.x0 = Math.min(this.x0, x, x2);
    this.y0 = Math.min(this.y0, y, y2);
    this.x1 = Math.max(this.x1, x, x2);
    this.y1 = Math.max(this.y1, y, y2);
    return this;
  }

  isEmpty() {
    return this.x0 > this.x1;
  }
}

let frameAsked = 0;

function render() {
  cancelAnimationFrame(frameAsked);
  frameAsked = 0;
  drawMap();
  const least = 70 / view.zoom / scale, power = 10 ** Math.floor(Math.log10(least));
  const units = power * ([1, 2, 5].find((step) => step * power >= least) ?? 10) * scale;
  element("bar").style.width = `${units * view.zoom}px`;
  element("length").textContent = lengthText(units);
}

function redraw() {
  element("tip").hidden = true;
  frameAsked ||= requestAnimationFrame(render);
}

/** Fills the view with an extent and a rim around it. @type {(extent: Extent, rim: number) => void} */
function frame({ x0, y0, x1, y1 }, rim) {
  if (x0 > x1) return;
  view.zoom = 0.92 * Math.min(Math.max(view.width, 1) / (x1 - x0 + 2 * rim), Math.max(view.height, 1) / (y1 - y0 + 2 * rim));
  view.x = (x0 + x1 - view.width / view.zoom) / 2;
  view.y = (y0 + y1 - view.height / view.zoom) / 2;
  redraw();
}

const frameAll = () => frame(new Extent().add([0, 0, ...data.Size], 0), data.Gap / 2);

/** Zooms by a factor about a pixel. @type {(factor: number, x?: number, y?: number) => void} */
function zoomBy(factor, x = view.width / 2, y = view.height / 2) {
  const finest = data.WireWidth || data.Gap;
  const zoom = clamp(view.zoom * factor, 50 / (Math.max(...data.Size) + data.Gap), 2000 / finest);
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

function resize() {
  const { clientWidth: width, clientHeight: height } = canvas;
  const wasHidden = !view.width || !view.height;
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  panBy((width - view.width) / 2, (view.height - height) / 2);
  Object.assign(view, { width, height });
  if (wasHidden) frameAll();
}
