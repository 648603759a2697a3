// @ts-check
// The wiring that was kept, removed and added. It comes in blocks, each
// unpacked when it is first needed, so a page with millions of shapes opens quickly.

const MOST_WIRES = 250_000; // in view; more would be a blur, and slow
const MOST_OUTLINED = 30_000; // more are painted as pixels
const WIRE = 5; // numbers in a row: x, y, width, height and net
const NET = 4;

/** In the order of drawing. @type {Change[]} */
const CHANGES = ["Kept", "Removed", "Added", "Grown"];
/** @type {Record<Change, string>} */
const CHANGE_WORDS = { Kept: "unchanged", Removed: "removed", Added: "added", Grown: "grown" };
/** @type {Record<Change, string>} */
const SWITCH_WORDS = { Kept: data.Check ? "wiring" : "unchanged", Removed: "removed wire", Added: "added wire", Grown: "grown landings" };

/** @typedef {{die: number, layer: Layer, change: Change, block: Block}} Batch */

/** @type {Batch[]} */
const batches = CHANGES.flatMap((change) =>
  data.Dies.flatMap(({ Layers }, die) => (Layers ?? []).flatMap((layer) => layer[change].map((block) => ({ die, layer, change, block })))));
const batchBoxes = Float64Array.from(batches.flatMap(({ block }) => block.Box));

const wiringText = once(() => element("wiring").textContent ?? "");

/** @param {Span} span */
const unpackSpan = ({ From, To }) => unpack(wiringText().slice(From, To)).values;

/** @param {Block} block */
function rowsOf(block) {
  if (block.rows) return block.rows;
  const numbers = unpackSpan(block.Wires), sizes = unpack(block.Sizes).values, rows = new Float64Array(WIRE * block.Count);
  let [x, y] = block.Box, net = 0;
  for (let at = 0, from = 0; at < rows.length; at += WIRE) {
    x += numbers[from++] * block.Wires.Step;
    y += numbers[from++] * block.Wires.Step;
    let size = numbers[from++];
    if (size < 0) {
      size = ~size;
      net += numbers[from++];
    }
    rows[at] = x;
    rows[at + 1] = y;
    rows[at + 2] = sizes[2 * size];
    rows[at + 3] = sizes[2 * size + 1];
    rows[at + NET] = net;
  }
  block.rows = rows;
  return rows;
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

/** @type {(css: string, opacity: number) => string} */
const withOpacity = (css, opacity) => css.slice(0, 7) + Math.round(255 * opacity).toString(16).padStart(2, "0");

/**
 * Returns how to draw a batch. What did not change is grey until its net is
 * picked, what was removed is dashed, and a grown landing is a thick outline, so that colour is not the only sign.
 * @type {(batch: Batch, faded: boolean) => {fill: string, stroke: string, hollow: boolean}}
 */
function wireStyle({ layer, change }, faded) {
  const picked = pickedNow(), isContext = change === "Kept" && !data.Check;
  const own = shown.byLayer && !(isContext && (faded || !picked)) ? themed(layer.Colour) : colour(change);
  const closeUp = data.WireWidth * view.zoom > CLOSE_UP, hollow = change === "Removed" && (shown.byLayer || closeUp);
  let strength = isContext && !picked?.layer ? 0.45 : 1, opacity = closeUp ? 0.4 : 0.7;
  if (faded) strength = FADED / 2;
  if (hollow || change === "Grown") opacity = 0.06;
  return { fill: withOpacity(own, strength * opacity), stroke: withOpacity(own, strength), hollow };
}

/** @type {(batch: Batch, members: Uint32Array, faded: boolean, raster: ?Raster) => void} */
function drawWires(batch, members, faded, raster) {
  const rows = rowsOf(batch.block), { fill, stroke, hollow } = wireStyle(batch, faded), ink = Raster.ink(hollow ? stroke : fill);
  const isGrown = batch.change === "Grown", outlined = hollow || isGrown || data.WireWidth * view.zoom > CLOSE_UP;
  use(fill, stroke, isGrown && data.Gap * view.zoom > 4 * CLOSE_UP ? 2 : 1);
  pen.setLineDash(hollow ? [4, 3] : []);
  for (const i of members) {
    const box = pixelBox(rows, WIRE * i, 0), polygon = batch.block.Polygons?.[i];
    if (raster) raster.box(...box, ink);
    else if (polygon) drawPolygon(polygon);
    else if (outlined) drawBox(box);
    else pen.fillRect(...box);
  }
  pen.setLineDash([]);
}

function drawWiring() {
  const seen = batchesInView(), picked = pickedNow();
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
  for (const batch of (batchesInView() ?? []).reverse()) {
    const rows = holds(batch.block.Box, 0, x, y, rim) ? rowsOf(batch.block) : [];
    for (let at = 0; at < rows.length; at += WIRE) if (holds(rows, at, x, y, rim)) found.push({ batch, net: rows[at + NET] });
  }
  return found;
}

/** @type {(die: number, layer: Layer) => string} */
const layerText = (die, layer) => joined([layer.Name, dieNumberText(die)]);

/** @param {{batch: Batch, net: number}} wire */
const describeWire = ({ batch: { die, layer, change }, net }) => joined([layer.Name, netText(net), data.Check ? "" : CHANGE_WORDS[change], dieText(die)]);

/** @type {(nets: Set<number>, visit: (batch: Batch, rows: Float64Array, at: number) => void, among?: Batch[]) => void} */
function eachWireOf(nets, visit, among = batches) {
  if (![...nets].some((net) => net < drawnNetCount)) return;
  for (const batch of among) {
    const rows = rowsOf(batch.block);
    for (let at = 0; at < rows.length; at += WIRE) if (nets.has(rows[at + NET])) visit(batch, rows, at);
  }
}

/**
 * @typedef {Partial<Record<Change, number>>} ByChange
 * @typedef {{layer: Layer, shapes: ByChange, lengths: ByChange}} LayerChange
 */

/** @type {Map<Layer, Float64Array>} */
const unpackedLengths = new Map();

/** Returns the wire that a net lost and gained on a layer. @type {(layer: Layer, net: number) => ByChange} */
function lengthsOn(layer, net) {
  const rows = unpackedLengths.get(layer) ?? unpackSpan(layer.Lengths), { Step } = layer.Lengths;
  unpackedLengths.set(layer, rows);
  for (let at = 0, own = 0; at < rows.length; at += 3) {
    own += rows[at];
    if (own === net) return { Removed: rows[at + 1] * Step, Added: rows[at + 2] * Step };
  }
  return {};
}

const changeBoxes = once(() => unpackSpan(data.ChangeBoxes).map((steps) => steps * data.ChangeBoxes.Step));

/** Returns the batches that may hold a net's changes. @param {number} net */
function batchesChanging(net) {
  const [x, y, width, height] = changeBoxes().subarray(4 * net, 4 * net + 4);
  return batches.filter(({ change, block: { Box } }) =>
    change !== "Kept" && Box[0] <= x + width && x <= Box[0] + Box[2] && Box[1] <= y + height && y <= Box[1] + Box[3]);
}

/** Returns what a net lost and gained on each layer, from the top down. @type {(net: number) => LayerChange[]} */
function changesOf(net) {
  /** @type {Map<Layer, ByChange>} */
  const shapes = new Map();
  eachWireOf(new Set([net]), ({ layer, change }) => {
    const counts = shapes.get(layer) ?? {};
    shapes.set(layer, { ...counts, [change]: (counts[change] ?? 0) + 1 });
  }, batchesChanging(net));
  const changed = data.Dies.flatMap(({ Layers }) => Layers ?? []).filter((layer) => shapes.has(layer));
  return changed.reverse().map((layer) => ({ layer, shapes: shapes.get(layer) ?? {}, lengths: lengthsOn(layer, net) }));
}
