// The marks that panels put on the map. map.js says what a mark is.

export function markOf(shape, nodes, style, meaning) {
  return { shape, nodes, style, meaning };
}

export function ringsAt(nodes, style, meaning) {
  return nodes.map((node) => markOf("ring", [node], style, meaning));
}

/** One line for each span that any of the optical paths cross, however many they are. */
export function linesUnder(paths, style, meaning) {
  const spans = new Set(paths.flatMap((path) => path.links.map((link) => link.span)));
  return [...spans].map((span) => markOf("line", span.nodes, style, meaning));
}
