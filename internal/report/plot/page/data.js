// @ts-check
// The scene that pagedata.go wrote into the page.

/**
 * @typedef {[number, number]} Pair
 * @typedef {?string} Packed varints in base64
 * @typedef {[string, string]} Tint a colour in the light theme and in the dark one
 * @typedef {"Kept" | "Removed" | "Added" | "Grown"} Change
 * @typedef {{From: number, To: number, Step: number}} Span of the wiring
 * @typedef {{Box: number[], Count: number, Sizes: Packed, Wires: Span, Polygons?: Record<number, number[]>, rows?: Float64Array}} Block
 * @typedef {{Name: string, Colour: Tint, AboveBond: boolean, Lengths: Span} & Record<Change, Block[]>} Layer
 * @typedef {{Type: number, Die: number, Kind: string, Text: string, Layer: string}} ProblemFacts
 *
 * @typedef {object} Die
 * @property {string} Name
 * @property {[string, string]} Origin
 * @property {Pair} Across
 * @property {Pair} Up
 * @property {Tint} Edge
 * @property {Tint} Blocked
 * @property {Tint} BlockedEdge
 * @property {?number[]} Outline
 * @property {?number[][]} Polygons
 * @property {Packed} Boxes
 * @property {Packed} Dummies
 * @property {?Layer[]} Layers
 *
 * @typedef {object} Data
 * @property {string} Unit
 * @property {string} Scale
 * @property {Pair} Size
 * @property {boolean} Check
 * @property {boolean} DemandOnly
 * @property {number} Norm
 * @property {Pair} Pad
 * @property {number} Gap
 * @property {number} WireWidth
 * @property {Die[]} Dies
 * @property {?number[]} Region
 * @property {?{Origin: Pair, Pitch: Pair, Stagger: boolean}} Lattice
 * @property {Packed} Sites
 * @property {?{Boxes: Packed, Counts: Packed, Colours: Tint[]}} Demand
 * @property {Packed} Terminals
 * @property {Packed} Owners
 * @property {Packed} Fixed
 * @property {Packed} Partners
 * @property {{Label: string, Colour: Tint, Count: number}[]} Classes
 * @property {?string[]} Names
 * @property {Packed} ProblemBoxes
 * @property {Packed} Problems
 * @property {?ProblemFacts[]} ProblemFacts
 * @property {?string[]} Nets
 * @property {Packed} NetDies
 * @property {Span} ChangeBoxes
 * @property {{Columns: ?string[], Rows: ?{Cells: string[]}[]}} Worst
 * @property {?number[]} WorstNets
 * @property {Record<string, Tint>} Colours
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

/**
 * Returns a function that does the work when it is first called, so that the page opens without it.
 * @template Result
 * @param {() => Result} work
 * @returns {() => Result}
 */
function once(work) {
  /** @type {Result | undefined} */
  let result;
  return () => (result ??= work());
}

/** @type {Data} */
const data = JSON.parse(element("data").textContent ?? "");
const scale = Number(data.Scale);

/**
 * Decodes varints. For those that a double cannot hold, exact gives the true value.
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
    let zigzag = 0n;
    for (let k = at - 1; k >= start; k--) zigzag = (zigzag << 7n) | BigInt(bytes.charCodeAt(k) & 127);
    huge.set(i, zigzag & 1n ? ~(zigzag >> 1n) : zigzag >> 1n);
  }
  /** Returns a row of four. @param {number} row */
  const exact = (row) => [0, 1, 2, 3].map((k) => huge.get(4 * row + k) ?? BigInt(values[4 * row + k]));
  return { values, exact };
}

/** The nets that have something on the page. A search adds the others after them. */
const netNames = data.Nets ?? [];
const drawnNetCount = netNames.length;

const netDies = once(() => unpack(data.NetDies).values);
/** Returns undefined for a net that has nothing on the page. @type {(net: number) => number | undefined} */
const dieOfNet = (net) => netDies()[net];

const allNetNames = once(() => {
  /** @type {string} */
  const text = JSON.parse(element("other-nets").textContent ?? "");
  let last = "";
  for (const word of text.split(" ").slice(0, -1)) {
    last = last.slice(0, word.charCodeAt(0) - "A".charCodeAt(0)) + word.slice(1);
    netNames.push(last);
  }
  return netNames;
});

const obstacles = data.Dies.map((die) => unpack(die.Boxes).values); // x, y, width and height of each
const sites = unpack(data.Sites).values; // x and y
const dummies = data.Dies.map((die) => {
  const places = unpack(die.Dummies).values; // x and y
  for (let at = 2; at < places.length; at++) places[at] += places[at - 2];
  return places;
});

const demandBoxes = unpack(data.Demand?.Boxes ?? null);
const demandCounts = unpack(data.Demand?.Counts ?? null).values; // terminals, sites and colour

const { values: terminals, exact: exactTerminal } = unpack(data.Terminals); // x, y, dx and dy
const terminalCount = terminals.length / 4;
const owners = unpack(data.Owners).values;
const fixedTerminals = once(() => new Set(unpack(data.Fixed).values));
const partners = once(() => unpack(data.Partners).values);
/** @param {number} i */
const dieOf = (i) => owners[2 * i];
/** Returns an index into netNames, or -1. @param {number} i */
const netOf = (i) => owners[2 * i + 1];
/** Returns a terminal, or -1. @param {number} i */
const partnerOf = (i) => partners()[i] ?? -1;

/** The classes before this one did not move and break no rule. */
const FIRST_MARKED = 2;
const classOf = new Uint8Array(terminalCount);
data.Classes.reduce((start, { Count }, c) => {
  classOf.fill(c, start, start + Count);
  return start + Count;
}, 0);

/** The types of problem, as problems.go numbers them. */
const PROBLEM_TYPES = /** @type {const} */ (["net", "marker", "terminal", "remark"]);

const { values: problemBoxes, exact: exactProblemBox } = unpack(data.ProblemBoxes);
const problemRows = unpack(data.Problems).values; // facts, two nets and terminal
const problemCount = problemBoxes.length / 4;
const problemFacts = data.ProblemFacts ?? [];
/** @param {number} i */
const factsOf = (i) => problemFacts[problemRows[4 * i]];
/** @param {number} i */
const typeOf = (i) => PROBLEM_TYPES[factsOf(i).Type];
/** @param {number} i */
const netsOfProblem = (i) => [problemRows[4 * i + 1], problemRows[4 * i + 2]].filter((net) => net >= 0);
/** Returns a terminal, or -1. @param {number} i */
const terminalOfProblem = (i) => problemRows[4 * i + 3];
/** @type {(i: number, nets: Set<number>) => boolean} */
const isOnNets = (i, nets) => nets.has(problemRows[4 * i + 1]) || nets.has(problemRows[4 * i + 2]);

/**
 * Returns the numbers below a count that pass a test.
 * @type {(count: number, passes: (i: number) => boolean) => number[]}
 */
function those(count, passes) {
  const found = [];
  for (let i = 0; i < count; i++) if (passes(i)) found.push(i);
  return found;
}
