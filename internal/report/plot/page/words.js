// @ts-check
// The words for places, terminals and problems. A place is always in the coordinates of its own die.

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

/** Returns where a place of the page is on a die. @type {(die: number, x: bigint, y: bigint) => bigint[]} */
function ownPlace(die, x, y) {
  const { Origin, Across, Up } = data.Dies[die];
  return [0, 1].map((axis) => BigInt(Origin[axis]) + x * BigInt(Across[axis]) + y * BigInt(Up[axis]));
}

/** @param {bigint[]} place */
const pairText = (place) => `(${place.map(decimal).join(", ")})`;

/** @type {(die: number, x: bigint, y: bigint) => string} */
const placeText = (die, x, y) => pairText(ownPlace(die, x, y));

/** Words the lower left and the upper right corner of a box on a die. @type {(die: number, box: bigint[]) => string[]} */
function cornerTexts(die, [x, y, width, height]) {
  const a = ownPlace(die, x, y), b = ownPlace(die, x + width, y + height);
  const low = a.map((value, axis) => (value < b[axis] ? value : b[axis]));
  const high = a.map((value, axis) => (value > b[axis] ? value : b[axis]));
  return [pairText(low), pairText(high)];
}

/** Unlike toLocaleString, this does not keep the page waiting for the locales to load. @param {number} count */
const countText = (count) => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

/** @type {(count: number, noun: string) => string} */
const counted = (count, noun) => `${countText(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Joins the parts that are not empty. @type {(parts: (string | undefined)[], between?: string) => string} */
const joined = (parts, between = ", ") => parts.filter(Boolean).join(between);

/** Returns a die's name if there are several, and else nothing. @param {number} die */
const dieText = (die) => (data.Dies.length > 1 ? data.Dies[die].Name : "");

/** Likewise, for where there is little room. @param {number} die */
const dieNumberText = (die) => (data.Dies.length > 1 ? `die ${die + 1}` : "");

/** @param {number} net */
const netText = (net) => (net < 0 ? "" : "net " + netNames[net]);

/** Also names the net's die, if there are several. @param {number} net */
function fullNetText(net) {
  const die = dieOfNet(net);
  return joined([netText(net), die === undefined ? "" : dieText(die)]);
}

/** @param {number} units */
const lengthText = (units) => `${Number((units / scale).toPrecision(data.Norm > 1 ? 6 : 14))} ${data.Unit}`.trim();

/** @param {number} i */
function moveLength(i) {
  const [short, long] = [terminals[4 * i + 2], terminals[4 * i + 3]].map(Math.abs).sort((a, b) => a - b);
  const p = data.Norm || 1;
  return p < 0 ? long : long * (1 + (short / long) ** p) ** (1 / p);
}

/** @param {number} i */
const terminalName = (i) => data.Names?.[i] ?? "terminal";

/** Says who a terminal is. @param {number} i */
const identity = (i) => joined([terminalName(i), netText(netOf(i)), dieText(dieOf(i))]);

/** Returns where a terminal is in the end. @param {number} i */
function finalPlaceText(i) {
  const [x, y, dx, dy] = exactTerminal(i);
  return placeText(dieOf(i), x + dx, y + dy);
}

/** Returns labels and texts that say where a terminal is, and what became of it. @type {(i: number) => [string, string][]} */
function whereabouts(i) {
  const [x, y, dx, dy] = exactTerminal(i), from = placeText(dieOf(i), x, y);
  if (dx || dy) return [["from", from], ["to", finalPlaceText(i)], ["moved", lengthText(moveLength(i))]];
  if (fixedTerminals().has(i)) return [["at", from], ["is", "fixed"]];
  return classOf[i] >= FIRST_MARKED || data.DemandOnly ? [["at", from]] : [["at", from], ["is", data.Classes[classOf[i]].Label]];
}

/** @param {number} i */
const describeTerminal = (i) => `${identity(i)}\n${whereabouts(i).map((row) => row.join(" ")).join(", ")}`;

/** Says what a problem is. @param {number} i */
function problemTitle(i) {
  const { Text } = factsOf(i), nets = netsOfProblem(i).map((net) => netNames[net]).join(" and ");
  if (terminalOfProblem(i) >= 0) return `${terminalName(terminalOfProblem(i))} ${Text}`;
  return joined(typeOf(i) === "net" ? [nets, Text] : [Text, nets], ": ");
}

/** Says where a problem is. Of a box it gives the lower left corner, as the summary does. @param {number} i */
function problemPlace(i) {
  const { Die, Layer } = factsOf(i), [corner] = cornerTexts(Die, exactProblemBox(i));
  return joined([joined([Layer && "on " + Layer, "at " + corner], " "), dieText(Die)]);
}

/** @param {number} i */
const describeProblem = (i) => `${problemTitle(i)}, ${problemPlace(i)}`;

/** @param {number} cell */
function describeDemand(cell) {
  const [low, high] = cornerTexts(0, demandBoxes.exact(cell));
  return `${counted(demandCounts[3 * cell], "terminal")} and ${counted(demandCounts[3 * cell + 1], "legal site")}\nfrom ${low} to ${high}`;
}
