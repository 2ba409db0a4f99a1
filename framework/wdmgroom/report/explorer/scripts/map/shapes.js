// The outlines of SVG paths, from points on the screen.

const ARROW_PIXELS = 7;

export function lineThrough(points) {
  return `M${points.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join("L")}`;
}

/** It bends to one side, so that the two directions between two nodes lie apart. */
export function arcBetween([from, to]) {
  const x = (from.x + to.x) / 2 + (to.y - from.y) / 7;
  const y = (from.y + to.y) / 2 - (to.x - from.x) / 7;
  return `M${from.x},${from.y}Q${x},${y} ${to.x},${to.y}`;
}

/** An arrowhead in the middle of each stretch that has room for one. */
export function arrowsAlong(points) {
  return points
    .slice(1)
    .map((to, position) => arrowBetween(points[position], to))
    .join("");
}

function arrowBetween(from, to) {
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  if (length < 5 * ARROW_PIXELS) return "";
  const dx = ((to.x - from.x) / length) * ARROW_PIXELS;
  const dy = ((to.y - from.y) / length) * ARROW_PIXELS;
  const { x, y } = middleOf([from, to]);
  const tip = { x: x + dx, y: y + dy };
  const corners = [
    { x: x - dx - dy, y: y - dy + dx },
    { x: x - dx + dy, y: y - dy - dx },
  ];
  return `${lineThrough([tip, ...corners])}Z`;
}

export function middleOf([from, to]) {
  return { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
}

export function circleAt({ x, y }, radius) {
  const half = (across) => `a${radius},${radius} 0 1 0 ${across},0`;
  return `M${x - radius},${y}${half(2 * radius)}${half(-2 * radius)}`;
}

export function triangleAt({ x, y }, radius) {
  return `M${x},${y - 1.3 * radius}l${1.2 * radius},${2.1 * radius}h${-2.4 * radius}Z`;
}

export function crossAt({ x, y }, radius) {
  const side = 2 * radius;
  return `M${x - radius},${y - radius}l${side},${side}m0,${-side}l${-side},${side}`;
}
