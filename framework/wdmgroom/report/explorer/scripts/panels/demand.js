// A demand: the hops of each of its routes, and why any of it was blocked.

import { html } from "../dom.js";
import { linesUnder, markOf, ringsAt } from "../map/marks.js";
import { counted, number, outOf } from "../numbers.js";
import { km, lightpathColumns } from "./lists.js";
import { numberColumn, table } from "./table.js";
import { aside, bar, endButtons, facts } from "./widgets.js";

export function demandPanel(plan, demand) {
  const carried = demand.count - demand.blocked;
  const content = [
    endButtons(demand),
    bar(demand.count, { working: carried, lost: demand.blocked }),
    facts([
      ["rate", demand.rateName],
      ["units carried", outOf(carried, demand.count)],
      demand.className !== "" && ["class", demand.className],
      demand.revenue !== null && ["revenue of a unit", String(demand.revenue)],
      demand.maxHops !== null && ["most hops", number(demand.maxHops)],
      demand.maxKm !== null && ["most km", number(demand.maxKm)],
      plan.hasBackups && ["protected", demand.isProtected ? "yes" : "no"],
    ]),
    demand.blocked > 0 && whyBlocked(plan, demand),
    demand.routes.map((route, position) => [
      hopTable(`Route ${position + 1}: ${counted(route.count, "unit")}`, route.lightpaths),
      hopTable(`Backup of route ${position + 1}`, route.backup),
    ]),
  ];
  const marks = demandMarks(demand);
  return { content, marks, focus: marks.flatMap((mark) => mark.nodes) };
}

function whyBlocked(plan, demand) {
  const { meaning } = plan.blocked.find((row) => row.reason === demand.reason);
  const verdict = `${counted(demand.blocked, "unit")} blocked: ${demand.reason}.`;
  const command = html("code", {}, `wdmgroom explain FOLDER ${demand.position} --run ID`);
  return [
    html("p", { class: "warning" }, html("strong", {}, verdict), " ", meaning),
    aside("For a run of an experiment, ", command, " tells more."),
  ];
}

function hopTable(caption, lightpaths) {
  const hasLengths = lightpaths.every((lightpath) => lightpath.km !== null);
  return table(caption, lightpaths, [
    ...lightpathColumns(),
    numberColumn("links", (lightpath) => lightpath.links.length),
    hasLengths &&
      numberColumn(
        "km",
        (lightpath) => lightpath.km,
        (lightpath) => km(lightpath.km),
      ),
  ]);
}

function demandMarks({ source, target, routes, blocked }) {
  const hops = routes.flatMap((route) => route.lightpaths);
  const opticalBackups = hops.filter((hop) => hop.backup).map((hop) => hop.backup);
  const backups = [...opticalBackups, ...routes.flatMap((route) => route.backup)];
  const switches = routes.flatMap((route) => route.lightpaths.slice(1).map((hop) => hop.source));
  const hopMark = ({ nodes }, position) =>
    position % 2 === 0
      ? markOf("route", nodes, "working", "hop 1, 3, …")
      : markOf("route", nodes, "next-hop", "hop 2, 4, …");
  return [
    ...linesUnder(backups, "backup dashed", "backup"),
    ...routes.flatMap((route) => route.lightpaths.map(hopMark)),
    ...(blocked ? [markOf("arc", [source, target], "lost dashed", "blocked")] : []),
    ...ringsAt([source, target], "plain", "ends"),
    ...ringsAt(switches, "next-hop", "groomed here"),
  ];
}
