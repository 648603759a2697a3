// @ts-check
// The scene that pagedata.go wrote into the page, and the words that describe it.

/**
 * @typedef {[number, number]} Pair
 * @typedef {?string} Packed varints in base64
 * @typedef {"Kept" | "Removed" | "Added"} Change
 * @typedef {{Box: number[], Count: number, Sizes: Packed, Span: Pair, Polygons?: Record<number, number[]>, rows?: Float64Array}} Block
 * @typedef {{Name: string, Colour: string, AboveBond: boolean} & Record<Change, Block[]>} Layer
 * @typedef {{Name: string, Outline: ?number[], Polygons: ?number[][], Boxes: Packed, Layers: ?Layer[]}} Die
 * @typedef {object} Data
 * @property {string} Unit
 * @property {string} Scale
 * @property {[string, string]} Corner
 * @property {Pair} Size
 * @property {boolean} Check
 * @property {number} Norm
 * @property {Pair} Pad
 * @property {number} Gap
 * @property {number} WireWidth
 * @property {boolean} Trimmed
 * @property {Die[]} Dies
 * @property {?number[]} Region
 * @property {?{Origin: Pair, Pitch: Pair, Stagger: boolean}} Lattice
 * @property {Packed} Sites
 * @property {Packed} Terminals
 * @property {Packed} Owners
 * @property {{Label: string, Colour: string, Count: number}[]} Classes
 * @property {?string[]} Names
 * @property {Record<number, string>} Faults
 * @property {Packed} ProblemBoxes
 * @property {Packed} Problems
 * @property {string} LeftNoun
 * @property {?string[]} Nets
 * @property {?string[]} Words
 * @property {Record<string, string>} Colours
 */

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * Makes an element. Strings among the children become text, never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
function make(tag, properties, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties).append(...children);
  return made;
}

/** @type {Data} */
const data = JSON.parse(element("data").textContent ?? "");
const scale = Number(data.Scale);

/**
 * Decodes varints. Those that a double cannot hold are also kept exactly.
 * @param {Packed} base64
 */
function unpack(base64) {
  const bytes = atob(base64 ?? "");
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

const netNames = data.Nets ?? [];
const obstacles = data.Dies.map((die) => unpack(die.Boxes).values); // x, y, width and height of each
const sites = unpack(data.Sites).values; // x and y
const { values: terminals, huge } = unpack(data.Terminals); // x, y, dx and dy
const terminalCount = terminals.length / 4;
const owners = unpack(data.Owners).values;
/** @param {number} i */
const dieOf = (i) => owners[2 * i];
/** Returns an index into netNames, or -1. @param {number} i */
const netOf = (i) => owners[2 * i + 1];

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

/** @param {number} count */
const countText = (count) => count.toLocaleString("en");

/** Returns a die's name if there are two, and else nothing. @param {number} die */
const dieText = (die) => (data.Dies.length > 1 ? data.Dies[die].Name : "");

/** @param {number} net */
const netText = (net) => (net < 0 ? "" : "net " + netNames[net]);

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
const identity = (i) => [data.Names?.[i], netText(netOf(i)), dieText(dieOf(i))].filter(Boolean);

/** @param {number} i */
function describeTerminal(i) {
  const [x, y, dx, dy] = [0, 1, 2, 3].map((k) => huge.get(4 * i + k) ?? BigInt(terminals[4 * i + k]));
  const lines = dx || dy
    ? [`from ${placeText(x, y)}`, `to ${placeText(x + dx, y + dy)}`, `moved ${lengthText(moveLength(i))}`]
    : [`at ${placeText(x, y)}`, data.Faults[i] ?? data.Classes[classOf[i]].Label];
  return [...identity(i), ...lines].join("\n");
}
