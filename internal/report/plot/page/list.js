// @ts-check
// A list of buttons. It holds only some pages of a long list, and is one stop for the Tab key.

const ROWS_IN_PAGE = 100;

class RowList {
  /** The items, each a number. @type {number[]} */
  order = [];
  /** The item that was chosen last. @type {?number} */
  current = null;
  /** The buttons of order[first] and those after it. @type {HTMLButtonElement[]} */
  #buttons = [];
  #first = 0;
  #earlier = make("button", { className: "more", onclick: () => this.#extend(-1) });
  #later = make("button", { className: "more", onclick: () => this.#extend(1) });

  /**
   * @param {HTMLElement} box
   * @param {(item: number) => HTMLButtonElement} makeButton
   * @param {(item: number) => void} choose
   */
  constructor(box, makeButton, choose) {
    this.box = box;
    this.makeButton = makeButton;
    this.choose = choose;
    box.onkeydown = (event) => this.#onKey(event);
  }

  /** Replaces the items. The list keeps its place if it still has the current one. @param {number[]} order */
  set(order) {
    this.order = order;
    if (this.current !== null && !order.includes(this.current)) this.current = null;
    this.#showPageOf(Math.max(this.#position(), 0));
    this.box.scrollTop = 0;
    this.#markCurrent()?.scrollIntoView({ block: "nearest" });
  }

  /** Makes an item the current one, and brings its row into view. @param {number} item */
  reveal(item) {
    const at = this.order.indexOf(item);
    if (at < 0) return;
    const hadFocus = this.box.contains(document.activeElement);
    this.current = item;
    if (!this.#buttons[at - this.#first]) this.#showPageOf(at);
    this.box.closest("details")?.setAttribute("open", "");
    const button = this.#markCurrent();
    if (hadFocus) button?.focus({ preventScroll: true });
    button?.scrollIntoView({ block: "nearest" });
  }

  /** Chooses the item so many rows on, or the first if none is current. @param {number} by */
  step(by) {
    if (this.order.length) this.choose(this.order[clamp(this.#position() + by, 0, this.order.length - 1)]);
  }

  /** Chooses the first item or the current one, and puts the focus on it. */
  enter() {
    this.step(0);
    this.#markCurrent()?.focus();
  }

  #position() {
    return this.current === null ? -1 : this.order.indexOf(this.current);
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    /** @type {Record<string, number>} */
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10, End: Infinity, Home: -Infinity };
    if (!(event.key in steps)) return;
    event.preventDefault();
    this.step(steps[event.key]);
  }

  /** @type {(from: number, to: number) => HTMLButtonElement[]} */
  #makeButtons(from, to) {
    return this.order.slice(from, to).map((item) => Object.assign(this.makeButton(item), { tabIndex: -1, onclick: () => this.choose(item) }));
  }

  /** @param {number} at */
  #showPageOf(at) {
    this.#first = at - (at % ROWS_IN_PAGE);
    this.#buttons = this.#makeButtons(this.#first, this.#first + ROWS_IN_PAGE);
    this.box.replaceChildren(...this.#buttons);
    this.#offerMore();
  }

  /** Adds a page at one end. @param {1 | -1} end */
  #extend(end) {
    const from = end < 0 ? this.#first - ROWS_IN_PAGE : this.#first + this.#buttons.length;
    const added = this.#makeButtons(from, from + ROWS_IN_PAGE);
    if (end < 0) {
      this.#first = from;
      this.#buttons.unshift(...added);
      this.#earlier.replaceWith(...added);
    } else {
      this.#buttons.push(...added);
      this.#later.replaceWith(...added);
    }
    this.#offerMore();
    added.at(end < 0 ? -1 : 0)?.focus();
  }

  #offerMore() {
    const later = this.order.length - this.#first - this.#buttons.length;
    this.#earlier.textContent = `Show earlier (${countText(this.#first)} more)`;
    this.#later.textContent = `Show later (${countText(later)} more)`;
    if (this.#first > 0) this.box.prepend(this.#earlier);
    if (later > 0) this.box.append(this.#later);
  }

  /** Returns the current item's button, if it has one. @returns {HTMLButtonElement | undefined} */
  #markCurrent() {
    const current = this.#buttons[this.#position() - this.#first];
    for (const button of this.#buttons) {
      button.setAttribute("aria-current", String(button === current));
      button.tabIndex = button === (current ?? this.#buttons[0]) ? 0 : -1;
    }
    return current;
  }
}
