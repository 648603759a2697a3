// @ts-check
// Finds nets and terminals by name.

const searchBox = /** @type {HTMLInputElement} */ (element("search"));

/** In the list of matches, a terminal is its number, and a net is ~ its number. @type {(match: number) => Selected} */
const matched = (match) => (match >= 0 ? { terminal: match } : { net: ~match });

const matchList = new RowList(
  element("matches"),
  (match) => make("button", {}, match >= 0 ? identity(match) : fullNetText(~match)),
  (match) => selectAndFrame(matched(match)),
);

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

/** @param {string} text */
const plain = (text) => (text.includes("\\") ? text.replaceAll("\\", "") : text).toLowerCase();

/** Those of the nets, and those of the terminals. */
const plainNames = once(() => [allNetNames(), data.Names ?? []].map((names) => names.map(plain)));

/**
 * Returns the nets and terminals whose name is the query or, if there are none, contains it; with the
 * terminals of those nets. In a query, * stands for any text. Escapes and case do not count.
 * @param {string} query
 * @returns {Picked}
 */
function search(query) {
  const parts = plain(query).split("*");
  const [netFits, nameFits] = plainNames().map((names) => names.map((name) => fits(name, parts)));
  const best = netFits.includes(2) || nameFits.includes(2) ? 2 : 1;
  const nets = new Set(those(netFits.length, (net) => netFits[net] === best && showsDie(dieOfNet(net) ?? shown.die)));
  const found = those(terminalCount, (i) => showsDie(dieOf(i)) && (nameFits[i] === best || nets.has(netOf(i))));
  for (const i of found) if (netOf(i) >= 0) nets.add(netOf(i));
  return { terminals: found, nets };
}

/** Lists the terminals, longest moves first, and then the nets that have none. @param {?Picked} found */
function listMatches(found) {
  const bare = new Set(found?.nets), foundTerminals = [...(found?.terminals ?? [])].reverse();
  for (const i of foundTerminals) bare.delete(netOf(i));
  matchList.set(foundTerminals.concat([...bare].map((net) => ~net)));
  element("found").textContent = found ? foundText(found) : "";
}

/** Counts as the report does, where a terminal is one that may move. @param {Picked} found */
function foundText({ terminals: all, nets }) {
  const fixed = all.filter((i) => fixedTerminals().has(i)).length, movable = all.length - fixed;
  const counts = [movable ? counted(movable, "terminal") : "", fixed ? `${countText(fixed)} fixed` : "", nets.size ? counted(nets.size, "net") : ""];
  return counts.some(Boolean) ? `${joined(counts)}. Enter zooms in.` : "No net or terminal matches";
}

/** Brings the map and the lists in line with the search box, the menus and the die in view. */
function applyFilters() {
  const query = searchBox.value.trim();
  shown.found = query ? search(query) : null;
  listMatches(shown.found);
  for (const section of problemSections) section.filter(shown.found);
  redraw();
}

/** Shows what a new query finds. */
function find() {
  select(null);
  applyFilters();
}

/** Also zooms to what is found, and selects it if it is one terminal or one net. */
function findAndFrame() {
  find();
  if (!shown.found) return;
  const { order } = matchList, { nets } = shown.found;
  if (order.length === 1) select(matched(order[0]));
  else if (nets.size === 1) select({ net: [...nets][0] });
  framePicked(shown.found);
}
