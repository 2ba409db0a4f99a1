// A table that sorts by any column, and makes its rows a page at a time: a plan may be large.
//
// A column is { title, value, cell, isNumber }. `value` gives what an item is sorted by, and
// `cell` what is shown for it.

import { html, setChildren } from "../dom.js";
import { number } from "../numbers.js";

const FIRST_ROWS = 25;
const MORE_ROWS = 100;
const NATURAL_ORDER = new Intl.Collator("en", { numeric: true });

export function textColumn(title, value, cell = value) {
  return { title, value, cell, isNumber: false };
}

export function numberColumn(title, value, cell = (item) => number(value(item))) {
  return { title, value, cell, isNumber: true };
}

/** Null without items. A column that is false is left out. */
export function table(caption, items, columns) {
  return items.length ? new SortedTable(caption, items, columns.filter(Boolean)).element : null;
}

/** A caption that states the rows' order, and so changes when they are sorted. */
export function orderCaption(text) {
  return html("span", { class: "order" }, text);
}

/** A copy, with the greatest value first. */
export function descending(items, valueOf) {
  return [...items].sort((one, other) => valueOf(other) - valueOf(one));
}

class SortedTable {
  constructor(caption, items, columns) {
    Object.assign(this, { items: [...items], columns, shown: FIRST_ROWS });
    this.headings = new Map(columns.map((column) => [column, this.heading(column)]));
    this.body = html("tbody");
    this.more = html("button", { class: "action", click: () => this.showMore() });
    const head = html("thead", {}, html("tr", {}, [...this.headings.values()]));
    const whole = html("table", {}, html("caption", {}, caption), head, this.body);
    this.element = html("div", {}, whole, this.more);
    this.fill();
  }

  heading(column) {
    const button = html("button", { click: () => this.sortBy(column) }, column.title);
    return html("th", { scope: "col", class: column.isNumber ? "number" : "" }, button);
  }

  fill() {
    const cell = (column, item) =>
      html("td", { class: column.isNumber ? "number" : "" }, column.cell(item));
    const row = (item) =>
      html(
        "tr",
        {},
        this.columns.map((column) => cell(column, item)),
      );
    setChildren(this.body, this.items.slice(0, this.shown).map(row));
    this.more.hidden = this.shown >= this.items.length;
    this.more.textContent = `Show more (${number(this.items.length - this.shown)} left)`;
  }

  showMore() {
    const firstNew = this.shown;
    this.shown += MORE_ROWS;
    this.fill();
    this.body.rows[firstNew].querySelector("button")?.focus();
  }

  /** Numbers go largest first and text from A. A second click turns that round. */
  sortBy(column) {
    const heading = this.headings.get(column);
    const before = heading.getAttribute("aria-sort");
    const isDescending = before ? before === "ascending" : column.isNumber;
    const compare = column.isNumber ? (a, b) => a - b : NATURAL_ORDER.compare;
    const sign = isDescending ? -1 : 1;
    this.items.sort((one, other) => sign * compare(column.value(one), column.value(other)));
    for (const other of this.headings.values()) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", isDescending ? "descending" : "ascending");
    this.element.querySelector("caption .order")?.replaceChildren(`By ${column.title}`);
    this.fill();
  }
}
