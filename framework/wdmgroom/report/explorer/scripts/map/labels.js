// Where the nodes' names go: clear of each other and of the nodes, and off the links if possible.
// A name that finds no room is left out until the map is zoomed in.

import { largest } from "../numbers.js";

const LABEL_HEIGHT = 13;
const LONGEST_LABEL = 22;
const MOST_LABELS = 70;
const MOST_LABELS_TRIED = 300;
const SIDES = [-2, 2, 0, 4, -1, -3, 1, 3].map((eighths) => (eighths * Math.PI) / 4);
const ruler = document.createElement("canvas").getContext("2d");

/** `nodes` are those in view, the most important first. `at` has each node's point on screen. */
export function placeLabels(nodes, at, radius, view) {
  const taken = nodes.map((node) => ({ ...at.get(node), width: 2 * radius, height: 2 * radius }));
  const labels = [];
  for (const node of nodes.slice(0, MOST_LABELS_TRIED)) {
    node.label ??= labelOf(node);
    const boxes = node.label.sides.map((side) => boxBeside(at.get(node), side, node.label, radius));
    const isFree = (box) => isWithin(box, view) && !taken.some((other) => overlap(box, other));
    const box = boxes.find(isFree);
    if (!box) continue;
    taken.push(box);
    labels.push({ node, text: node.label.text, x: box.x, y: box.y });
    if (labels.length === MOST_LABELS) break;
  }
  return labels;
}

function labelOf(node) {
  const letters = [...node.name];
  const isLong = letters.length > LONGEST_LABEL;
  const text = isLong ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}…` : node.name;
  ruler.font = "600 12px system-ui, sans-serif";
  return { text, width: ruler.measureText(text).width, sides: sidesByRoom(node) };
}

/** The directions from a node, those furthest from any of its links first. */
function sidesByRoom(node) {
  const bearings = node.spans.map((span) => {
    const other = span.nodes.find((end) => end !== node);
    return Math.atan2(other.y - node.y, other.x - node.x);
  });
  if (!bearings.length) return SIDES;
  const crowding = (side) => largest(bearings, (bearing) => Math.cos(bearing - side));
  return [...SIDES].sort((one, other) => crowding(one) - crowding(other));
}

/** A box is given by its middle and its size. */
function boxBeside(point, side, { width }, radius) {
  const [right, down] = [Math.cos(side), Math.sin(side)];
  return {
    x: point.x + right * (radius + 5) + (Math.round(right) * width) / 2,
    y: point.y + down * (radius + 5) + (Math.round(down) * LABEL_HEIGHT) / 2,
    width,
    height: LABEL_HEIGHT,
  };
}

function overlap(one, other) {
  return (
    2 * Math.abs(one.x - other.x) < one.width + other.width + 2 &&
    2 * Math.abs(one.y - other.y) < one.height + other.height
  );
}

function isWithin({ x, y, width, height }, view) {
  const isAcross = x > width / 2 && x < view.width - width / 2;
  return isAcross && y > height / 2 && y < view.height - height / 2;
}
