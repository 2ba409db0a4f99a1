// A node: its equipment, and what begins, ends and passes there.

import { markOf, ringsAt } from "../map/marks.js";
import { number } from "../numbers.js";
import { demandTable, lightpathTable, spanTable } from "./lists.js";
import { mostBlockedFirst } from "./overview.js";
import { numberColumn, table, textColumn } from "./table.js";
import { actionTo, aside, bar } from "./widgets.js";

export function nodePanel(plan, node) {
  const content = [
    node.risk && actionTo(node.risk, "Fail this node"),
    deviceTable(node.devices),
    node.limits.map((limit) => aside(limit)),
    table("Transponders", node.transponders, [
      textColumn("mode", ([mode]) => mode),
      numberColumn("used", ([, count]) => count),
    ]),
    spanTable(plan, "Links", node.spans),
    lightpathTable(plan, "Lightpaths that begin or end here", node.ending),
    lightpathTable(plan, "Lightpaths that pass through", node.passing),
    demandTable("Demands from and to here", mostBlockedFirst(node.demands)),
  ];
  const arcs = node.ending.map(({ source, target }) =>
    source === node
      ? markOf("arc", [source, target], "working thin", "lightpath from here")
      : markOf("arc", [source, target], "next-hop thin", "lightpath to here"),
  );
  return { content, marks: [...ringsAt([node], "plain", "selected"), ...arcs], focus: [node] };
}

function deviceTable(devices) {
  const installedText = ({ installed }) => (installed === null ? "unlimited" : number(installed));
  const shareOf = ({ used, installed }) => (installed ? used / installed : 0);
  const shareBar = (device) =>
    device.installed > 0 && bar(1, { [shareOf(device) < 1 ? "working" : "lost"]: shareOf(device) });
  return table("Equipment", devices, [
    textColumn("device", (device) => device.name),
    numberColumn("used", (device) => device.used),
    numberColumn("installed", (device) => device.installed ?? Number.MAX_VALUE, installedText),
    numberColumn("share", shareOf, shareBar),
  ]);
}
