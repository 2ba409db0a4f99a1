// A lightpath: its route link by link, its backup, and the traffic on it.

import { markOf, ringsAt } from "../map/marks.js";
import { number, outOf } from "../numbers.js";
import { endsOf } from "../plan.js";
import { slotRange } from "./link.js";
import { demandColumns, km } from "./lists.js";
import { numberColumn, table, textColumn } from "./table.js";
import { actionTo, bar, endButtons, facts, goTo } from "./widgets.js";

export function lightpathPanel(plan, lightpath) {
  const { backup, capacity, load, held, wayBack } = lightpath;
  const content = [
    endButtons(lightpath),
    bar(capacity, { working: load, backup: held }),
    facts([
      [`load (${plan.unit})`, outOf(load, capacity)],
      held > 0 && ["held for backups", number(held)],
      plan.hasModes && ["mode", lightpath.mode],
      plan.hasModes && ["slots wide", number(lightpath.slots)],
      lightpath.km !== null && ["km", number(lightpath.km)],
      backup && backup.km !== null && ["km of its backup", number(backup.km)],
    ]),
    wayBack && actionTo(wayBack, `The way back: lightpath ${wayBack.id}`),
    pathTable(plan, "Route", lightpath, lightpath.slots),
    backup &&
      pathTable(
        plan,
        `${backup.dedicated ? "Dedicated" : "Shared"} backup`,
        backup,
        lightpath.slots,
      ),
    trafficTable(plan, "Traffic", lightpath.routes),
    trafficTable(plan, "Backup routes", lightpath.spare),
  ];
  const paths = backup ? [lightpath, backup] : [lightpath];
  const relays = paths.flatMap(stepsOf).filter((step) => step.relay);
  const marks = [
    backup && markOf("route", backup.nodes, "backup dashed", "its backup"),
    markOf("route", lightpath.nodes, "working", "lightpath"),
    ...ringsAt([lightpath.source, lightpath.target], "plain", "ends"),
    ...ringsAt(
      relays.map((step) => step.link.source),
      "next-hop",
      "regenerated or converted",
    ),
  ];
  return { content, marks: marks.filter(Boolean), focus: paths.flatMap((path) => path.nodes) };
}

/** Each link of an optical path, with what is done to the light before it enters that link. */
function stepsOf(path) {
  return path.links.map((link, position) => {
    const first = path.wavelengths[position];
    let relay = "";
    if (path.regeneratedAt.includes(position)) relay = "regenerated";
    else if (position > 0 && first !== path.wavelengths[position - 1]) relay = "converted";
    return { link, first, fiber: path.fibers[position] ?? null, relay };
  });
}

function pathTable(plan, caption, path, width) {
  const steps = stepsOf(path);
  const hasFibers = steps.some((step) => step.fiber !== null && step.link.fibers > 1);
  return table(caption, steps, [
    textColumn(
      "link",
      ({ link }) => endsOf(link),
      ({ link }) => goTo(link.span, endsOf(link)),
    ),
    steps.some((step) => step.relay) && textColumn("at its start", (step) => step.relay),
    hasFibers && numberColumn("fiber", (step) => step.fiber),
    numberColumn(
      plan.hasModes ? "slots" : "wavelength",
      (step) => step.first,
      (step) => slotRange(step.first, width),
    ),
    path.km !== null &&
      numberColumn(
        "km",
        ({ link }) => link.km,
        ({ link }) => km(link.km),
      ),
  ]);
}

function trafficTable(plan, caption, routes) {
  const unitsOf = (route) => `${number(route.count)} × ${route.demand.rateName}`;
  return table(caption, routes, [
    ...demandColumns((route) => route.demand),
    numberColumn("units", (route) => route.count, unitsOf),
    numberColumn(plan.unit, (route) => route.amount),
  ]);
}
