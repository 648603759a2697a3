// @ts-check
// Finds nets and terminals by name.

const MOST_MATCHES_LISTED = 100;
const searchBox = /** @type {HTMLInputElement} */ (element("search"));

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

/**
 * Returns some nets with their terminals.
 * @param {Set<number>} nets
 * @param {(terminal: number) => boolean} also takes further terminals
 * @returns {Picked}
 */
function pickNets(nets, also = () => false) {
  const picked = [];
  for (let i = 0; i < terminalCount; i++) if (showsDie(dieOf(i)) && (nets.has(netOf(i)) || also(i))) picked.push(i);
  return { nets, terminals: picked };
}

/**
 * Returns the nets and terminals whose name is the query or, if there are none,
 * contains it. In a query, * stands for any text. Escapes and case do not count.
 * @param {string} query
 */
function search(query) {
  /** @param {string} text */
  const plain = (text) => (text.includes("\\") ? text.replaceAll("\\", "") : text).toLowerCase();
  const parts = plain(query).split("*");
  const [netFits, nameFits] = [netNames, data.Names ?? []].map((names) => names.map((name) => fits(plain(name), parts)));
  const best = netFits.includes(2) || nameFits.includes(2) ? 2 : 1;
  return pickNets(new Set(netFits.flatMap((fit, net) => (fit === best ? [net] : []))), (i) => nameFits[i] === best);
}

/** Zooms to the terminals that are picked; to the wiring if there are none. @param {Picked} picked */
function framePicked(picked) {
  const extent = new Extent(), sitesAround = data.WireWidth ? 2 : 5;
  for (const i of picked.terminals) extent.add(terminals, 4 * i);
  if (!picked.terminals.length) addWiring(extent, picked.nets);
  if (extent.x0 > extent.x1) for (const i of listed.order) extent.add(problemBoxes, 4 * i);
  frame(extent, sitesAround * data.Gap);
}

/** Returns a button for each of the first matches: terminals by length of move, then nets that have none. @param {Picked} picked */
function matchButtons(picked) {
  const bare = new Set(picked.nets);
  for (const i of picked.terminals) bare.delete(netOf(i));
  /** @type {(text: string, one: Picked) => HTMLButtonElement} */
  const button = (text, one) => make("button", { onclick: () => framePicked((shown.picked = one)) }, text);
  const buttons = [
    ...picked.terminals.slice(-MOST_MATCHES_LISTED).reverse().map((i) => button(identity(i).join(", "), { terminals: [i], nets: new Set([netOf(i)]) })),
    ...[...bare].slice(0, MOST_MATCHES_LISTED).map((net) => button(netText(net), { terminals: [], nets: new Set([net]) })),
  ];
  return { count: picked.terminals.length + bare.size, buttons: buttons.slice(0, MOST_MATCHES_LISTED) };
}

/** Brings the map and both lists in line with the search box and the filters. */
function find() {
  const query = searchBox.value.trim(), picked = query ? search(query) : null;
  const { count, buttons } = picked ? matchButtons(picked) : { count: 0, buttons: [] };
  element("found").textContent = !picked ? "" : count ? `${countText(count)} found; Enter zooms in` : "No net or terminal matches";
  element("matches").replaceChildren(...buttons);
  listProblems(picked && new Set([...picked.nets, ...picked.terminals.map(netOf).filter((net) => net >= 0)]));
  shown.picked = picked;
  redraw();
}

function findAndFrame() {
  find();
  if (shown.picked) framePicked(shown.picked);
}

/** @param {string} query */
function searchFor(query) {
  searchBox.value = query;
  find();
}
