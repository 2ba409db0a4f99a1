// The colours of links, and the line below the map that says what is drawn.

import { html } from "../dom.js";

const UNUSED_COLOUR = "#ccd2d9";
const FULL_COLOUR = "#d55e00";
// From nearly empty to nearly full. It darkens all the way, so it reads without colour too.
const RAMP = ["#c2e08c", "#7fcdab", "#3fb0c4", "#2c7fb8", "#22307f"];

export function colourOfUse(share) {
  if (share === 0) return UNUSED_COLOUR;
  if (share === 1) return FULL_COLOUR;
  const along = share * (RAMP.length - 1);
  const below = Math.floor(along);
  return `color-mix(in srgb, ${RAMP[below]}, ${RAMP[below + 1]} ${100 * (along - below)}%)`;
}

export function legendOfNetwork(plan) {
  const gradient = `background: linear-gradient(to right, ${RAMP.join(", ")})`;
  const ramp = html("span", { class: "ramp", style: gradient });
  const swatch = (colour) => html("span", { class: "swatch", style: `--colour: ${colour}` });
  const converter = html("span", { class: "converter" }, "●");
  const entries = [
    [`${plan.slotWord}s in use: 0`, ramp, "100%"],
    plan.spans.some((span) => span.use === 0) && [swatch(UNUSED_COLOUR), "unused"],
    plan.spans.some((span) => span.use === 1) && [swatch(FULL_COLOUR), "full"],
    "width: traffic",
    plan.nodes.some((node) => !node.grooms) && "△ does not groom",
    plan.nodes.some((node) => node.converts) && [converter, "converts"],
    plan.layout.note,
  ];
  return entries.filter(Boolean).map((entry) => html("span", {}, entry));
}

/** One entry for each meaning among the marks. */
export function legendOfMarks(marks) {
  const explained = marks.filter((mark) => mark.meaning);
  const byMeaning = new Map(explained.map((mark) => [mark.meaning, mark]));
  return [...byMeaning.values()].map(({ shape, style, meaning }) => {
    const swatch =
      shape === "cross" ? html("b", {}, "✕") : html("span", { class: `swatch ${shape} ${style}` });
    return html("span", {}, swatch, meaning);
  });
}
