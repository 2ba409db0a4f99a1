// Where the nodes' names go: clear of each other and of the nodes, and off the links if possible.
// A name that finds no room is left out until the map is zoomed in.

const LABEL_HEIGHT = 13;
const LONGEST_LABEL = 22;
// Each is to the right of its node, and down, by this much. The first are preferred.
const SIDES = [
  [0, -1],
  [0, 1],
  [1, 0],
  [-1, 0],
  [1, -1],
  [-1, -1],
  [1, 1],
  [-1, 1],
];
// A name close to another node might be taken for that node's, which is worse than hiding a link.
const COST_OF_A_NEAR_NODE = 3;
const NEAR_PIXELS = 5;
const ruler = document.createElement("canvas").getContext("2d");

/**
 * `nodes` are those to name, the most important first. `scene` has `at`, each node's point on the
 * screen; the nodes' `radius`; `points` and `lines`, which are in view; and its `width` and `height`.
 */
export function placeLabels(nodes, scene) {
  const labels = [];
  for (const node of nodes) {
    node.label ??= labelOf(node.name);
    const point = scene.at.get(node);
    const others = scene.points.filter((other) => other !== point);
    const isFree = (box) =>
      isWithin(box, scene) &&
      !others.some((other) => isNear(box, other, scene.radius)) &&
      !labels.some((label) => overlap(box, label));
    const misleads = (box, other) =>
      isNear(box, other, scene.radius + NEAR_PIXELS) || distance(box, other) < distance(box, point);
    const costOf = (box) =>
      scene.lines.filter((line) => crosses(line, box)).length +
      COST_OF_A_NEAR_NODE * others.filter((other) => misleads(box, other)).length;
    const choices = SIDES.map((side) => boxBeside(point, side, node.label.width, scene.radius))
      .filter(isFree)
      .map((box) => ({ ...box, node, text: node.label.text, cost: costOf(box) }));
    if (choices.length) labels.push(choices.sort((one, other) => one.cost - other.cost)[0]);
  }
  return labels;
}

function labelOf(name) {
  const letters = [...name];
  const isLong = letters.length > LONGEST_LABEL;
  const text = isLong ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}…` : name;
  ruler.font = "12px system-ui, sans-serif";
  return { text, width: ruler.measureText(text).width };
}

/** A box is given by its middle and its size. */
function boxBeside(point, [right, down], width, radius) {
  const gap = (radius + 6) / Math.hypot(right, down);
  return {
    x: point.x + right * (gap + width / 2),
    y: point.y + down * (gap + LABEL_HEIGHT / 2),
    width,
    height: LABEL_HEIGHT,
  };
}

function overlap(one, other) {
  return (
    2 * Math.abs(one.x - other.x) < one.width + other.width + 6 &&
    2 * Math.abs(one.y - other.y) < one.height + other.height
  );
}

function distance(one, other) {
  return Math.hypot(one.x - other.x, one.y - other.y);
}

function isNear(box, { x, y }, margin) {
  const isNearAcross = Math.abs(box.x - x) < box.width / 2 + margin;
  return isNearAcross && Math.abs(box.y - y) < box.height / 2 + margin;
}

/** It does unless a gap lies between them across, down, or at right angles to the line. */
function crosses([from, to], box) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const [right, down] = [box.x - (from.x + to.x) / 2, box.y - (from.y + to.y) / 2];
  return (
    2 * Math.abs(right) < box.width + Math.abs(dx) &&
    2 * Math.abs(down) < box.height + Math.abs(dy) &&
    2 * Math.abs(right * dy - down * dx) < box.width * Math.abs(dy) + box.height * Math.abs(dx)
  );
}

function isWithin({ x, y, width, height }, scene) {
  const isAcross = x > width / 2 && x < scene.width - width / 2;
  return isAcross && y > height / 2 && y < scene.height - height / 2;
}
