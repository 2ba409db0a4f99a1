// The colours of links, and the line below the map that says what is drawn.

import { html } from "../dom.js";

const UNUSED_COLOUR = "#ccd2d9";
// From nearly empty to full. It darkens all the way, so it reads without colour too.
const RAMP = ["#b5dd8f", "#58bfb0", "#2b8cbe", "#3a4fa3", "#5a1668"];

export function colourOfUse(share) {
  if (share === 0) return UNUSED_COLOUR;
  const along = share * (RAMP.length - 1);
  const below = Math.min(Math.floor(along), RAMP.length - 2);
  return `color-mix(in srgb, ${RAMP[below]}, ${RAMP[below + 1]} ${100 * (along - below)}%)`;
}

export function legendOfNetwork(plan) {
  const gradient = `background: linear-gradient(to right, ${RAMP.join(", ")})`;
  const ramp = html("span", { class: "ramp", style: gradient });
  const unused = html("span", { class: "swatch", style: `--colour: ${UNUSED_COLOUR}` });
  const converter = html("span", { class: "converter" }, "●");
  const entries = [
    [`${plan.slotWord}s in use, fuller way: 0`, ramp, "100%"],
    plan.spans.some((span) => span.use === 0) && [unused, "unused"],
    "width: traffic",
    plan.nodes.some((node) => !node.grooms) && "△ does not groom",
    plan.nodes.some((node) => node.converts) && [converter, "converts"],
    plan.layout.note,
  ];
  return entries.filter(Boolean).map((entry) => html("span", {}, entry));
}

/** One entry for each meaning among the marks. */
export function legendOfMarks(marks) {
  const byMeaning = new Map(marks.map((mark) => [mark.meaning, mark]));
  return [...byMeaning.values()].map(({ shape, style, meaning }) => {
    const swatch = shape === "cross" ? "✕" : html("span", { class: `swatch ${shape} ${style}` });
    return html("span", {}, swatch, meaning);
  });
}
