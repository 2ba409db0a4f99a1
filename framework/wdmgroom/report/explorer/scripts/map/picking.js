// Which link the pointer is on. Links are thin and may run side by side, so the nearest wins.

const REACH_PIXELS = 8;

/** `at` has each node's point on the screen. Null if no span is within reach. */
export function spanNear(point, spans, at) {
  let [nearest, least] = [null, REACH_PIXELS];
  for (const span of spans) {
    const distance = distanceToLine(point, at.get(span.nodes[0]), at.get(span.nodes[1]));
    if (distance < least) [nearest, least] = [span, distance];
  }
  return nearest;
}

function distanceToLine(point, from, to) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const [right, down] = [point.x - from.x, point.y - from.y];
  const along = (right * dx + down * dy) / (dx * dx + dy * dy || 1);
  const within = Math.min(1, Math.max(0, along));
  return Math.hypot(right - within * dx, down - within * dy);
}
