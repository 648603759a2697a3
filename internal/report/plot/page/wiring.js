// @ts-check
// The wiring that was kept, removed and added. It comes in blocks, each
// unpacked when it is first needed, so a page with millions of shapes opens quickly.

const MOST_WIRES = 250_000; // in view; more would be a blur, and slow
const MOST_OUTLINED = 30_000; // more are painted as pixels
const WIRE = 5; // numbers in a row: x, y, width, height and net
const NET = 4;

/** In the order of drawing. @type {Change[]} */
const CHANGES = ["Kept", "Removed", "Added"];
/** @type {Record<Change, string>} */
const CHANGE_WORDS = { Kept: data.Check ? "wiring" : "unchanged", Removed: "removed", Added: "added" };

/** @typedef {{die: number, layer: Layer, change: Change, block: Block}} Batch */

/** @type {Batch[]} */
const batches = CHANGES.flatMap((change) =>
  data.Dies.flatMap(({ Layers }, die) => (Layers ?? []).flatMap((layer) => layer[change].map((block) => ({ die, layer, change, block })))));
const batchBoxes = Float64Array.from(batches.flatMap(({ block }) => block.Box));

/** @type {?string} */
let wiringText = null;

/** @param {Block} block */
function rowsOf(block) {
  if (block.rows) return block.rows;
  const steps = unpack((wiringText ??= element("wiring").textContent ?? "").slice(...block.Span)).values;
  const sizes = unpack(block.Sizes).values, rows = new Float64Array(WIRE * block.Count);
  for (let at = 0, from = 0, x = 0, y = 0, net = 0; at < rows.length; at += WIRE) {
    rows[at] = x += steps[from++];
    rows[at + 1] = y += steps[from++];
    const size = 2 * steps[from++];
    rows[at + 2] = sizes[size];
    rows[at + 3] = sizes[size + 1];
    rows[at + NET] = net += steps[from++];
  }
  return (block.rows = rows);
}

/** @param {Batch} batch */
const showsBatch = ({ die, layer, change }) => showsDie(die) && shown.parts[change] && !shown.hiddenLayers.has(layer);

/** @param {Batch[]} some */
const wireCount = (some) => some.reduce((sum, { block }) => sum + block.Count, 0);

/** Returns the batches that reach into view, or null if they hold too much to draw. */
function batchesInView() {
  const seen = Array.from(inView(batchBoxes, 4, 1), (i) => batches[i]).filter(showsBatch);
  return wireCount(seen) > MOST_WIRES ? null : seen;
}

/** @type {(colour: string, opacity: number) => string} */
const withOpacity = (colour, opacity) => colour.slice(0, 7) + Math.round(255 * opacity).toString(16).padStart(2, "0");

/**
 * Returns how to draw a batch. What did not change is grey until its net is
 * picked, and what was removed is hollow, so that colour is not the only sign.
 * @type {(batch: Batch, faded: boolean) => {fill: string, stroke: string, hollow: boolean}}
 */
function wireStyle({ layer, change }, faded) {
  const isContext = change === "Kept" && !data.Check && (faded || !shown.picked);
  const colour = shown.byLayer && !isContext ? layer.Colour : data.Colours[change];
  const closeUp = data.WireWidth * view.zoom > CLOSE_UP, hollow = change === "Removed" && (shown.byLayer || closeUp);
  const strength = faded ? FADED / 2 : change === "Kept" && !data.Check && !shown.picked?.layer ? 0.45 : 1;
  return { fill: withOpacity(colour, strength * (hollow ? 0.06 : closeUp ? 0.4 : 0.7)), stroke: withOpacity(colour, strength), hollow };
}

/** @type {(batch: Batch, members: Uint32Array, faded: boolean, raster: ?Raster) => void} */
function drawWires(batch, members, faded, raster) {
  const rows = rowsOf(batch.block), { fill, stroke, hollow } = wireStyle(batch, faded), ink = Raster.ink(hollow ? stroke : fill);
  const outlined = hollow || data.WireWidth * view.zoom > CLOSE_UP;
  use(fill, stroke, 1);
  pen.setLineDash(hollow ? [4, 3] : []);
  for (const i of members) {
    const box = pixelBox(rows, WIRE * i, 0), polygon = batch.block.Polygons?.[i];
    if (raster) raster.box(...box, ink);
    else if (polygon) trace(polygon), pen.fill(), pen.stroke();
    else if (outlined) pen.fillRect(...box), pen.strokeRect(...box);
    else pen.fillRect(...box);
  }
  pen.setLineDash([]);
}

function drawWiring() {
  const seen = batchesInView(), picked = shown.picked;
  element("hint").hidden = seen !== null;
  if (!seen) return;
  const members = seen.map(({ block }) => inView(rowsOf(block), WIRE, 1));
  const raster = members.reduce((sum, { length }) => sum + length, 0) > MOST_OUTLINED ? new Raster() : null;
  for (const faded of picked ? [true, false] : [false]) {
    seen.forEach((batch, k) => {
      const rows = rowsOf(batch.block), onLayer = !picked?.layer || picked.layer === batch.layer.Name;
      const some = picked ? members[k].filter((i) => (onLayer && picked.nets.has(rows[WIRE * i + NET])) !== faded) : members[k];
      drawWires(batch, some, faded, raster);
    });
  }
  raster?.show();
}

/**
 * Returns the wires that are drawn at a place, the topmost first.
 * @type {(x: number, y: number) => {batch: Batch, net: number}[]}
 */
function wiresAt(x, y) {
  const rim = 2 / view.zoom, found = [];
  /** @type {(rows: ArrayLike<number>, at: number) => boolean} */
  const holds = (rows, at) => x >= rows[at] - rim && x <= rows[at] + rows[at + 2] + rim && y >= rows[at + 1] - rim && y <= rows[at + 1] + rows[at + 3] + rim;
  for (const batch of (batchesInView() ?? []).reverse()) {
    const rows = holds(batch.block.Box, 0) ? rowsOf(batch.block) : [];
    for (let at = 0; at < rows.length; at += WIRE) if (holds(rows, at)) found.push({ batch, net: rows[at + NET] });
  }
  return found;
}

/** @param {{batch: Batch, net: number}} wire */
const describeWire = ({ batch: { die, layer, change }, net }) =>
  [layer.Name, netText(net), data.Check ? "" : CHANGE_WORDS[change], dieText(die)].filter(Boolean).join(", ");

/** Grows an extent around the wiring of some nets. @type {(extent: Extent, nets: Set<number>) => void} */
function addWiring(extent, nets) {
  for (const batch of batches.filter(showsBatch)) {
    const rows = rowsOf(batch.block);
    for (let at = 0; at < rows.length; at += WIRE) if (nets.has(rows[at + NET])) extent.add(rows, at);
  }
}
