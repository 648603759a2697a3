// @ts-check
// The scene that html.go wrote into the page, and the words that describe it.

/**
 * @typedef {[number, number]} Pair
 * @typedef {object} Data
 * @property {string} Unit
 * @property {string} Scale
 * @property {[string, string]} Corner
 * @property {Pair} Size
 * @property {boolean} Check
 * @property {number} Norm
 * @property {Pair} Pad
 * @property {number} Gap
 * @property {?number[]} Die
 * @property {?number[]} Region
 * @property {?number[][]} Polygons
 * @property {?{Origin: Pair, Pitch: Pair, Stagger: boolean}} Lattice
 * @property {string} Boxes
 * @property {string} Sites
 * @property {string} Terminals
 * @property {{Label: string, Colour: string, Count: number}[]} Classes
 * @property {?string[]} Names
 * @property {?string[]} Nets
 * @property {Record<number, string>} Faults
 * @property {Record<string, string>} Colours
 */

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Data} */
const data = JSON.parse(element("data").textContent ?? "");
const scale = Number(data.Scale);

/**
 * Decodes varints. Those that a double cannot hold are also kept exactly.
 * @param {string} base64
 */
function unpack(base64) {
  const bytes = atob(base64);
  let count = 0;
  for (let at = 0; at < bytes.length; at++) count += bytes.charCodeAt(at) < 128 ? 1 : 0;
  const values = new Float64Array(count);
  /** @type {Map<number, bigint>} */
  const huge = new Map();
  for (let i = 0, at = 0; i < count; i++) {
    const start = at;
    let value = 0;
    for (let weight = 1, byte = 128; byte >= 128; weight *= 128) {
      byte = bytes.charCodeAt(at++);
      value += (byte & 127) * weight;
    }
    values[i] = bytes.charCodeAt(start) & 1 ? -(value + 1) / 2 : value / 2;
    if (value < Number.MAX_SAFE_INTEGER) continue;
    let exact = 0n;
    for (let k = at - 1; k >= start; k--) exact = (exact << 7n) | BigInt(bytes.charCodeAt(k) & 127);
    huge.set(i, exact & 1n ? ~(exact >> 1n) : exact >> 1n);
  }
  return { values, huge };
}

const boxes = unpack(data.Boxes).values; // x, y, width and height of each
const sites = unpack(data.Sites).values; // x and y
const { values: terminals, huge } = unpack(data.Terminals); // x, y, dx and dy
const terminalCount = terminals.length / 4;

/** The classes before this one did not move and break no rule. */
const FIRST_MARKED = 2;
const classOf = new Uint8Array(terminalCount);
data.Classes.reduce((start, { Count }, c) => (classOf.fill(c, start, start + Count), start + Count), 0);

/**
 * Words a whole number of units exactly.
 * @param {bigint} units
 */
function decimal(units) {
  const size = units < 0n ? -units : units;
  const one = BigInt(data.Scale);
  const fraction = (((size % one) * 10n ** 18n) / one).toString().padStart(18, "0").replace(/0+$/, "");
  return (units < 0n ? "-" : "") + size / one + (fraction && "." + fraction);
}

/**
 * @param {bigint} x
 * @param {bigint} y
 */
const placeText = (x, y) => `${decimal(BigInt(data.Corner[0]) + x)}, ${decimal(BigInt(data.Corner[1]) + y)}`;

/** @param {number} units */
const lengthText = (units) => `${Number((units / scale).toPrecision(data.Norm > 1 ? 6 : 14))} ${data.Unit}`.trim();

/** @param {number} i */
function moveLength(i) {
  const [short, long] = [terminals[4 * i + 2], terminals[4 * i + 3]].map(Math.abs).sort((a, b) => a - b);
  const p = data.Norm || 1;
  return p < 0 ? long : long * (1 + (short / long) ** p) ** (1 / p);
}

/**
 * Returns the lines that say who a terminal is.
 * @param {number} i
 */
const identity = (i) => [data.Names?.[i], data.Nets?.[i] && "net " + data.Nets[i]].filter(Boolean);

/** @param {number} i */
function describe(i) {
  const [x, y, dx, dy] = [0, 1, 2, 3].map((k) => huge.get(4 * i + k) ?? BigInt(terminals[4 * i + k]));
  const lines = dx || dy
    ? [`from ${placeText(x, y)}`, `to ${placeText(x + dx, y + dy)}`, `moved ${lengthText(moveLength(i))}`]
    : [`at ${placeText(x, y)}`, data.Faults[i] ?? data.Classes[classOf[i]].Label];
  return [...identity(i), ...lines].join("\n");
}

/**
 * Returns the terminals whose net or name is the query or, if there are none,
 * contains it. In a query, * stands for any text. Escapes and case do not count.
 * @param {string} query
 */
function search(query) {
  /** @param {string} text */
  const plain = (text) => (text.includes("\\") ? text.replaceAll("\\", "") : text).toLowerCase();
  const parts = plain(query).split("*");
  /** @type {number[][]} */
  const [whole, partly] = [[], []];
  for (let i = 0; i < terminalCount; i++) {
    const fit = Math.max(fits(plain(data.Nets?.[i] ?? ""), parts), fits(plain(data.Names?.[i] ?? ""), parts));
    if (fit) (fit === 2 ? whole : partly).push(i);
  }
  return whole.length ? whole : partly;
}

/**
 * Returns 1 if name holds the parts in order, 2 if they also span it, or else 0.
 * @param {string} name
 * @param {string[]} parts
 */
function fits(name, parts) {
  let at = 0;
  for (const part of parts) {
    at = name.indexOf(part, at);
    if (at < 0) return 0;
    at += part.length;
  }
  const spans = parts.length > 1 ? name.startsWith(parts[0]) && name.endsWith(parts[parts.length - 1]) : name === parts[0];
  return spans ? 2 : 1;
}
