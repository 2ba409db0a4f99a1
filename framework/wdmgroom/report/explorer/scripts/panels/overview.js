// The panels of the whole plan: its totals, its lists, and what a search found.

import { html } from "../dom.js";
import { counted, number, percent } from "../numbers.js";
import { search } from "../search.js";
import { demandTable, lightpathTable, nodeTable, riskTable, spanTable } from "./lists.js";
import { descending, numberColumn, orderCaption, table, textColumn } from "./table.js";
import { aside, bar, facts, goTo } from "./widgets.js";

export function overviewPanel(plan) {
  const { offered, carried, unit } = plan;
  const reasonButton = ({ reason }) =>
    goTo({ kind: "blocked", title: `Blocked: ${reason}`, reason }, reason);
  const content = [
    aside(
      `${counted(plan.nodes.length, "node")}, ${counted(plan.spans.length, "link")}, `,
      `${counted(plan.demands.length, "demand")}.`,
      plan.duplex && " Duplex: every count is of both ways.",
    ),
    bar(offered, { working: carried, lost: offered - carried }),
    facts([
      [`offered (${unit})`, number(offered)],
      [`carried (${unit})`, number(carried)],
      ["throughput", percent(carried, offered)],
      ...plan.totals,
    ]),
    !Number.isSafeInteger(offered) && aside("A browser rounds amounts as large as these."),
    table("Blocked traffic", plan.blocked, [
      textColumn("reason", (row) => row.reason, reasonButton),
      numberColumn(unit, (row) => row.amount),
      numberColumn(
        "of offered",
        (row) => row.amount,
        (row) => percent(row.amount, offered),
      ),
    ]),
    html("h4", {}, "How to explore"),
    aside(
      "Click a node or a link, or open a list above. Drag the map to pan. ",
      "To zoom, click it and scroll.",
    ),
    aside(
      "Keys: / searches, Tab and Enter choose, Backspace goes back, Esc comes here. ",
      "On the map, the arrows pan, + and - zoom, and 0 shows it all.",
    ),
  ];
  return { content };
}

export function blockedPanel(plan, { reason }) {
  const demands = plan.demands.filter((demand) => demand.blocked && demand.reason === reason);
  const { meaning } = plan.blocked.find((row) => row.reason === reason);
  return {
    content: [
      html("p", {}, meaning),
      demandTable(orderCaption("The most blocked first"), mostBlockedFirst(demands)),
    ],
  };
}

export function mostBlockedFirst(demands) {
  return descending(demands, (demand) => demand.blocked * demand.rate);
}

export function listPanel(plan, { title }) {
  const makeTable = {
    Nodes: () => nodeTable(orderCaption("In the plan's order"), plan.nodes),
    Links: () =>
      spanTable(
        plan,
        orderCaption("The fullest first"),
        descending(plan.spans, (span) => span.use),
      ),
    Lightpaths: () => lightpathTable(plan, orderCaption("In the plan's order"), plan.lightpaths),
    Demands: () =>
      demandTable(orderCaption("The most blocked first"), mostBlockedFirst(plan.demands)),
    Cuts: () =>
      riskTable(
        plan,
        orderCaption("The worst first"),
        descending(plan.risks, (risk) => risk.lost),
      ),
  }[title];
  return { content: makeTable() ?? aside("This plan has none.") };
}

export function searchPanel(plan, { query }) {
  const found = search(plan, query);
  if (!found.length) return { content: aside(`Nothing matches “${query}”.`) };
  const ofKind = (kind) => found.filter((item) => item.kind === kind);
  const content = [
    aside(`${number(found.length)} found. Enter opens `, goTo(found[0]), "."),
    nodeTable("Nodes", ofKind("node")),
    spanTable(plan, "Links", ofKind("span")),
    lightpathTable(plan, "Lightpaths", ofKind("lightpath")),
    demandTable("Demands", ofKind("demand")),
    riskTable(plan, "Cuts", ofKind("risk")),
  ];
  return { content };
}
