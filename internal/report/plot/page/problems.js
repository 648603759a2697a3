// @ts-check
// Left nets and markers: their marks on the map, and the list that zooms to each.

const PAGE_OF_PROBLEMS = 100;
const MOST_MARKS = 3000; // in view; more are painted as dots
const MARK_RADIUS = 8;

const problemBoxes = unpack(data.ProblemBoxes).values;
const problemFacts = unpack(data.Problems).values;
const problemCount = problemBoxes.length / 4;
const kindMenu = /** @type {HTMLSelectElement} */ (element("kinds"));

/** @param {number} i */
function problem(i) {
  const [isLeft, die, what, layer, ...nets] = problemFacts.subarray(6 * i, 6 * i + 6);
  return { isLeft: isLeft > 0, die, what: data.Words?.[what] ?? "", layer: data.Words?.[layer] ?? "", nets: nets.filter((net) => net >= 0) };
}

/** A marker's kind is its rule. @param {number} i */
const kindOf = (i) => (problemFacts[6 * i] ? data.LeftNoun : data.Words?.[problemFacts[6 * i + 2]] ?? "");

/** @type {(i: number) => Pair} */
const centreOf = (i) => [problemBoxes[4 * i] + problemBoxes[4 * i + 2] / 2, problemBoxes[4 * i + 1] + problemBoxes[4 * i + 3] / 2];

/** Returns what a problem is, and where. @param {number} i */
function describeProblem(i) {
  const { isLeft, die, what, layer, nets } = problem(i), names = nets.map((net) => netNames[net]).join(" and ");
  const [x, y] = centreOf(i).map((value) => BigInt(Math.floor(value)));
  const place = [layer && "on " + layer, "at " + placeText(x, y)].filter(Boolean).join(" ");
  return [(isLeft ? [names, what] : [what, names]).filter(Boolean).join(": "), [place, dieText(die)].filter(Boolean).join(", ")];
}

/** The problems that pass the user's filters, and for each problem whether it does. */
const listed = { order: /** @type {number[]} */ ([]), has: new Uint8Array(problemCount) };
/** A button for each of the first of them. @type {Map<number, HTMLButtonElement>} */
const problemButtons = new Map();
const moreButton = make("button", { onclick: listMoreProblems });

function listKinds() {
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (let i = 0; i < problemCount; i++) counts.set(kindOf(i), (counts.get(kindOf(i)) ?? 0) + 1);
  const options = [...counts].map(([kind, count]) => make("option", { value: kind }, `${kind} (${countText(count)})`));
  kindMenu.append(make("option", { value: "" }, "All kinds"), ...options);
  kindMenu.hidden = counts.size < 2;
  kindMenu.onchange = find;
  element("problem-section").hidden = !problemCount;
}

/** Lists the problems of the dies in view and of the chosen kind. @param {?Set<number>} nets if given, only theirs */
function listProblems(nets) {
  const kind = kindMenu.value;
  listed.order = [];
  for (let i = 0; i < problemCount; i++) {
    const onNet = !nets || nets.has(problemFacts[6 * i + 4]) || nets.has(problemFacts[6 * i + 5]);
    listed.has[i] = Number(onNet && showsDie(problemFacts[6 * i + 1]) && (!kind || kind === kindOf(i)));
    if (listed.has[i]) listed.order.push(i);
  }
  const some = listed.order.length < problemCount ? `${countText(listed.order.length)} of ` : "";
  element("problem-count").textContent = some + countText(problemCount);
  shown.problem = -1;
  problemButtons.clear();
  element("problems").replaceChildren();
  listMoreProblems();
}

function listMoreProblems() {
  moreButton.remove();
  for (const i of listed.order.slice(problemButtons.size, problemButtons.size + PAGE_OF_PROBLEMS)) {
    const [what, where] = describeProblem(i);
    const button = make("button", { className: problem(i).isLeft ? "left" : "marker", onclick: () => chooseProblem(i) }, what, make("small", {}, where));
    problemButtons.set(i, button);
    element("problems").append(button);
  }
  const more = listed.order.length - problemButtons.size;
  moreButton.textContent = `Show more (${countText(more)} left)`;
  if (more > 0) element("problems").append(moreButton);
}

/** Zooms to a problem, and picks out its nets; for a marker, only on its layer. @param {number} i */
function chooseProblem(i) {
  const { isLeft, layer, nets } = problem(i);
  problemButtons.get(shown.problem)?.removeAttribute("aria-current");
  problemButtons.get(i)?.setAttribute("aria-current", "true");
  problemButtons.get(i)?.scrollIntoView({ block: "nearest" });
  shown.problem = i;
  shown.picked = { ...pickNets(new Set(nets)), layer: isLeft ? "" : layer };
  const wiresAround = isLeft ? 40 : 15, sitesAround = 3;
  frame(new Extent().add(problemBoxes, 4 * i), wiresAround * data.WireWidth || sitesAround * data.Gap);
}

/** @param {1 | -1} by */
function stepProblem(by) {
  const at = clamp(listed.order.indexOf(shown.problem) + by, 0, listed.order.length - 1);
  if (at === problemButtons.size) listMoreProblems();
  if (at >= 0) chooseProblem(listed.order[at]);
}

/** @param {number} i */
function drawProblem(i) {
  const [x, y] = centreOf(i), at = { x: pixelX(x), y: pixelY(y) };
  if (problemFacts[6 * i]) {
    use(data.Colours.left, data.Colours.ink, 1.2);
    pen.beginPath(), pen.moveTo(at.x, at.y - 9), pen.lineTo(at.x + 8.5, at.y + 6), pen.lineTo(at.x - 8.5, at.y + 6), pen.closePath();
    return pen.fill(), pen.stroke();
  }
  const box = pixelBox(problemBoxes, 4 * i, 0);
  use(withOpacity(data.Colours.marker, 0.2), data.Colours.marker, 1.5);
  if (Math.max(box[2], box[3]) > MARK_RADIUS && (shown.problem < 0 || shown.problem === i)) pen.fillRect(...box), pen.strokeRect(...box);
  pen.beginPath();
  for (const side of [-4.5, 4.5]) pen.moveTo(at.x - 4.5, at.y - side), pen.lineTo(at.x + 4.5, at.y + side);
  use(data.Colours.paper, data.Colours.paper, 4.5), pen.stroke();
  use(data.Colours.marker, data.Colours.marker, 2.2), pen.stroke();
}

const problemsInView = () => inView(problemBoxes, 4, MARK_RADIUS).filter((i) => listed.has[i]);

function drawProblems() {
  const seen = problemsInView();
  if (seen.length > MOST_MARKS) {
    const raster = new Raster(), inks = [data.Colours.marker, data.Colours.left].map(Raster.ink);
    for (const i of seen) raster.box(pixelX(centreOf(i)[0]) - 1, pixelY(centreOf(i)[1]) - 1, 3, 3, inks[problemFacts[6 * i]]);
    raster.show();
  } else {
    pen.globalAlpha = shown.problem < 0 ? 1 : 2 * FADED;
    seen.forEach(drawProblem);
    pen.globalAlpha = 1;
  }
  if (shown.problem < 0) return;
  drawProblem(shown.problem);
  const [x, y] = centreOf(shown.problem);
  use(data.Colours.ink, data.Colours.ink, 1.5);
  ring(pixelX(x), pixelY(y), 2.5 * MARK_RADIUS);
}

/** Returns the problems whose marks are at a place. @type {(x: number, y: number) => Uint32Array} */
const problemsAt = (x, y) =>
  problemsInView().filter((i) => shown.parts.problems && Math.hypot(centreOf(i)[0] - x, centreOf(i)[1] - y) * view.zoom <= MARK_RADIUS);
