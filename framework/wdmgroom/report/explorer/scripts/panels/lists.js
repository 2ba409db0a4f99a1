// A table for each kind of thing, wherever several of them are listed.

import { number, outOf, percent, totalKm } from "../numbers.js";
import { endsOf, fillOf } from "../plan.js";
import { numberColumn, table, textColumn } from "./table.js";
import { goTo } from "./widgets.js";

export function nodeTable(caption, nodes) {
  return table(caption, nodes, [
    textColumn(
      "node",
      (node) => node.name,
      (node) => goTo(node),
    ),
    numberColumn("links", (node) => node.spans.length),
    numberColumn("lightpath ends", (node) => node.ending.length),
    numberColumn("passing through", (node) => node.passing.length),
  ]);
}

export function spanTable(plan, caption, spans) {
  const nameOf = (span) => span.nodes.map((node) => node.name).join(" - ");
  const kmOf = (span) => totalKm(span.links.slice(0, 1));
  return table(caption, spans, [
    textColumn("link", nameOf, (span) => goTo(span, nameOf(span))),
    spans.some((span) => kmOf(span) !== null) && numberColumn("km", kmOf, (span) => km(kmOf(span))),
    numberColumn(
      "in use",
      (span) => span.use,
      (span) => percent(span.use),
    ),
    numberColumn(`traffic (${plan.unit})`, (span) => span.traffic),
  ]);
}

/** Whole km keep a column's digits in line. */
export function km(length) {
  return number(length === null ? null : Math.round(length));
}

/** The columns that name a row's lightpath. */
export function lightpathColumns(lightpathOf = (row) => row) {
  const idButton = (lightpath) =>
    goTo(lightpath, String(lightpath.id), { class: "goes", "aria-label": lightpath.title });
  return namingColumns("lightpath", lightpathOf, (lightpath) => lightpath.id, idButton);
}

/** The columns that name a row's demand. */
export function demandColumns(demandOf = (row) => row) {
  const idButton = (demand) =>
    goTo(demand, String(demand.position), { class: "goes", "aria-label": demand.title });
  return namingColumns("demand", demandOf, (demand) => demand.position, idButton);
}

function namingColumns(title, itemOf, idOf, idButton) {
  // The ends are a larger target for a mouse; the keyboard needs only one stop in a row.
  const endsButton = (item) => goTo(item, endsOf(item), { class: "goes", tabindex: -1 });
  return [
    numberColumn(
      title,
      (row) => idOf(itemOf(row)),
      (row) => idButton(itemOf(row)),
    ),
    textColumn(
      "ends",
      (row) => endsOf(itemOf(row)),
      (row) => endsButton(itemOf(row)),
    ),
  ];
}

export function lightpathTable(plan, caption, lightpaths) {
  return table(caption, lightpaths, [
    ...lightpathColumns(),
    plan.hasModes && textColumn("mode", (lightpath) => lightpath.mode),
    numberColumn("fill", fillOf, (lightpath) => percent(fillOf(lightpath))),
  ]);
}

export function demandTable(caption, demands) {
  const carriedOf = (demand) => demand.count - demand.blocked;
  return table(caption, demands, [
    ...demandColumns(),
    numberColumn(
      "rate",
      (demand) => demand.rate,
      (demand) => demand.rateName,
    ),
    numberColumn("units carried", carriedOf, (demand) => outOf(carriedOf(demand), demand.count)),
  ]);
}

export function riskTable(plan, caption, risks) {
  return table(caption, risks, [
    textColumn(
      "cut",
      (risk) => risk.name,
      (risk) => goTo(risk, risk.name),
    ),
    plan.hasBackups && numberColumn("saved", (risk) => risk.saved),
    numberColumn(`lost (${plan.unit})`, (risk) => risk.lost),
  ]);
}
