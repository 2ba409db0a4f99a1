// The map: the network, and over it the marks of what is selected.
//
// A mark is { shape, nodes, style, meaning }. Its shape is "route" (along links, with arrows),
// "line" (without), "arc" (end to end), "ring" (round one node) or "cross" (between two).
// Its style is classes of explorer.css, and its meaning, if any, goes into the legend.
// While any mark has a meaning, the network is dimmed.

import { setChildren, svg } from "../dom.js";
import { largest, percent } from "../numbers.js";
import { Camera } from "./camera.js";
import { placeLabels } from "./labels.js";
import { colourOfUse, legendOfMarks, legendOfNetwork } from "./legend.js";
import { spanNear } from "./picking.js";
import {
  arcBetween,
  arrowsAlong,
  circleAt,
  crossAt,
  lineThrough,
  middleOf,
  triangleAt,
} from "./shapes.js";

const MOST_NAMED_NODES = 130;

export class NetworkMap {
  /** `onPick` is called with the node or span that was clicked. */
  constructor(element, legend, onPick) {
    Object.assign(this, { element, legend, onPick, plan: null, isStale: false });
    this.layers = {};
    for (const name of ["hover", "spans", "marks", "nodes", "rings", "labels"]) {
      this.layers[name] = element.appendChild(svg("g", { class: name }));
    }
    this.camera = new Camera(element, () => this.drawSoon());
    element.addEventListener("click", (event) => this.click(event));
    element.addEventListener("pointermove", (event) => this.hover(this.itemAt(event)));
    element.addEventListener("pointerleave", () => this.hover(null));
  }

  setPlan(plan) {
    this.plan = plan;
    this.mostTraffic = Math.max(
      1,
      largest(plan.spans, (span) => span.traffic),
    );
    this.typicalLength = medianLength(plan.spans);
    this.spans = new Map(plan.spans.map((span) => [span, newSpanLine(span)]));
    this.nodes = new Map(plan.nodes.map((node) => [node, newNodeSymbol(node)]));
    setChildren(this.layers.spans, [...this.spans.values()]);
    setChildren(
      this.layers.nodes,
      [...this.nodes.values()].map(({ group }) => group),
    );
    this.camera.frame(plan.nodes);
    this.setMarks([]);
  }

  setMarks(marks) {
    this.marks = marks;
    const markedNodes = marks.flatMap((mark) => mark.nodes);
    const ringedNodes = marks.filter((mark) => mark.shape === "ring").map((mark) => mark.nodes[0]);
    const byDegree = [...this.plan.nodes].sort((a, b) => b.spans.length - a.spans.length);
    this.ringed = new Set(ringedNodes);
    this.marked = new Set(markedNodes);
    this.byImportance = [...new Set([...ringedNodes, ...markedNodes, ...byDegree])];
    this.isDimmed = marks.some((mark) => mark.meaning);
    this.element.classList.toggle("is-dimmed", this.isDimmed);
    for (const [node, { group }] of this.nodes) {
      group.classList.toggle("marked", this.marked.has(node));
    }
    setChildren(this.legend, this.isDimmed ? legendOfMarks(marks) : legendOfNetwork(this.plan));
    this.draw();
  }

  /** The node or span under the pointer, or null. */
  itemAt(event) {
    const group = event.target.closest(".node");
    if (group) return this.plan.nodes.find((node) => this.nodes.get(node).group === group);
    const box = this.element.getBoundingClientRect();
    const point = { x: event.clientX - box.left, y: event.clientY - box.top };
    return this.plan && spanNear(point, this.plan.spans, this.at);
  }

  click(event) {
    const item = this.itemAt(event);
    if (item && !this.camera.wasDragged) this.onPick(item);
  }

  hover(item) {
    const points = item?.kind === "span" && item.nodes.map((node) => this.at.get(node));
    this.element.classList.toggle("is-pointing", Boolean(item));
    setChildren(this.layers.hover, points && svg("path", { d: lineThrough(points) }));
  }

  /** However many events move the camera, the map is drawn once for each frame. */
  drawSoon() {
    if (this.isStale || !this.plan) return;
    this.isStale = true;
    requestAnimationFrame(() => this.draw());
  }

  draw() {
    this.isStale = false;
    const { camera, plan } = this;
    const at = new Map(plan.nodes.map((node) => [node, camera.toScreen(node)]));
    this.at = at;
    this.hover(null);
    // Symbols shrink where nodes crowd, and grow back as the map is zoomed in.
    const radius = Math.min(7, Math.max(2.5, (camera.scale * this.typicalLength) / 9));
    this.drawNetwork(at, radius);
    this.drawMarks(at, radius);
    this.drawLabels(at, radius);
  }

  /** On a crowded map, only the nodes that the selection rings are named. */
  drawLabels(at, radius) {
    const { width, height } = this.camera;
    const inView = this.byImportance.filter((node) => this.camera.isInView(at.get(node)));
    const isCrowded = inView.length > MOST_NAMED_NODES;
    const named = isCrowded ? inView.filter((node) => this.ringed.has(node)) : inView;
    const spans = new Set(inView.flatMap((node) => node.spans));
    const lines = [...spans].map((span) => span.nodes.map((node) => at.get(node)));
    const points = inView.map((node) => at.get(node));
    // On a crowded map a name may cover other nodes, or there would be no room for any.
    const scene = { at, radius, points: isCrowded ? [] : points, lines, width, height };
    const labels = placeLabels(named.slice(0, MOST_NAMED_NODES), scene).map(
      ({ node, text, x, y }) =>
        svg("text", { x, y, class: this.marked.has(node) ? "marked" : "" }, text),
    );
    const hint =
      labels.length < inView.length &&
      svg("text", { x: 10, y: height - 12, class: "hint" }, "Zoom in for more names.");
    setChildren(this.layers.labels, labels, hint);
  }

  drawNetwork(at, radius) {
    for (const [span, line] of this.spans) {
      const outline = lineThrough(span.nodes.map((node) => at.get(node)));
      const traffic = this.isDimmed ? 0.1 : span.traffic / this.mostTraffic;
      line.setAttribute("d", outline);
      line.setAttribute("stroke-width", 1.4 + 0.55 * radius * traffic);
    }
    for (const [node, { group, symbol, target }] of this.nodes) {
      const { x, y } = at.get(node);
      group.setAttribute("transform", `translate(${x} ${y})`);
      symbol.setAttribute("d", (node.grooms ? circleAt : triangleAt)({ x: 0, y: 0 }, radius));
      target.setAttribute("r", radius + 3);
    }
  }

  drawMarks(at, radius) {
    const [belowNodes, aboveNodes] = [[], []];
    for (const { shape, nodes, style } of this.marks) {
      const points = nodes.map((node) => at.get(node));
      const path = (d, classes = style) => svg("path", { d, class: classes });
      if (shape === "ring") aboveNodes.push(path(circleAt(points[0], radius + 3)));
      else if (shape === "cross") aboveNodes.push(path(crossAt(middleOf(points), 7)));
      else belowNodes.push(path(shape === "arc" ? arcBetween(points) : lineThrough(points)));
      if (shape === "route") {
        const [colour] = style.split(" ");
        belowNodes.push(path(arrowsAlong(points), `arrows ${colour}`));
      }
    }
    setChildren(this.layers.marks, belowNodes);
    setChildren(this.layers.rings, aboveNodes);
  }
}

function newSpanLine(span) {
  const style = `stroke: ${colourOfUse(span.use)}`;
  const hint = svg("title", {}, `${span.title}: ${percent(span.use)} in use`);
  return svg("path", { "aria-label": span.title, style }, hint);
}

/** The unseen circle is a larger target than the symbol. */
function newNodeSymbol(node) {
  const [symbol, target] = [svg("path", { class: "symbol" }), svg("circle")];
  const attributes = { class: node.converts ? "node converts" : "node", "aria-label": node.name };
  const group = svg("g", attributes, svg("title", {}, node.name), target, symbol);
  return { group, symbol, target };
}

function medianLength(spans) {
  const lengths = spans.map(({ nodes: [a, b] }) => Math.hypot(a.x - b.x, a.y - b.y));
  return lengths.sort((a, b) => a - b)[Math.floor(lengths.length / 2)] ?? Infinity;
}
