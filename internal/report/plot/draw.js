// @ts-check
// Draws the map. Each frame scans the flat arrays of data.js, which is quick
// enough for millions; what is too crowded for paths is painted as pixels.

const CROWD = 8000;
const LEAST_SITE_GAP = 7;

const canvas = /** @type {HTMLCanvasElement} */ (element("map"));
const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

/** The place at the bottom left, the pixels in a unit, and the size in pixels. */
const view = { x: 0, y: 0, zoom: 1, width: 0, height: 0 };

/** @param {number} x */
const pixelX = (x) => (x - view.x) * view.zoom;
/** @param {number} y */
const pixelY = (y) => view.height - (y - view.y) * view.zoom;
/** @type {(value: number, least: number, most: number) => number} */
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** A layer of pixels, filled box by box and then laid over the map. */
class Raster {
  constructor() {
    this.image = new ImageData(Math.max(1, view.width), Math.max(1, view.height));
    this.pixels = new Uint32Array(this.image.data.buffer);
  }

  /** @param {string} colour such as #rrggbbaa */
  static ink(colour) {
    const bytes = Uint8Array.from([1, 3, 5, 7], (at) => parseInt(colour.slice(at, at + 2), 16));
    return new Uint32Array(bytes.buffer)[0];
  }

  /** @type {(left: number, top: number, width: number, height: number, ink: number) => void} */
  box(left, top, width, height, ink) {
    const right = Math.min(view.width, Math.floor(left) + Math.ceil(width));
    const bottom = Math.min(view.height, Math.floor(top) + Math.ceil(height));
    const first = Math.max(0, Math.floor(left));
    for (let y = Math.max(0, Math.floor(top)); y < bottom; y++) {
      for (let x = first; x < right; x++) this.pixels[y * view.width + x] = ink;
    }
  }

  show() {
    const layer = Object.assign(document.createElement("canvas"), { width: this.image.width, height: this.image.height });
    layer.getContext("2d")?.putImageData(this.image, 0, 0);
    pen.drawImage(layer, 0, 0);
  }
}

/**
 * Returns the rows, of x, y, dx and dy or of x and y alone, that reach into view.
 * @param {Float64Array} rows
 * @param {2 | 4} stride
 * @param {number} rim in pixels
 */
function inView(rows, stride, rim) {
  const left = view.x - rim / view.zoom, right = view.x + (view.width + rim) / view.zoom;
  const bottom = view.y - rim / view.zoom, top = view.y + (view.height + rim) / view.zoom;
  const found = new Uint32Array(rows.length / stride);
  let count = 0;
  for (let i = 0, at = 0; at < rows.length; i++, at += stride) {
    const x = rows[at], y = rows[at + 1];
    const x2 = stride === 4 ? x + rows[at + 2] : x, y2 = stride === 4 ? y + rows[at + 3] : y;
    if ((x >= left || x2 >= left) && (x <= right || x2 <= right) && (y >= bottom || y2 >= bottom) && (y <= top || y2 <= top)) found[count++] = i;
  }
  return found.subarray(0, count);
}

/** @param {number[]} corners */
function trace(corners) {
  pen.beginPath();
  for (let i = 0; i < corners.length; i += 2) pen.lineTo(clamp(pixelX(corners[i]), -1e5, 1e5), clamp(pixelY(corners[i + 1]), -1e5, 1e5));
  pen.closePath();
}

/** @type {(x: number, y: number, radius: number) => void} */
function ring(x, y, radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.stroke();
}

/** @type {(fill: string, stroke: string, width: number) => void} */
function use(fill, stroke, width) {
  Object.assign(pen, { fillStyle: fill, strokeStyle: stroke, lineWidth: width });
}

function drawSites() {
  const side = clamp((data.Gap * view.zoom) / 8, 1, 4);
  const raster = new Raster(), ink = Raster.ink(data.Colours.site);
  /** @type {(x: number, y: number) => void} */
  const dot = (x, y) => raster.box(x - side / 2 + 0.5, y - side / 2 + 0.5, side, side, ink);
  for (const i of inView(sites, 2, side)) dot(pixelX(sites[2 * i]), pixelY(sites[2 * i + 1]));
  if (data.Lattice && data.Gap * view.zoom >= LEAST_SITE_GAP) {
    const { Origin: [x0, y0], Pitch: [px, py], Stagger } = data.Lattice;
    const firstRow = Math.floor((view.y - y0) / py);
    for (let j = 0; j <= view.height / view.zoom / py + 1; j++) {
      const start = x0 + (Stagger && (firstRow + j) % 2 ? px / 2 : 0);
      const y = pixelY(y0 + (firstRow + j) * py);
      for (let x = pixelX(start) % (px * view.zoom); x <= view.width; x += px * view.zoom) dot(x, y);
    }
  }
  pen.save();
  for (const outline of data.Lattice ? [data.Die, data.Region] : []) {
    if (outline) trace(outline), pen.clip();
  }
  raster.show();
  pen.restore();
}

function drawObstacles() {
  use(data.Colours.blocked, data.Colours.blockedEdge, 0.6);
  for (const corners of data.Polygons ?? []) trace(corners), pen.fill(), pen.stroke();
  const shown = inView(boxes, 4, 8);
  const raster = shown.length > CROWD ? new Raster() : null, ink = Raster.ink(data.Colours.blocked);
  for (const i of shown) {
    const x = boxes[4 * i], y = boxes[4 * i + 1], dx = boxes[4 * i + 2], dy = boxes[4 * i + 3];
    const rim = dx && dy ? 0 : clamp((data.Gap * view.zoom) / 4, 0.5, 8); // forbidden sites need some size to be seen
    const left = Math.max(pixelX(x) - rim, -2), top = Math.max(pixelY(y + dy) - rim, -2);
    const width = Math.min(pixelX(x + dx) + rim, view.width + 2) - left, height = Math.min(pixelY(y) + rim, view.height + 2) - top;
    if (raster) raster.box(left, top, width, height, ink);
    else pen.fillRect(left, top, width, height), pen.strokeRect(left, top, width, height);
  }
  raster?.show();
}

/** Returns half the width and height of a terminal's mark. */
function halfSize() {
  return data.Pad.map((side) => Math.max((side * view.zoom) / 2, clamp((data.Gap * view.zoom) / 6, 1.5, 6)));
}

/** @param {Uint32Array | number[]} shown in order of class */
function drawTerminals(shown) {
  if (shown.length > CROWD) return drawCrowd(shown);
  const [halfX, halfY] = halfSize(), radius = Math.min(halfX, halfY);
  let current = -1;
  for (const i of shown) {
    if (classOf[i] !== current) {
      const { Colour } = data.Classes[(current = classOf[i])];
      use(Colour, Colour, clamp(radius / 2.5, 0.7, 2));
    }
    const x = pixelX(terminals[4 * i]), y = pixelY(terminals[4 * i + 1]);
    const toX = x + terminals[4 * i + 2] * view.zoom, toY = y - terminals[4 * i + 3] * view.zoom;
    pen.fillRect(toX - halfX, toY - halfY, 2 * halfX, 2 * halfY);
    if (current < FIRST_MARKED) continue;
    if (data.Check) ring(x, y, Math.hypot(halfX, halfY) + 2.5);
    else pen.beginPath(), pen.moveTo(x, y), pen.lineTo(toX, toY), pen.stroke();
  }
  use(data.Colours.before, data.Colours.before, 0.8);
  for (const i of data.Check ? [] : shown) {
    if (classOf[i] >= FIRST_MARKED) ring(pixelX(terminals[4 * i]), pixelY(terminals[4 * i + 1]), clamp(radius / 2, 0.6, 4));
  }
}

/** @param {Uint32Array | number[]} shown in order of class, so that the worst ends on top */
function drawCrowd(shown) {
  const raster = new Raster(), inks = data.Classes.map(({ Colour }) => Raster.ink(Colour));
  const side = clamp(Math.round(data.Gap * view.zoom * 0.7), shown.length > 300_000 ? 1 : 2, 8);
  for (let k = 0; k < shown.length; k++) {
    const i = shown[k], size = data.Check && classOf[i] >= FIRST_MARKED ? side + 2 : side;
    const x = pixelX(terminals[4 * i] + terminals[4 * i + 2]), y = pixelY(terminals[4 * i + 1] + terminals[4 * i + 3]);
    raster.box(x - size / 2, y - size / 2, size, size, inks[classOf[i]]);
  }
  raster.show();
}

/** @param {?number[]} matches the terminals that stand out, if there is a search */
function drawMap(matches) {
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.imageSmoothingEnabled = false;
  pen.clearRect(0, 0, view.width, view.height);
  use(data.Colours.die, data.Colours.edge, 1.2);
  if (data.Die) trace(data.Die), pen.fill(), pen.stroke();
  if (data.Region) pen.setLineDash([6, 4]), trace(data.Region), pen.stroke(), pen.setLineDash([]);
  drawSites();
  drawObstacles();
  const reach = Math.hypot(...halfSize());
  pen.globalAlpha = matches ? 0.2 : 1;
  drawTerminals(inView(terminals, 4, reach + 4));
  pen.globalAlpha = 1;
  if (!matches) return;
  drawTerminals(matches);
  use(data.Colours.ink, data.Colours.ink, 1.5);
  for (const i of matches.length <= 500 ? matches : []) {
    ring(pixelX(terminals[4 * i] + terminals[4 * i + 2]), pixelY(terminals[4 * i + 1] + terminals[4 * i + 3]), reach + 7);
  }
}
