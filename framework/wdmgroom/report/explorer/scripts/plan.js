// A plan from data.py, unpacked, with its positions turned into references both ways.
//
// Nodes, spans, lightpaths, demands and risks each get a `kind` and a `title`, and can be selected.
// A link is one direction. A span is the one or two links between two nodes, drawn as one line.

import { sum, totalKm } from "./numbers.js";

export async function unpackPlan(base64) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const plan = await new Response(stream).json();
  plan.slotWord = plan.hasModes ? "slot" : "wavelength";
  joinNodes(plan);
  const linkBetween = joinLinks(plan);
  joinRisks(plan, linkBetween);
  joinLightpaths(plan, linkBetween);
  joinDemands(plan);
  plan.spans.forEach(addUpSpan);
  return plan;
}

/** Such as "A → B", of a link, lightpath or demand. */
export function endsOf({ source, target }) {
  return `${source.name} → ${target.name}`;
}

/** The share of a lightpath that is taken. Backup routes count, as in the report's figures. */
export function fillOf({ load, held, capacity }) {
  return (load + held) / capacity;
}

function joinNodes(plan) {
  plan.nodes.forEach((node, position) => {
    const [x, y] = plan.layout.places[position];
    Object.assign(node, { kind: "node", title: node.name, x, y });
    Object.assign(node, { spans: [], ending: [], passing: [], demands: [] });
  });
}

/** Returns a function that finds the link from one node to another, given their positions. */
function joinLinks(plan) {
  const byEnds = new Map();
  const linkBetween = (source, target) => byEnds.get(`${source} ${target}`);
  plan.spans = [];
  for (const link of plan.links) {
    const wayBack = linkBetween(link.target, link.source);
    byEnds.set(`${link.source} ${link.target}`, link);
    link.source = plan.nodes[link.source];
    link.target = plan.nodes[link.target];
    link.span = wayBack ? wayBack.span : addSpan(plan, [link.source, link.target]);
    link.span.links.push(link);
    for (const channel of link.channels) channel.lightpath = plan.lightpaths[channel.lightpath];
    link.channels.sort((one, other) => one.fiber - other.fiber || one.first - other.first);
  }
  return linkBetween;
}

function addSpan(plan, nodes) {
  const title = `Link ${nodes[0].name} - ${nodes[1].name}`;
  const span = { kind: "span", title, nodes, links: [], risks: [] };
  plan.spans.push(span);
  for (const node of nodes) node.spans.push(span);
  return span;
}

function addUpSpan(span) {
  for (const link of span.links) {
    const working = link.channels.filter((channel) => !channel.isBackup);
    link.traffic = sum(working, (channel) => channel.lightpath.load);
  }
  span.traffic = sum(span.links, (link) => link.traffic);
  const installed = sum(span.links, (link) => link.slots * link.fibers);
  span.use = sum(span.links, (link) => link.used) / installed;
}

/** A span's first risk is its own, since links come first among a network's risks. */
function joinRisks(plan, linkBetween) {
  plan.risks.forEach((risk, position) => {
    Object.assign(risk, { kind: "risk", title: `Cut: ${risk.name}`, position, lightpaths: [] });
    const links = risk.links.map(([a, b]) => linkBetween(a, b) ?? linkBetween(b, a));
    risk.spans = [...new Set(links.map((link) => link.span))];
    for (const span of risk.spans) span.risks.push(risk);
    if (risk.node !== null) {
      risk.node = plan.nodes[risk.node];
      risk.node.risk = risk;
    }
  });
}

function joinLightpaths(plan, linkBetween) {
  for (const lightpath of plan.lightpaths) {
    for (const path of lightpath.backup ? [lightpath, lightpath.backup] : [lightpath]) {
      path.links = path.nodes.slice(1).map((next, hop) => linkBetween(path.nodes[hop], next));
      path.nodes = path.nodes.map((position) => plan.nodes[position]);
      path.km = totalKm(path.links);
    }
    const [source, target] = [lightpath.nodes[0], lightpath.nodes.at(-1)];
    const title = `Lightpath ${lightpath.id}`;
    Object.assign(lightpath, { kind: "lightpath", title, source, target, routes: [], spare: [] });
    lightpath.wayBack = plan.lightpaths[lightpath.wayBack];
    for (const node of new Set([source, target])) node.ending.push(lightpath);
    for (const node of new Set(lightpath.nodes.slice(1, -1))) node.passing.push(lightpath);
    for (const position of lightpath.cutBy) plan.risks[position].lightpaths.push(lightpath);
  }
}

function joinDemands(plan) {
  plan.demands.forEach((demand, position) => {
    Object.assign(demand, { kind: "demand", title: `Demand ${position}`, position });
    demand.source = plan.nodes[demand.source];
    demand.target = plan.nodes[demand.target];
    demand.source.demands.push(demand);
    demand.target.demands.push(demand);
    demand.blocked = demand.count - sum(demand.routes, (route) => route.count);
    for (const route of demand.routes) {
      route.demand = demand;
      route.amount = route.count * demand.rate;
      route.lightpaths = route.lightpaths.map((each) => plan.lightpaths[each]);
      route.backup = route.backup.map((each) => plan.lightpaths[each]);
      for (const lightpath of route.lightpaths) lightpath.routes.push(route);
      for (const lightpath of route.backup) lightpath.spare.push(route);
    }
  });
}
