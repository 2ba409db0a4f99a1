// Which part of the map is in view, and the gestures and keys that move it.

import { largest } from "../numbers.js";

const ZOOM_STEP = 1.5;
const MOST_ZOOM = 2000;
const PAN_PIXELS = 60;
const DRAG_PIXELS = 4;
const MARGIN = { x: 80, y: 40 };

export class Camera {
  /** `onMove` is called whenever the view has changed. */
  constructor(element, onMove) {
    Object.assign(this, { element, onMove, width: 1, height: 1, zoom: 1 });
    this.bounds = boundsOf([]);
    this.centre = { x: 0, y: 0 };
    this.wasDragged = false;
    this.measure();
    new ResizeObserver(() => this.measure()).observe(element);
    element.addEventListener("pointerdown", (event) => this.drag(event));
    element.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    element.addEventListener("keydown", (event) => this.key(event));
  }

  measure() {
    const { width, height } = this.element.getBoundingClientRect();
    Object.assign(this, { width, height });
    this.onMove();
  }

  /** The view is kept if the nodes lie where the last ones did, as when runs are compared. */
  frame(nodes) {
    const bounds = boundsOf(nodes);
    if (JSON.stringify(bounds) === JSON.stringify(this.bounds)) return;
    this.bounds = bounds;
    this.fit();
  }

  /** Pixels for each unit of the layout, if these bounds are to fill the view. */
  scaleToFit({ width, height }) {
    const across = Math.max(1, this.width - 2 * Math.min(MARGIN.x, this.width / 8)) / width;
    const down = Math.max(1, this.height - 2 * MARGIN.y) / height;
    const scale = Math.min(across, down);
    return Number.isFinite(scale) ? scale : 1;
  }

  get scale() {
    return this.zoom * this.scaleToFit(this.bounds);
  }

  toScreen({ x, y }) {
    const scale = this.scale;
    return {
      x: this.width / 2 + (x - this.centre.x) * scale,
      y: this.height / 2 + (y - this.centre.y) * scale,
    };
  }

  isInView({ x, y }) {
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  fit() {
    this.zoom = 1;
    this.centre = { ...this.bounds.centre };
    this.onMove();
  }

  /** Moves only if some of the nodes are out of view, and never zooms in. */
  reveal(nodes) {
    if (nodes.every((node) => this.isInView(this.toScreen(node)))) return;
    const bounds = boundsOf(nodes);
    if (bounds.width || bounds.height) {
      this.zoom = Math.min(this.zoom, this.scaleToFit(bounds) / this.scaleToFit(this.bounds));
    }
    this.centre = bounds.centre;
    this.onMove();
  }

  pan(right, down) {
    this.centre = { x: this.centre.x + right / this.scale, y: this.centre.y + down / this.scale };
    this.onMove();
  }

  /** The point that is this many pixels from the middle stays where it is. */
  zoomBy(factor, right = 0, down = 0) {
    this.pan(right, down);
    this.zoom = Math.min(MOST_ZOOM, Math.max(0.5, this.zoom * factor));
    this.pan(-right, -down);
  }

  zoomIn() {
    this.zoomBy(ZOOM_STEP);
  }

  zoomOut() {
    this.zoomBy(1 / ZOOM_STEP);
  }

  drag(start) {
    if (start.button !== 0 || !start.isPrimary) return;
    this.wasDragged = false;
    let last = start;
    const move = (event) => {
      const [right, down] = [last.clientX - event.clientX, last.clientY - event.clientY];
      this.wasDragged ||= Math.hypot(right, down) > DRAG_PIXELS;
      if (!this.wasDragged || !event.isPrimary) return;
      this.pan(right, down);
      last = event;
    };
    const dragging = new AbortController();
    const whileDragging = { signal: dragging.signal };
    window.addEventListener("pointermove", move, whileDragging);
    window.addEventListener("pointerup", () => dragging.abort(), whileDragging);
    window.addEventListener("pointercancel", () => dragging.abort(), whileDragging);
  }

  /** On a long page the wheel scrolls past the map, unless the map was clicked or Ctrl is held. */
  wheel(event) {
    const canScroll = document.documentElement.scrollHeight > window.innerHeight;
    if (canScroll && !event.ctrlKey && !this.element.matches(":focus")) return;
    event.preventDefault();
    const box = this.element.getBoundingClientRect();
    const pixels =
      event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
    const right = event.clientX - box.left - this.width / 2;
    const down = event.clientY - box.top - this.height / 2;
    this.zoomBy(Math.exp(-pixels / 400), right, down);
  }

  key(event) {
    const action = {
      ArrowLeft: () => this.pan(-PAN_PIXELS, 0),
      ArrowRight: () => this.pan(PAN_PIXELS, 0),
      ArrowUp: () => this.pan(0, -PAN_PIXELS),
      ArrowDown: () => this.pan(0, PAN_PIXELS),
      "+": () => this.zoomIn(),
      "=": () => this.zoomIn(),
      "-": () => this.zoomOut(),
      0: () => this.fit(),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }
}

function boundsOf(nodes) {
  if (!nodes.length) return { width: 0, height: 0, centre: { x: 0, y: 0 } };
  const [left, right] = [-largest(nodes, (node) => -node.x), largest(nodes, (node) => node.x)];
  const [top, bottom] = [-largest(nodes, (node) => -node.y), largest(nodes, (node) => node.y)];
  const centre = { x: (left + right) / 2, y: (top + bottom) / 2 };
  return { width: right - left, height: bottom - top, centre };
}
