// The small parts that panels are made of.

import { html } from "../dom.js";

/** A button that selects something: main.js listens for its event. */
export function goTo(item, text = item.title, attributes = { class: "goes" }) {
  const click = (event) =>
    event.target.dispatchEvent(new CustomEvent("pick", { detail: item, bubbles: true }));
  return html("button", { ...attributes, click }, text);
}

export function actionTo(item, text) {
  return goTo(item, text, { class: "action" });
}

/** Such as "A → B", where each node can be selected. */
export function endButtons({ source, target }) {
  return html("p", {}, goTo(source), " → ", goTo(target));
}

/** Pairs of a name and a value. An entry that is false is left out. */
export function facts(pairs) {
  const tile = ([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value));
  return html("dl", { class: "facts" }, pairs.filter(Boolean).map(tile));
}

/** `parts` has the amount of each style. */
export function bar(whole, parts) {
  const segments = Object.entries(parts).map(([style, amount]) =>
    html("span", { class: style, style: `width: ${whole ? (100 * amount) / whole : 0}%` }),
  );
  return html("div", { class: "bar", "aria-hidden": true }, segments);
}

export function aside(...children) {
  return html("p", { class: "aside" }, children);
}
