// @ts-check
// Problems and remarks: their marks on the map, and the lists that lead to each.

const MOST_MARKS = 3000; // in view; more are painted as dots
const MARK_RADIUS = 8;
const MARK_COLOURS = { net: "left", marker: "marker", terminal: "marker", remark: "remark" };

/** For each problem, whether it passes the user's filters. */
const isListed = new Uint8Array(problemCount);

/** @param {number} i */
const problemButton = (i) => make("button", { className: typeOf(i) }, problemTitle(i), make("small", {}, problemPlace(i)));

/** A list, with a menu that narrows it to one kind. */
class ProblemSection {
  /** @param {"problem" | "remark"} name */
  constructor(name) {
    this.name = name;
    this.menu = /** @type {HTMLSelectElement} */ (element(name + "-kinds"));
    this.list = new RowList(element(name + "-list"), problemButton, (i) => selectAndFrame({ problem: i }));
    /** For each of problemFacts, whether it belongs here. */
    this.holds = problemFacts.map(({ Type }) => (PROBLEM_TYPES[Type] === "remark") === (name === "remark"));
    this.count = this.#fillMenu();
    element(name + "-section").hidden = !this.count;
  }

  /** Returns how many problems there are. */
  #fillMenu() {
    const ofFacts = new Uint32Array(problemFacts.length);
    for (let i = 0; i < problemCount; i++) ofFacts[problemRows[4 * i]]++;
    /** @type {Map<string, number>} */
    const ofKind = new Map();
    problemFacts.forEach(({ Kind }, k) => {
      if (this.holds[k]) ofKind.set(Kind, (ofKind.get(Kind) ?? 0) + ofFacts[k]);
    });
    const options = [...ofKind].map(([kind, count]) => make("option", { value: kind }, `${kind} (${countText(count)})`));
    this.menu.append(make("option", { value: "" }, "All kinds"), ...options);
    this.menu.hidden = ofKind.size < 2;
    this.menu.onchange = () => applyFilters();
    return [...ofKind.values()].reduce((sum, count) => sum + count, 0);
  }

  /** Lists those of the dies in view and of the chosen kind. @param {?Picked} picked if given, only those of its nets and terminals */
  filter(picked) {
    const kind = this.menu.value, pickedTerminals = new Set(picked?.terminals);
    const passes = problemFacts.map(({ Die, Kind }, k) => this.holds[k] && showsDie(Die) && (!kind || kind === Kind));
    const order = those(problemCount, (i) =>
      passes[problemRows[4 * i]] && (!picked || isOnNets(i, picked.nets) || pickedTerminals.has(terminalOfProblem(i))));
    for (const i of this.list.order) isListed[i] = 0;
    for (const i of order) isListed[i] = 1;
    const some = order.length < this.count ? `${countText(order.length)} of ` : "";
    element(this.name + "-count").textContent = some + countText(this.count);
    this.list.set(order);
  }
}

const problemSections = [new ProblemSection("problem"), new ProblemSection("remark")];

/** Steps through the remarks if one is selected, or if there are only those; else through the problems. @param {1 | -1} by */
function stepProblem(by) {
  const [problems, remarks] = problemSections, selected = shown.selected?.problem;
  const inRemarks = !problems.count || (selected !== undefined && typeOf(selected) === "remark");
  (inRemarks ? remarks : problems).list.step(by);
}

/** @type {(i: number) => Pair} */
const centreOf = (i) => [problemBoxes[4 * i] + problemBoxes[4 * i + 2] / 2, problemBoxes[4 * i + 1] + problemBoxes[4 * i + 3] / 2];

/** @type {(x: number, y: number) => void} */
function drawTriangle(x, y) {
  use(colour("left"), colour("ink"), 1.2);
  tracePixels([[x, y - 9], [x + 8.5, y + 6], [x - 8.5, y + 6]]);
  pen.fill();
  pen.stroke();
}

/** Draws two lines through a pixel, at right angles, with a rim. @type {(x: number, y: number, dx: number, dy: number, ink: string) => void} */
function drawCross(x, y, dx, dy, ink) {
  pen.beginPath();
  for (const [across, down] of [[dx, dy], [-dy, dx]]) {
    pen.moveTo(x - across, y - down);
    pen.lineTo(x + across, y + down);
  }
  use(colour("paper"), colour("paper"), 4.5);
  pen.stroke();
  use(ink, ink, 2.2);
  pen.stroke();
}

/** @param {number} i */
function drawProblem(i) {
  const [x, y] = centreOf(i), selected = shown.selected?.problem, isRemark = typeOf(i) === "remark";
  if (typeOf(i) === "net") return drawTriangle(pixelX(x), pixelY(y));
  const box = pixelBox(problemBoxes, 4 * i, 0), ink = colour(MARK_COLOURS[typeOf(i)]);
  use(withOpacity(ink, isRemark ? 0.08 : 0.2), ink, 1.5);
  if (Math.max(box[2], box[3]) > MARK_RADIUS && (selected === undefined || selected === i)) drawBox(box);
  if (isRemark) drawCross(pixelX(x), pixelY(y), 5, 0, ink);
  else drawCross(pixelX(x), pixelY(y), 4.5, 4.5, ink);
}

/** In a check, a terminal's violation has no mark but the terminal's own. @param {ProblemFacts} facts */
const areMarked = ({ Type }) => PROBLEM_TYPES[Type] !== "terminal" || !data.Check;
/** @param {number} i */
const hasMark = (i) => areMarked(factsOf(i));

function problemsInView() {
  const shows = problemFacts.map(({ Type }) => shown.parts[PROBLEM_TYPES[Type] === "remark" ? "remarks" : "problems"]);
  return inView(problemBoxes, 4, MARK_RADIUS).filter((i) => isListed[i] && shows[problemRows[4 * i]]);
}

/** @param {Uint32Array} seen */
function drawCrowdOfProblems(seen) {
  const raster = new Raster();
  const inks = problemFacts.map(({ Type }) => Raster.ink(colour(MARK_COLOURS[PROBLEM_TYPES[Type]])));
  for (const i of seen) {
    const x = problemBoxes[4 * i] + problemBoxes[4 * i + 2] / 2, y = problemBoxes[4 * i + 1] + problemBoxes[4 * i + 3] / 2;
    raster.box(pixelX(x) - 1, pixelY(y) - 1, 3, 3, inks[problemRows[4 * i]]);
  }
  raster.show();
}

function drawProblems() {
  const seen = problemsInView().filter(hasMark).reverse(); // so that no remark covers a problem
  const selected = shown.selected?.problem;
  pen.globalAlpha = selected === undefined ? 1 : 2 * FADED;
  if (seen.length > MOST_MARKS) drawCrowdOfProblems(seen);
  else seen.forEach(drawProblem);
  pen.globalAlpha = 1;
  if (selected === undefined) return;
  if (hasMark(selected)) drawProblem(selected);
  const [x, y] = centreOf(selected);
  use(colour("ink"), colour("ink"), 1.5);
  ring(pixelX(x), pixelY(y), 2.5 * MARK_RADIUS);
}

/** Returns the problems whose marks are at a place. @type {(x: number, y: number) => number[]} */
function problemsAt(x, y) {
  const reach = MARK_RADIUS / view.zoom;
  return [...problemsInView().filter((i) => Math.hypot(centreOf(i)[0] - x, centreOf(i)[1] - y) <= reach)];
}
