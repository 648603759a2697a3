// @ts-check
// Draws the map. Each frame scans the flat arrays of data.js, which is quick
// enough for millions; what is too crowded for paths is painted as pixels.

const CROWD = 8000;
const LEAST_SITE_GAP = 7;
const CLOSE_UP = 6; // pixels across a wire
const FADED = 0.2; // the opacity of what is not picked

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

/** @type {(x: number, y: number, radius: number) => void} */
function diamond(x, y, radius) {
  pen.beginPath();
  for (const [dx, dy] of [[-1, 0], [0, -1], [1, 0], [0, 1]]) pen.lineTo(x + dx * radius, y + dy * radius);
  pen.closePath();
  pen.stroke();
}

/**
 * Returns the left, top, width and height in pixels of a row of x, y, dx and dy, cut to the view.
 * @type {(rows: ArrayLike<number>, at: number, rim: number) => [number, number, number, number]}
 */
function pixelBox(rows, at, rim) {
  const left = Math.max(pixelX(rows[at]) - rim, -9), top = Math.max(pixelY(rows[at + 1] + rows[at + 3]) - rim, -9);
  const right = Math.min(pixelX(rows[at] + rows[at + 2]) + rim, view.width + 9), bottom = Math.min(pixelY(rows[at + 1]) + rim, view.height + 9);
  return [left, top, right - left, bottom - top];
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
  for (const outline of data.Lattice ? [data.Dies[0].Outline, data.Region] : []) {
    if (outline) trace(outline), pen.clip();
  }
  raster.show();
  pen.restore();
}

/** @param {number} die */
function drawObstacles(die) {
  const fill = die ? data.Colours.mateBlocked : data.Colours.blocked, boxes = obstacles[die];
  use(fill, die ? data.Colours.mateEdge : data.Colours.blockedEdge, 0.6);
  for (const corners of data.Dies[die].Polygons ?? []) trace(corners), pen.fill(), pen.stroke();
  const seen = inView(boxes, 4, 8);
  const raster = seen.length > CROWD ? new Raster() : null, ink = Raster.ink(fill);
  for (const i of seen) {
    const isSite = !boxes[4 * i + 2] || !boxes[4 * i + 3]; // a forbidden one, which needs some size to be seen
    const box = pixelBox(boxes, 4 * i, isSite ? clamp((data.Gap * view.zoom) / 4, 0.5, 8) : 0);
    if (raster) raster.box(...box, ink);
    else pen.fillRect(...box), pen.strokeRect(...box);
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
  const overWiring = data.WireWidth * view.zoom > CLOSE_UP; // which filled pads would hide, and coloured ones blend with
  let current = -1;
  for (const i of shown) {
    if (classOf[i] !== current) {
      const { Colour } = data.Classes[(current = classOf[i])];
      use(Colour, overWiring && !data.Check ? data.Colours.ink : Colour, clamp(radius / 2.5, 0.7, 1.5));
    }
    const x = pixelX(terminals[4 * i]), y = pixelY(terminals[4 * i + 1]);
    const toX = x + terminals[4 * i + 2] * view.zoom, toY = y - terminals[4 * i + 3] * view.zoom;
    if (dieOf(i)) diamond(toX, toY, halfX + halfY + 2);
    else if (overWiring) pen.strokeRect(toX - halfX, toY - halfY, 2 * halfX, 2 * halfY);
    else pen.fillRect(toX - halfX, toY - halfY, 2 * halfX, 2 * halfY);
    if (current < FIRST_MARKED) continue;
    if (data.Check) ring(x, y, Math.hypot(halfX, halfY) + 2.5);
    else pen.beginPath(), pen.moveTo(x, y), pen.lineTo(toX, toY), pen.stroke();
  }
  use(data.Colours.before, data.Colours.before, 0.8);
  for (const i of data.Check ? [] : shown) {
    if (classOf[i] >= FIRST_MARKED) (dieOf(i) ? diamond : ring)(pixelX(terminals[4 * i]), pixelY(terminals[4 * i + 1]), clamp(radius / 2, 0.8, 4));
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

function drawAllTerminals() {
  const reach = Math.hypot(...halfSize()), picked = shown.picked?.terminals.filter((i) => showsDie(dieOf(i)));
  const seen = inView(terminals, 4, reach + 4);
  pen.globalAlpha = picked ? FADED : 1;
  drawTerminals(shown.die < 0 ? seen : seen.filter((i) => showsDie(dieOf(i))));
  pen.globalAlpha = 1;
  if (!picked) return;
  drawTerminals(picked);
  use(data.Colours.ink, data.Colours.ink, 1.5);
  const mostRinged = 500;
  for (const i of picked.length <= mostRinged && shown.problem < 0 ? picked : []) {
    ring(pixelX(terminals[4 * i] + terminals[4 * i + 2]), pixelY(terminals[4 * i + 1] + terminals[4 * i + 3]), reach + 7);
  }
}

function drawOutlines() {
  data.Dies.forEach(({ Outline }, die) => {
    if (!Outline || !showsDie(die)) return;
    use(data.Colours.die, die ? data.Colours.mateEdge : data.Colours.edge, 1.2);
    pen.setLineDash(die ? [6, 4] : []);
    trace(Outline);
    if (die === Math.max(shown.die, 0)) pen.fill();
    pen.stroke();
  });
  use(data.Colours.die, data.Colours.edge, 1);
  pen.setLineDash([6, 4]);
  if (data.Region) trace(data.Region), pen.stroke();
  pen.setLineDash([]);
}

function drawMap() {
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.imageSmoothingEnabled = false;
  pen.clearRect(0, 0, view.width, view.height);
  drawOutlines();
  if (shown.parts.sites) drawSites();
  data.Dies.forEach((_, die) => shown.parts.obstacles && showsDie(die) && drawObstacles(die));
  drawWiring();
  if (shown.parts.terminals) drawAllTerminals();
  if (shown.parts.problems) drawProblems();
}
