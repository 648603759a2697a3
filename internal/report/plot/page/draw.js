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

  /** @param {string} css such as #rrggbbaa */
  static ink(css) {
    const bytes = Uint8Array.from([1, 3, 5, 7], (at) => parseInt(css.slice(at, at + 2), 16));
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

  /** @param {(?number[])[]} outlines it is shown within each of these in turn; null is everywhere */
  show(outlines = [null]) {
    const layer = make("canvas", { width: this.image.width, height: this.image.height });
    layer.getContext("2d")?.putImageData(this.image, 0, 0);
    for (const outline of outlines) {
      pen.save();
      clipTo(outline);
      pen.drawImage(layer, 0, 0);
      pen.restore();
    }
  }
}

/** @param {number[][]} corners */
function tracePixels(corners) {
  pen.beginPath();
  for (const [x, y] of corners) pen.lineTo(x, y);
  pen.closePath();
}

/** @param {number[]} corners x and y of each */
function trace(corners) {
  pen.beginPath();
  for (let i = 0; i < corners.length; i += 2) pen.lineTo(clamp(pixelX(corners[i]), -1e5, 1e5), clamp(pixelY(corners[i + 1]), -1e5, 1e5));
  pen.closePath();
}

/** @param {?number[]} corners null for no limit */
function clipTo(corners) {
  if (!corners) return;
  trace(corners);
  pen.clip();
}

/** @param {number[]} corners */
function drawPolygon(corners) {
  trace(corners);
  pen.fill();
  pen.stroke();
}

/** @param {[number, number, number, number]} box in pixels */
function drawBox(box) {
  pen.fillRect(...box);
  pen.strokeRect(...box);
}

/** @type {(x: number, y: number, radius: number) => void} */
function ring(x, y, radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.stroke();
}

/** @type {(x: number, y: number, toX: number, toY: number) => void} */
function line(x, y, toX, toY) {
  pen.beginPath();
  pen.moveTo(x, y);
  pen.lineTo(toX, toY);
  pen.stroke();
}

/** @type {(fill: string, stroke: string, width: number) => void} */
function use(fill, stroke, width) {
  Object.assign(pen, { fillStyle: fill, strokeStyle: stroke, lineWidth: width });
}

/** @type {(x: number, y: number, radius: number) => void} */
function diamond(x, y, radius) {
  tracePixels([[x - radius, y], [x, y - radius], [x + radius, y], [x, y + radius]]);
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
  const showsLattice = data.Lattice && data.Gap * view.zoom >= LEAST_SITE_GAP;
  if (!showsLattice && !sites.length) return;
  const side = clamp((data.Gap * view.zoom) / 8, 1, 4);
  const raster = new Raster(), ink = Raster.ink(colour("site"));
  /** @type {(x: number, y: number) => void} */
  const dot = (x, y) => raster.box(x - side / 2 + 0.5, y - side / 2 + 0.5, side, side, ink);
  for (const i of inView(sites, 2, side)) dot(pixelX(sites[2 * i]), pixelY(sites[2 * i + 1]));
  if (data.Lattice) {
    const { Origin: [x0, y0], Pitch: [px, py], Stagger } = data.Lattice;
    const firstRow = Math.floor((view.y - y0) / py);
    for (let j = 0; j <= view.height / view.zoom / py + 1; j++) {
      const start = x0 + (Stagger && (firstRow + j) % 2 ? px / 2 : 0);
      const y = pixelY(y0 + (firstRow + j) * py);
      for (let x = pixelX(start) % (px * view.zoom); x <= view.width; x += px * view.zoom) dot(x, y);
    }
  }
  pen.save();
  clipTo(data.Lattice && data.Region);
  raster.show(data.Lattice ? data.Dies.filter((_, die) => showsDie(die)).map(({ Outline }) => Outline) : [null]);
  pen.restore();
}

/** @param {number} die */
function drawObstacles(die) {
  const { Blocked, BlockedEdge, Polygons } = data.Dies[die], fill = themed(Blocked), boxes = obstacles[die];
  use(fill, themed(BlockedEdge), 0.6);
  Polygons?.forEach(drawPolygon);
  const seen = inView(boxes, 4, 8);
  const raster = seen.length > CROWD ? new Raster() : null, ink = Raster.ink(fill);
  for (const i of seen) {
    const isSite = !boxes[4 * i + 2] || !boxes[4 * i + 3]; // a forbidden one, which needs some size to be seen
    const box = pixelBox(boxes, 4 * i, isSite ? clamp((data.Gap * view.zoom) / 4, 0.5, 8) : 0);
    if (raster) raster.box(...box, ink);
    else drawBox(box);
  }
  raster?.show();
}

/** @param {number} die */
function drawDummies(die) {
  const places = dummies[die], [halfX, halfY] = halfSize(), seen = inView(places, 2, halfX + halfY);
  const raster = seen.length > CROWD ? new Raster() : null, ink = Raster.ink(colour("dummy"));
  use(colour("dummy"), colour("dummy"), 1);
  for (const i of seen) {
    const left = pixelX(places[2 * i]) - halfX, top = pixelY(places[2 * i + 1]) - halfY;
    if (raster) raster.box(left, top, 2 * halfX, 2 * halfY, ink);
    else pen.fillRect(left, top, 2 * halfX, 2 * halfY);
  }
  raster?.show();
}

function drawDemand() {
  pen.save();
  clipTo([0, 0, data.Size[0], 0, ...data.Size, 0, data.Size[1]]);
  for (const cell of inView(demandBoxes.values, 4, 0)) {
    const tint = data.Demand?.Colours[demandCounts[3 * cell + 2]];
    if (!tint) continue;
    pen.fillStyle = themed(tint);
    pen.fillRect(...pixelBox(demandBoxes.values, 4 * cell, 0));
  }
  pen.restore();
}

/** Returns the cell of the demand map that is drawn at a place, if any. @type {(x: number, y: number) => number[]} */
const demandAt = (x, y) => those(shown.parts.demand ? demandCounts.length / 3 : 0, (cell) => holds(demandBoxes.values, 4 * cell, x, y, 0)).slice(0, 1);

/** Returns half the width and height of a terminal's mark. */
function halfSize() {
  return data.Pad.map((side) => Math.max((side * view.zoom) / 2, clamp((data.Gap * view.zoom) / 6, 1.5, data.DemandOnly ? 2.5 : 6)));
}

/** @param {Uint32Array | number[]} some in order of class */
function drawTerminals(some) {
  if (some.length > CROWD) return drawCrowd(some);
  const [halfX, halfY] = halfSize(), radius = Math.min(halfX, halfY);
  const overWiring = data.WireWidth * view.zoom > CLOSE_UP; // which filled pads would hide, and coloured ones blend with
  let current = -1;
  for (const i of some) {
    if (classOf[i] !== current) {
      current = classOf[i];
      const own = themed(data.Classes[current].Colour);
      use(own, overWiring && !data.Check ? colour("ink") : own, clamp(radius / 2.5, 0.7, 1.5));
    }
    const x = pixelX(terminals[4 * i]), y = pixelY(terminals[4 * i + 1]);
    const toX = x + terminals[4 * i + 2] * view.zoom, toY = y - terminals[4 * i + 3] * view.zoom;
    if (dieOf(i)) diamond(toX, toY, halfX + halfY + 2);
    else if (overWiring) pen.strokeRect(toX - halfX, toY - halfY, 2 * halfX, 2 * halfY);
    else pen.fillRect(toX - halfX, toY - halfY, 2 * halfX, 2 * halfY);
    if (current < FIRST_MARKED) continue;
    if (data.Check) ring(x, y, Math.hypot(halfX, halfY) + 2.5);
    else line(x, y, toX, toY);
  }
  use(colour("before"), colour("before"), 0.8);
  for (const i of data.Check ? [] : some) {
    if (classOf[i] >= FIRST_MARKED) (dieOf(i) ? diamond : ring)(pixelX(terminals[4 * i]), pixelY(terminals[4 * i + 1]), clamp(radius / 2, 0.8, 4));
  }
}

/** @param {Uint32Array | number[]} some in order of class, so that the worst ends on top */
function drawCrowd(some) {
  const raster = new Raster(), inks = data.Classes.map(({ Colour }) => Raster.ink(themed(Colour)));
  const side = clamp(Math.round(data.Gap * view.zoom * 0.7), some.length > 300_000 ? 1 : 2, 8);
  for (let k = 0; k < some.length; k++) {
    const i = some[k], size = data.Check && classOf[i] >= FIRST_MARKED ? side + 2 : side;
    const x = pixelX(terminals[4 * i] + terminals[4 * i + 2]), y = pixelY(terminals[4 * i + 1] + terminals[4 * i + 3]);
    raster.box(x - size / 2, y - size / 2, size, size, inks[classOf[i]]);
  }
  raster.show();
}

function drawAllTerminals() {
  const reach = Math.hypot(...halfSize()), picked = pickedNow()?.terminals.filter((i) => showsDie(dieOf(i)));
  const seen = inView(terminals, 4, reach + 4);
  if (data.DemandOnly && shown.parts.demand && !picked && seen.length > CROWD) return; // they would hide the demand
  pen.globalAlpha = picked ? FADED : 1;
  drawTerminals(shown.die < 0 ? seen : seen.filter((i) => showsDie(dieOf(i))));
  pen.globalAlpha = 1;
  if (!picked) return;
  drawTerminals(picked);
  use(colour("ink"), colour("ink"), 1.5);
  const mostRinged = 500;
  for (const i of picked.length <= mostRinged && shown.selected?.problem === undefined ? picked : []) {
    ring(pixelX(terminals[4 * i] + terminals[4 * i + 2]), pixelY(terminals[4 * i + 1] + terminals[4 * i + 3]), reach + 7);
  }
}

function drawOutlines() {
  data.Dies.forEach(({ Outline, Edge }, die) => {
    if (!Outline || !showsDie(die)) return;
    use(colour("die"), themed(Edge), 1.2);
    pen.setLineDash(die ? [6, 4] : []);
    trace(Outline);
    if (die === Math.max(shown.die, 0)) pen.fill();
    pen.stroke();
  });
  use(colour("die"), colour("edge"), 1);
  pen.setLineDash([6, 4]);
  if (data.Region) {
    trace(data.Region);
    pen.stroke();
  }
  pen.setLineDash([]);
}

function drawMap() {
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.imageSmoothingEnabled = false;
  pen.clearRect(0, 0, view.width, view.height);
  drawOutlines();
  if (shown.parts.demand) drawDemand();
  if (shown.parts.sites) drawSites();
  for (const die of those(data.Dies.length, showsDie)) {
    if (shown.parts.obstacles) drawObstacles(die);
    if (shown.parts.dummies) drawDummies(die);
  }
  drawWiring();
  if (shown.parts.terminals) drawAllTerminals();
  drawProblems();
}
