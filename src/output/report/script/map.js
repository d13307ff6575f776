// A canvas that pans and zooms, by pointer and by keyboard.

import { onResize } from "./dom.js";
import { Plan, viewOf } from "./plan.js";

/** @import { Box, Network } from "./data.js" */

/** A picture that takes longer than this, in milliseconds, is moved and redrawn only at rest. */
const SLOW = 25;
const GREATEST_ZOOM = 40;

export class PannedMap {
  /**
   * @param {HTMLCanvasElement} canvas @param {Network} network @param {Box} extent
   * @param {{paint: (plan: Plan) => void, pick: (x: number, y: number, reach: number) => void, moved: () => void}} on
   */
  constructor(canvas, network, extent, on) {
    this.canvas = canvas;
    this.network = network;
    this.extent = extent;
    this.on = on;
    this.view = this.home();
    this.isHome = true;
    /** The last whole picture. @type {Plan | undefined} */
    this.plan = undefined;
    /** @type {HTMLCanvasElement | undefined} */
    this.copy = undefined;
    this.cost = 0;
    this.timer = 0;
    this.listen();
  }

  start() {
    onResize(this.canvas, () => {
      if (this.isHome) this.view = this.home();
      this.draw();
    });
  }

  home() {
    return viewOf(this.canvas, this.extent, 100 * this.network.units.perMetre);
  }

  draw() {
    const started = performance.now();
    this.copy = undefined;
    this.plan = new Plan(this.canvas, this.network, this.view);
    this.on.paint(this.plan);
    this.cost = performance.now() - started;
  }

  /** @param {import("./plan.js").View} view */
  go(view, isHome = false) {
    this.view = view;
    this.isHome = isHome;
    const slides = this.plan !== undefined && this.cost > SLOW;
    if (this.plan && slides) this.slide(this.plan);
    else this.draw();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      if (slides) this.draw();
      this.on.moved();
    }, 140);
  }

  /** Shows the last picture where it would now lie. @param {Plan} plan */
  slide({ pen, width, height, view: was }) {
    if (!this.copy) {
      this.copy = Object.assign(document.createElement("canvas"), { width: this.canvas.width, height: this.canvas.height });
      this.copy.getContext("2d")?.drawImage(this.canvas, 0, 0);
    }
    const { x, y, scale } = this.view;
    const grown = scale / was.scale;
    const [left, top] = [(width * (1 - grown)) / 2 + (was.x - x) * scale, (height * (1 - grown)) / 2 - (was.y - y) * scale];
    pen.clearRect(0, 0, width, height);
    pen.drawImage(this.copy, left, top, width * grown, height * grown);
  }

  /** Moves the picture by so many pixels. @param {number} right @param {number} down */
  pan(right, down) {
    const { x, y, scale } = this.view;
    this.go({ x: x - right / scale, y: y + down / scale, scale });
  }

  /** Zooms about a spot, in pixels from the centre. @param {number} factor */
  zoom(factor, right = 0, down = 0) {
    const { x, y, scale: was } = this.view;
    const scale = Math.max(this.home().scale / 4, Math.min(GREATEST_ZOOM / this.network.units.perMetre, was * factor));
    this.go({ x: x + right / was - right / scale, y: y - down / was + down / scale, scale });
  }

  showAll() {
    this.go(this.home(), true);
  }

  /** @param {number} right @param {number} down @param {number} pixels */
  pick(right, down, pixels) {
    const { x, y, scale } = this.view;
    this.on.pick(x + right / scale, y - down / scale, pixels / scale);
  }

  /** @param {MouseEvent} event @returns {[number, number]} */
  fromCentre({ offsetX, offsetY }) {
    return [offsetX - this.canvas.clientWidth / 2, offsetY - this.canvas.clientHeight / 2];
  }

  listen() {
    const { canvas } = this;
    /** @type {Map<number, [number, number]>} */
    const pointers = new Map();
    let travelled = 0;
    canvas.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, this.fromCentre(event));
      travelled = 0;
    });
    canvas.addEventListener("pointermove", (event) => {
      const [was, now] = [pointers.get(event.pointerId), this.fromCentre(event)];
      if (!was) return;
      const other = [...pointers.values()].find((it) => it !== was);
      const apart = (/** @type {number[]} */ a, /** @type {number[]} */ b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
      pointers.set(event.pointerId, now);
      travelled += apart(now, was);
      if (other) this.zoom(apart(now, other) / Math.max(1, apart(was, other)), ...other);
      else this.pan(now[0] - was[0], now[1] - was[1]);
    });
    for (const name of /** @type {const} */ (["pointerup", "pointercancel"])) {
      canvas.addEventListener(name, (event) => pointers.delete(event.pointerId));
    }
    canvas.addEventListener("click", (event) => {
      if (travelled < 5) this.pick(...this.fromCentre(event), 9);
    });
    // Until the map is in use, the wheel scrolls the page past it.
    canvas.addEventListener("wheel", (event) => {
      if (document.activeElement !== canvas && !event.ctrlKey) return;
      event.preventDefault();
      const notches = event.deltaY / (event.deltaMode === 0 ? 100 : 3);
      this.zoom(1.4 ** -Math.max(-2, Math.min(2, notches)), ...this.fromCentre(event));
    }, { passive: false });
    /** @type {Record<string, (() => void) | undefined>} */
    const keys = {
      ArrowLeft: () => this.pan(80, 0),
      ArrowRight: () => this.pan(-80, 0),
      ArrowUp: () => this.pan(0, 80),
      ArrowDown: () => this.pan(0, -80),
      "+": () => this.zoom(2),
      "=": () => this.zoom(2),
      "-": () => this.zoom(0.5),
      0: () => this.showAll(),
      Enter: () => this.pick(0, 0, 80),
    };
    canvas.addEventListener("keydown", (event) => {
      const act = keys[event.key];
      if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      act();
    });
  }
}
