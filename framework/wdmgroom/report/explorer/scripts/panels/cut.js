// A cut: the traffic that it hits, what backups save, and what is lost.
// data.py has decided what survives each risk; this only gathers it.

import { html } from "../dom.js";
import { linesUnder, markOf, ringsAt } from "../map/marks.js";
import { number, percent } from "../numbers.js";
import { demandColumns, lightpathColumns } from "./lists.js";
import { descending, numberColumn, table, textColumn } from "./table.js";
import { actionTo, aside, bar, facts } from "./widgets.js";

export function cutPanel(plan, risk) {
  const isSaved = (item) => item.savedFrom.includes(risk.position);
  const routes = [...new Set(risk.lightpaths.flatMap((lightpath) => lightpath.routes))];
  const command = html("code", {}, "wdmgroom failures PLAN.json --restore");
  const content = [
    bar(risk.hit, { backup: risk.saved, lost: risk.lost }),
    facts([
      [`hit (${plan.unit})`, number(risk.hit)],
      ["saved by backups", number(risk.saved)],
      ["lost", number(risk.lost)],
      risk.node !== null && ["lost at the node", number(risk.lostAtNode)],
      ["lost, of all carried", percent(risk.lost, plan.carried)],
    ]),
    risk.lost > risk.lostAtNode && aside("Nothing is groomed again here. To try that: ", command),
    risk.spans.map((span) => actionTo(span, span.title)),
    table("Lightpaths cut", risk.lightpaths, [
      ...lightpathColumns(),
      textColumn("now", (lightpath) => (isSaved(lightpath) ? "on backup" : "dark")),
    ]),
    table("Demands hit", damageByDemand(routes, isSaved), [
      ...demandColumns((row) => row.demand),
      plan.hasBackups && numberColumn("saved", (row) => row.saved),
      numberColumn("lost", (row) => row.lost),
    ]),
  ];
  const dark = risk.lightpaths.filter((lightpath) => !isSaved(lightpath));
  const ends = risk.spans.flatMap((span) => span.nodes);
  const marks = [
    ...linesUnder(dark, "lost faint", "lightpaths gone dark"),
    ...linesUnder(backupsInUse(risk, routes, isSaved), "backup dashed", "backups in use"),
    ...risk.spans.map((span) => markOf("cross", span.nodes, "plain", "cut")),
    ...ringsAt(ends, "plain"),
  ];
  return { content, marks, focus: ends };
}

function damageByDemand(routes, isSaved) {
  const rows = new Map();
  for (const route of routes) {
    const { demand } = route;
    if (!rows.has(demand)) rows.set(demand, { demand, saved: 0, lost: 0 });
    rows.get(demand)[isSaved(route) ? "saved" : "lost"] += route.amount;
  }
  return descending([...rows.values()], (row) => row.lost);
}

/** The optical backups of cut lightpaths, and the backup routes of what has gone dark. */
function backupsInUse(risk, routes, isSaved) {
  const isCut = (lightpath) => lightpath.cutBy.includes(risk.position);
  const isDark = (lightpath) => isCut(lightpath) && !isSaved(lightpath);
  const rerouted = routes.filter((route) => isSaved(route) && route.lightpaths.some(isDark));
  return [
    ...risk.lightpaths.filter(isSaved).map((lightpath) => lightpath.backup),
    ...rerouted.flatMap((route) => route.backup).filter((lightpath) => !isCut(lightpath)),
  ];
}
