// Adding numbers up, and writing them as the rest of the report does.

const WITH_COMMAS = new Intl.NumberFormat("en-US", { maximumFractionDigits: 3 });

export function sum(items, valueOf) {
  return items.reduce((total, item) => total + valueOf(item), 0);
}

export function largest(items, valueOf) {
  return items.reduce((most, item) => Math.max(most, valueOf(item)), -Infinity);
}

export function number(value) {
  return value === null ? "-" : WITH_COMMAS.format(value);
}

export function percent(part, whole = 1) {
  return whole ? `${((100 * part) / whole).toFixed(1)}%` : "-";
}

export function outOf(part, whole) {
  return `${number(part)} of ${number(whole)}`;
}

export function counted(count, noun) {
  return `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** A length to a tenth of a km, or null if any link's is unknown. */
export function totalKm(links) {
  if (links.some((link) => link.km === null)) return null;
  return Math.round(10 * sum(links, (link) => link.km)) / 10;
}
