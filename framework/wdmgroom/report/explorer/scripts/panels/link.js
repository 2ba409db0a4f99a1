// A link: the spectrum of each direction and fiber, and the lightpaths in it.

import { html } from "../dom.js";
import { markOf, ringsAt } from "../map/marks.js";
import { counted, number, outOf, percent, totalKm } from "../numbers.js";
import { endsOf, fillOf } from "../plan.js";
import { lightpathColumns } from "./lists.js";
import { numberColumn, table } from "./table.js";
import { actionTo, aside, facts, goTo } from "./widgets.js";

const MOST_SLOTS_IN_A_STRIP = 96;
const MOST_NUMBERED_SLOTS = 20;

export function linkPanel(plan, span) {
  const [ownRisk, ...widerRisks] = span.risks;
  const groups = widerRisks.filter((risk) => risk.node === null);
  const content = [
    html(
      "p",
      {},
      goTo(span.nodes[0]),
      " - ",
      goTo(span.nodes[1]),
      span.links.length === 1 && ", one way only",
    ),
    actionTo(ownRisk, "Cut this link"),
    groups.map((risk) => actionTo(risk, `Cut all of ${risk.name}`)),
    span.links.map((link) => directionSection(plan, link)),
    spectrumKey(span),
    span.links.map((link) => channelTable(plan, link)),
  ];
  const marks = [markOf("line", span.nodes, "plain halo"), ...ringsAt(span.nodes, "plain")];
  return { content, marks, focus: span.nodes };
}

/** Such as "7" or "7-12". */
export function slotRange(first, width) {
  return width === 1 ? String(first) : `${first}-${first + width - 1}`;
}

function directionSection(plan, link) {
  // Only the fibers in use are drawn, as there may be very many.
  const fibers = [...new Set(link.channels.map((channel) => channel.fiber))];
  const drawn = fibers.length ? fibers : [1];
  const undrawn = link.fibers - drawn.length;
  const isGuessed = ({ lightpath, isBackup }) => !isBackup && !lightpath.fibers.length;
  return html(
    "section",
    { "aria-label": endsOf(link) },
    html("h4", {}, endsOf(link)),
    facts([
      [`${plan.slotWord}s in use`, outOf(link.used, link.slots * link.fibers)],
      [`traffic (${plan.unit})`, number(link.traffic)],
      link.km !== null && ["km", number(totalKm([link]))],
    ]),
    drawn.map((fiber) => [
      link.fibers > 1 && html("div", { class: "aside" }, `fiber ${fiber}`),
      stripsOf(
        link,
        link.channels.filter((channel) => channel.fiber === fiber),
      ),
    ]),
    undrawn > 0 && aside(`And ${counted(undrawn, "empty fiber")}.`),
    link.fibers > 1 &&
      link.channels.some(isGuessed) &&
      aside("A lightpath that states no fiber is drawn on the first with room."),
  );
}

/** A wide band wraps into several strips, like text. */
function stripsOf(link, channels) {
  const length = Math.ceil(link.slots / Math.ceil(link.slots / MOST_SLOTS_IN_A_STRIP));
  const strips = [];
  for (let first = 1; first <= link.slots; first += length) {
    const last = Math.min(link.slots, first + length - 1);
    const slots = last - first + 1;
    const blocks = channels.map((channel) => blockOf(channel, first, last));
    strips.push(
      html(
        "div",
        { style: `width: ${(100 * slots) / length}%; --slots: ${slots}` },
        html("div", { class: "strip" }, blocks),
        scaleOf(first, last),
      ),
    );
  }
  return strips;
}

/** The part of a channel that lies in a strip, or null. The table below serves the keyboard. */
function blockOf({ lightpath, first, isBackup }, stripFirst, stripLast) {
  const from = Math.max(first, stripFirst);
  const to = Math.min(first + lightpath.slots - 1, stripLast);
  if (from > to) return null;
  const share = (slots) => `${(100 * slots) / (stripLast - stripFirst + 1)}%`;
  const fill = percent(fillOf(lightpath));
  const name = isBackup ? `Backup of lightpath ${lightpath.id}` : lightpath.title;
  return goTo(lightpath, "", {
    class: isBackup ? "block reserved" : "block",
    style: `left: ${share(from - stripFirst)}; width: ${share(to - from + 1)}; --fill: ${fill}`,
    title: `${name} on ${slotRange(first, lightpath.slots)}: ${endsOf(lightpath)}, ${fill} full`,
    tabindex: -1,
  });
}

function scaleOf(first, last) {
  const hasRoom = last - first < MOST_NUMBERED_SLOTS;
  const all = Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
  const ticks = (hasRoom ? all : [first, last]).map((slot) => html("span", {}, String(slot)));
  return html("div", { class: hasRoom ? "scale each" : "scale", "aria-hidden": true }, ticks);
}

function spectrumKey(span) {
  const entry = (classes, meaning) => html("span", {}, html("span", { class: classes }), meaning);
  const hasBackups = span.links.some((link) => link.channels.some((channel) => channel.isBackup));
  return html(
    "p",
    { class: "key" },
    entry("block", "a lightpath, dark as far as it is filled"),
    hasBackups && entry("block reserved", "held by backups"),
  );
}

function channelTable(plan, link) {
  const rangeOf = ({ first, lightpath }) => slotRange(first, lightpath.slots);
  const fillText = ({ isBackup, lightpath }) => (isBackup ? "backup" : percent(fillOf(lightpath)));
  return table(`Lightpaths on ${endsOf(link)}`, link.channels, [
    link.fibers > 1 && numberColumn("fiber", (channel) => channel.fiber),
    numberColumn(plan.hasModes ? "slots" : "λ", (channel) => channel.first, rangeOf),
    ...lightpathColumns((channel) => channel.lightpath),
    numberColumn(
      "fill",
      ({ isBackup, lightpath }) => (isBackup ? -1 : fillOf(lightpath)),
      fillText,
    ),
  ]);
}
