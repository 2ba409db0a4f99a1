// The plan explorer. This file holds what is selected, and ties the controls to it.
//
// plan.js      a plan, unpacked and cross-referenced
// search.js    finding things by name
// map/         the map: its camera, labels, legend and marks
// panels/      what is said about each kind of selection
// dom.js, numbers.js   helpers
//
// A panel is a function of the plan and the selection. It returns { content, marks, focus }: the
// elements to show, the marks for the map, and the nodes to bring into view.

import { html, setChildren } from "./dom.js";
import { NetworkMap } from "./map/map.js";
import { cutPanel } from "./panels/cut.js";
import { demandPanel } from "./panels/demand.js";
import { lightpathPanel } from "./panels/lightpath.js";
import { linkPanel } from "./panels/link.js";
import { nodePanel } from "./panels/node.js";
import { blockedPanel, listPanel, overviewPanel, searchPanel } from "./panels/overview.js";
import { goTo } from "./panels/widgets.js";
import { unpackPlan } from "./plan.js";
import { search } from "./search.js";

const PANELS = {
  overview: overviewPanel,
  list: listPanel,
  blocked: blockedPanel,
  search: searchPanel,
  node: nodePanel,
  span: linkPanel,
  lightpath: lightpathPanel,
  demand: demandPanel,
  risk: cutPanel,
};
const OVERVIEW = { kind: "overview", title: "Overview" };
const LIST_TITLES = ["Nodes", "Links", "Lightpaths", "Demands", "Cuts"];
const TABS = [OVERVIEW, ...LIST_TITLES.map((title) => ({ kind: "list", title }))];

class Explorer {
  constructor(host) {
    this.packedPlans = [...host.querySelectorAll(".plan")].map((script) => script.textContent);
    this.root = host.attachShadow({ mode: "open" });
    this.root.append(host.querySelector("template").content);
    this.panel = this.part("panel");
    this.searchBox = this.part("search");
    this.runBox = this.part("run");
    this.map = new NetworkMap(this.part("map"), this.part("legend"), (item) => this.pick(item));
    this.tabs = new Map(TABS.map((tab) => [tab, goTo(tab, tab.title, {})]));
    this.selection = OVERVIEW;
    this.earlier = [];
    setChildren(this.part("lists"), [...this.tabs.values()]);
  }

  part(id) {
    return this.root.getElementById(id);
  }

  async start() {
    await this.loadRun();
    const { camera } = this.map;
    this.part("zoom-in").addEventListener("click", () => camera.zoomIn());
    this.part("zoom-out").addEventListener("click", () => camera.zoomOut());
    this.part("zoom-fit").addEventListener("click", () => camera.fit());
    this.runBox.addEventListener("change", () => this.loadRun());
    this.searchBox.addEventListener("input", () => this.showSearch());
    this.root.addEventListener("pick", (event) => this.open(event.detail));
    document.addEventListener("keydown", (event) => this.key(event));
  }

  async loadRun() {
    const position = this.runBox.selectedIndex;
    this.panel.setAttribute("aria-busy", true);
    const plan = await unpackPlan(this.packedPlans[position]);
    // Another run may have been chosen meanwhile.
    if (position !== this.runBox.selectedIndex) return;
    this.plan = plan;
    this.earlier = [];
    this.map.setPlan(plan);
    this.show(counterpartIn(plan, this.selection));
    this.panel.setAttribute("aria-busy", false);
  }

  /** Selects something, so that Back returns to the present selection. */
  pick(item) {
    if (item !== this.selection) this.earlier.push(this.selection);
    this.show(item);
  }

  /** As `pick`, for a button that is about to vanish: the keyboard goes on from the heading. */
  open(item) {
    this.pick(item);
    this.heading.focus({ preventScroll: true });
  }

  back() {
    if (!this.earlier.length) return;
    this.show(this.earlier.pop());
    this.heading.focus({ preventScroll: true });
  }

  show(item) {
    this.selection = item;
    const { content, marks = [], focus = [] } = PANELS[item.kind](this.plan, item);
    const backButton = html("button", { class: "action", click: () => this.back() }, "Back");
    this.heading = html("h3", { tabindex: -1 }, item.title);
    const header = html("header", {}, this.heading, this.earlier.length > 0 && backButton);
    setChildren(this.panel, header, content);
    this.panel.scrollTop = 0;
    for (const [tab, button] of this.tabs) button.setAttribute("aria-current", tab === item);
    if (this.searchBox.value.trim() !== item.query) this.searchBox.value = item.query ?? "";
    this.map.camera.reveal(focus);
    this.map.setMarks(marks);
  }

  /** A search is one step for Back, however many letters were typed. */
  showSearch() {
    const query = this.searchBox.value.trim();
    const results = { kind: "search", title: "Search", query };
    if (this.selection.kind === "search")
      this.show(query ? results : (this.earlier.pop() ?? OVERVIEW));
    else if (query) this.pick(results);
  }

  key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
    const focused = this.root.activeElement;
    const isTyping = focused === this.searchBox;
    if (event.key === "/" && !isTyping) this.searchBox.focus();
    else if (event.key === "Enter" && isTyping) this.openBestMatch();
    else if (event.key === "Escape" && focused) this.open(OVERVIEW);
    else if (event.key === "Backspace" && focused && !isTyping) this.back();
    else return;
    event.preventDefault();
  }

  openBestMatch() {
    if (this.selection.kind !== "search") return;
    const [best] = search(this.plan, this.selection.query);
    if (best) this.open(best);
  }
}

/** What stays selected in another run. Lightpaths and demands are each run's own. */
function counterpartIn(plan, item) {
  if (item.kind === "list" || item.kind === "search") return item;
  const candidates = { node: plan.nodes, span: plan.spans, risk: plan.risks }[item.kind] ?? [];
  return candidates.find((other) => other.title === item.title) ?? OVERVIEW;
}

new Explorer(document.getElementById("explorer")).start();
