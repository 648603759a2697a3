// @ts-check
// What is selected, and the panel that says all that is known of it.

const MOST_LINKS = 20; // in one row of the panel

/** @typedef {[string, ...(Node | string)[]]} PanelRow a label, and what follows it */

/** Returns some nets with their terminals. @type {(nets: number[]) => Picked} */
function pickNets(nets) {
  const set = new Set(nets.filter((net) => net >= 0));
  return { nets: set, terminals: those(terminalCount, (i) => set.has(netOf(i))) };
}

/** Returns what stands out on the map when something is selected. @type {(selected: Selected) => Picked} */
function pickedFor({ terminal, problem, net = -1 }) {
  if (terminal !== undefined) {
    const pair = [terminal, partnerOf(terminal)].filter((i) => i >= 0), nets = new Set(pair.map(netOf).filter((own) => own >= 0));
    return { terminals: pair.sort((a, b) => a - b), nets };
  }
  if (problem === undefined) return pickNets([net]);
  if (terminalOfProblem(problem) >= 0) return pickedFor({ terminal: terminalOfProblem(problem) });
  return { ...pickNets(netsOfProblem(problem)), layer: typeOf(problem) === "net" ? "" : factsOf(problem).Layer };
}

/** Selects something, or nothing. The search and the lists keep their places. @param {?Selected} selected */
function select(selected) {
  const panel = element("selection"), hadFocus = panel.contains(document.activeElement);
  shown.selected = selected && { ...selected, picked: pickedFor(selected) };
  panel.hidden = !selected;
  element("selected").replaceChildren(...(shown.selected ? panelFor(shown.selected, shown.selected.picked) : []));
  panel.scrollTop = 0;
  if (hadFocus) (selected ? panel : canvas).focus();
  redraw();
  if (!selected) return;
  showPanel(true);
  element("sections").querySelector(":focus")?.scrollIntoView({ block: "nearest" }); // the panel may have pushed it out
  const { terminal, problem, net = -1 } = selected;
  if (problem === undefined) matchList.reveal(terminal ?? ~net);
  else for (const { list } of problemSections) list.reveal(problem);
}

/** @param {Selected} selected */
function selectAndFrame(selected) {
  const { terminal, problem, net = -1 } = selected;
  let die = dieOfNet(net);
  if (terminal !== undefined) die = dieOf(terminal);
  if (problem !== undefined) die = factsOf(problem).Die;
  if (die !== undefined && !showsDie(die)) showDie(die);
  select(selected);
  frameSelected();
}

function frameSelected() {
  if (!shown.selected) return;
  const { problem, picked } = shown.selected;
  if (problem === undefined) return framePicked(picked);
  const wiresAround = typeOf(problem) === "net" ? 40 : 15, sitesAround = 3;
  frame(new Extent().add(problemBoxes, 4 * problem), wiresAround * data.WireWidth || sitesAround * data.Gap);
}

/** Zooms to the terminals that are picked; to the wiring or the problems if there are none. @param {Picked} picked */
function framePicked(picked) {
  const extent = new Extent(), sitesAround = data.WireWidth ? 2 : 5;
  for (const i of picked.terminals) extent.add(terminals, 4 * i);
  if (extent.isEmpty()) eachWireOf(picked.nets, (_, rows, at) => extent.add(rows, at));
  if (extent.isEmpty()) for (const i of problemsOf(picked)) extent.add(problemBoxes, 4 * i);
  frame(extent, sitesAround * data.Gap);
}

/** @param {Picked} picked */
const problemsOf = ({ nets }) => those(problemCount, (i) => isOnNets(i, nets));

/** @type {(text: string, selected: Selected) => HTMLButtonElement} */
const link = (text, selected) => make("button", { className: "link", onclick: () => selectAndFrame(selected) }, text);

/** Returns a row of links, or no row. @type {(label: string, items: number[], toLink: (item: number) => Node) => PanelRow[]} */
function linkRows(label, items, toLink) {
  const more = items.length > MOST_LINKS ? [`and ${countText(items.length - MOST_LINKS)} more`] : [];
  return items.length ? [[label, ...items.slice(0, MOST_LINKS).map(toLink), ...more]] : [];
}

/** @param {number} i */
const terminalLink = (i) => link(`${identity(i)}, at ${finalPlaceText(i)}`, { terminal: i });
/** @param {number} i */
const problemLink = (i) => link(describeProblem(i), { problem: i });
/** @param {number} net */
const netLink = (net) => link(netNames[net], { net });

/** Returns a row, or none if its text is empty. @type {(label: string, text: string) => PanelRow[]} */
const textRows = (label, text) => (text ? [[label, text]] : []);

/** Returns the other terminals that end where one ends, or began where it began. @param {number} terminal */
function sharingItsPlace(terminal) {
  const [x, y, dx, dy] = terminals.subarray(4 * terminal, 4 * terminal + 4), partner = partnerOf(terminal);
  return those(terminalCount, (i) => {
    const at = 4 * i, began = terminals[at] === x && terminals[at + 1] === y;
    const ends = terminals[at] + terminals[at + 2] === x + dx && terminals[at + 1] + terminals[at + 3] === y + dy;
    return (began || ends) && i !== terminal && i !== partner;
  });
}

/** @type {(i: number) => PanelRow[]} */
function terminalRows(i) {
  const own = those(problemCount, (problem) => terminalOfProblem(problem) === i), partner = partnerOf(i);
  /** @param {string} type */
  const ownTexts = (type) => own.filter((problem) => typeOf(problem) === type).map((problem) => factsOf(problem).Text).join("\n");
  return [
    ...linkRows("net", netOf(i) < 0 ? [] : [netOf(i)], netLink),
    ...textRows("die", dieText(dieOf(i))),
    ...whereabouts(i),
    ...textRows("violations", ownTexts("terminal")),
    ...textRows("note", ownTexts("remark")),
    ...(partner >= 0 ? linkRows("partner", [partner], terminalLink) : textRows("partner", data.Partners ? "none" : "")),
    ...linkRows("same place", sharingItsPlace(i), terminalLink),
  ];
}

/** @type {(i: number) => PanelRow[]} */
function problemRowsOf(i) {
  const { Die, Kind, Text, Layer } = factsOf(i), [low, high] = cornerTexts(Die, exactProblemBox(i));
  return [
    ...textRows("kind", Kind === Text ? "" : Kind),
    ...linkRows("nets", netsOfProblem(i), netLink),
    ...textRows("die", dieText(Die)),
    ...textRows("layer", Layer),
    low === high ? ["at", low] : ["box", `${low} to ${high}`],
  ];
}

/** Returns the figures of the nets that are among those worst off. @type {(nets: Set<number>) => PanelRow[]} */
function figureRows(nets) {
  const figures = (data.WorstNets ?? []).flatMap((net, row) => {
    const cells = nets.has(net) ? data.Worst.Rows?.[row].Cells ?? [] : [];
    return cells.map((cell, k) => cell && `${data.Worst.Columns?.[k]}: ${cell}`);
  });
  return textRows("worst off", joined(figures, "\n"));
}

/** @type {(tag: "th" | "td", cells: (Node | string)[]) => HTMLElement} */
const tableRow = (tag, cells) => make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));

/** Returns a table of what a net lost and gained on each layer, or a line that says why there is none. @param {number} net */
function changeTable(net) {
  const changes = changesOf(net), columns = CHANGES.filter((change) => changes.some((row) => row.shapes[change]));
  if (!changes.length) {
    const drawn = net < drawnNetCount ? "" : ` The page has none of its wiring.`;
    const text = data.Check ? drawn : `No wiring changed in ${fullNetText(net)}.${drawn}`;
    return make("p", { hidden: !text || !data.Unit }, text.trim());
  }
  /** @type {(row: LayerChange, change: Change) => string} */
  const cell = ({ shapes, lengths }, change) => {
    const length = lengths[change], count = shapes[change];
    return joined([length ? lengthText(length) : "", count ? `(${countText(count)})` : ""], " ");
  };
  const rows = changes.map((row) => tableRow("td", [row.layer.Name, ...columns.map((change) => cell(row, change))]));
  const caption = make("caption", {}, `Wire length (and shapes) of ${fullNetText(net)}`);
  return make("table", {}, caption, tableRow("th", ["layer", ...columns.map((change) => CHANGE_WORDS[change])]), ...rows);
}

/** @type {(selected: Selected, picked: Picked) => HTMLElement[]} */
function panelFor({ terminal, problem, net = -1 }, picked) {
  if (problem !== undefined && terminalOfProblem(problem) >= 0) return panelFor({ terminal: terminalOfProblem(problem) }, picked);
  let title = fullNetText(net), rows = linkRows("terminals", picked.terminals, terminalLink);
  if (terminal !== undefined) [title, rows] = [terminalName(terminal), terminalRows(terminal)];
  if (problem !== undefined) [title, rows] = [problemTitle(problem), problemRowsOf(problem)];
  const related = problem === undefined ? problemsOf(picked).filter((i) => terminalOfProblem(i) !== terminal) : [];
  rows.push(
    ...linkRows("problems", related.filter((i) => typeOf(i) !== "remark"), problemLink),
    ...linkRows("remarks", related.filter((i) => typeOf(i) === "remark"), problemLink),
    ...figureRows(picked.nets),
  );
  const cells = rows.flatMap(([label, ...content]) => [make("dt", {}, label), make("dd", {}, ...content)]);
  return [make("h2", {}, title), make("dl", {}, ...cells), ...[...picked.nets].map(changeTable)];
}

/** Returns the panel as plain text. */
function selectedText() {
  return [...element("selected").querySelectorAll("h2, dt, caption, tr, p:not([hidden])")].map((part) => {
    if (part.tagName === "TR") return [...part.children].map((cell) => cell.textContent).join("\t");
    if (part.tagName !== "DT") return part.textContent;
    return `${part.textContent}\t${[...(part.nextSibling?.childNodes ?? [])].map((node) => node.textContent).join("\n").replaceAll("\n", "\n\t")}`;
  }).join("\n");
}

/** Unlike the newer clipboard API, this also works in a page that is served without TLS. */
function copySelected() {
  document.addEventListener("copy", (event) => {
    event.clipboardData?.setData("text/plain", selectedText());
    event.preventDefault();
  }, { once: true });
  getSelection()?.selectAllChildren(element("selected"));
  document.execCommand("copy");
}

function addWorstNets() {
  const rows = (data.WorstNets ?? []).map((net, row) => tableRow("td", [netLink(net), ...(data.Worst.Rows?.[row].Cells ?? [])]));
  element("worst").append(tableRow("th", ["net", ...(data.Worst.Columns ?? [])]), ...rows);
  element("worst-section").hidden = !rows.length;
}
