// Finding things by name, whatever their case and accents.

import { endsOf } from "./plan.js";

const NAMES_BY_KIND = {
  node: (node) => `node ${node.name}`,
  span: (span) => span.title,
  lightpath: (lightpath) => `${lightpath.title} ${endsOf(lightpath)} ${lightpath.mode}`,
  demand: (demand) => {
    const blocked = demand.blocked ? `blocked ${demand.reason}` : "";
    return `${demand.title} ${endsOf(demand)} ${demand.rateName} ${demand.className} ${blocked}`;
  },
  risk: (risk) => `cut ${risk.title}`,
};

// Unicode does not split these into a plain letter and an accent.
const PLAIN_LETTERS = { ł: "l", ø: "o", đ: "d", ħ: "h", ı: "i", ß: "ss", æ: "ae", œ: "oe" };

/** All that has each word of the query, the best first. Equals stay in the order of the kinds. */
export function search(plan, query) {
  plan.searchIndex ??= searchIndex(plan);
  const words = folded(query).split(/\s+/).filter(Boolean);
  const phrase = words.join(" ");
  const matches = plan.searchIndex
    .filter((entry) => words.every((word) => entry.text.includes(word)))
    .map((entry) => ({ item: entry.item, score: matchScore(entry, words, phrase) }));
  return matches.sort((one, other) => other.score - one.score).map((match) => match.item);
}

/** An exact title is best. Then whole words count, so that "1" finds node 1 before node 10. */
function matchScore({ title, text }, words, phrase) {
  if (title === phrase) return words.length + 1;
  return words.filter((word) => text.includes(` ${word} `)).length;
}

function searchIndex(plan) {
  const items = [plan.nodes, plan.spans, plan.lightpaths, plan.demands, plan.risks].flat();
  return items.map((item) => ({
    item,
    title: folded(item.title),
    text: ` ${folded(NAMES_BY_KIND[item.kind](item))} `,
  }));
}

function folded(text) {
  return text
    .normalize("NFD")
    .replace(/\p{Mn}/gu, "")
    .toLowerCase()
    .replace(/\P{ASCII}/gu, (letter) => PLAIN_LETTERS[letter] ?? letter)
    .replaceAll("->", "→");
}
