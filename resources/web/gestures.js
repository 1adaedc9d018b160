import { VOLUME_VIEW } from "./protocol.js";

/** @import { Connection } from "./connection.js" */
/** @import { Pane } from "./pane.js" */
/** @import { Pair } from "./protocol.js" */

const WHEEL_PIXELS_PER_NOTCH = 100;
/** Within this, a finger may still be the first of two. */
const FINGER_SLOP_POINTS = 10;
/** @type {Record<string, number>} */
const STEPS_OF_KEYS = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10 };

/** Mouse, fingers and keys on the views. A gesture belongs to the view where it began, wherever other fingers land. */
export class Gestures {
  #connection;
  #chosenTool;
  #activate;
  /** @type {Pane | null} */
  #pane = null;
  /** @type {Map<number, Pair>} */
  #pointers = new Map();
  /** @type {{tool: string, at: Pair} | null} */
  #unsentPress = null;
  #hasPinched = false;
  #wheelPixels = 0;

  /**
   * @param {Connection} connection
   * @param {() => string} chosenTool
   * @param {(view: number) => void} activate
   */
  constructor(connection, chosenTool, activate) {
    this.#connection = connection;
    this.#chosenTool = chosenTool;
    this.#activate = activate;
  }

  /** @param {Pane} pane */
  listenTo(pane) {
    const { canvas, view } = pane;
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.onpointerdown = (event) => this.#down(pane, event);
    canvas.onpointermove = (event) => this.#move(event);
    canvas.onpointerup = canvas.onpointercancel = (event) => this.#up(event);
    canvas.onfocus = () => canvas.classList.contains("active") || this.#activate(view);
    canvas.onkeydown = (event) => this.#key(view, event);
    canvas.addEventListener("wheel", (event) => this.#wheel(view, event), { passive: false });
  }

  /**
   * @param {Pane} pane
   * @param {PointerEvent} event
   */
  #down(pane, event) {
    pane.canvas.setPointerCapture(event.pointerId);
    if (event.isPrimary) this.#pointers.clear();
    this.#hasPinched = this.#pointers.size > 0;
    if (!this.#hasPinched) this.#pane = pane;
    const at = this.#placeOf(event);
    this.#pointers.set(event.pointerId, at);
    this.#unsentPress = this.#hasPinched
      ? null
      : { tool: [this.#chosenTool(), "pan", "zoom"][event.button] ?? "pan", at };
    if (this.#hasPinched) return;
    this.#activate(pane.view);
    if (event.pointerType !== "touch") this.#press();
  }

  #press() {
    if (!this.#unsentPress) return;
    const { tool, at } = this.#unsentPress;
    this.#unsentPress = null;
    this.#connection.send({ type: "press", view: this.#pane?.view, tool, at });
    if (tool === "crosshair") this.#connection.send({ type: "move", at });
  }

  /** @param {PointerEvent} event */
  #move(event) {
    if (!this.#pane || !this.#pointers.has(event.pointerId)) return;
    const before = this.#span();
    const at = this.#placeOf(event);
    this.#pointers.set(event.pointerId, at);
    if (this.#pointers.size > 1) {
      const after = this.#span();
      return this.#pinch(this.#pane.view, before.middle, after.middle, after.length / before.length);
    }
    const start = this.#unsentPress?.at;
    // The finger that is left of a pinch does nothing more.
    if (this.#hasPinched || (start && Math.hypot(at[0] - start[0], at[1] - start[1]) < FINGER_SLOP_POINTS)) return;
    this.#press();
    this.#connection.send({ type: "move", at });
  }

  /** @param {PointerEvent} event */
  #up(event) {
    if (event.type === "pointerup") this.#press();
    this.#unsentPress = null;
    this.#pointers.delete(event.pointerId);
  }

  /**
   * @param {PointerEvent} event
   * @returns {Pair}
   */
  #placeOf(event) {
    const { left, top } = this.#pane?.canvas.getBoundingClientRect() ?? { left: 0, top: 0 };
    return [event.clientX - left, event.clientY - top];
  }

  /** Of the first two pointers, or of the only one. */
  #span() {
    const [first, second = first] = this.#pointers.values();
    return {
      middle: [(first[0] + second[0]) / 2, (first[1] + second[1]) / 2],
      length: Math.max(Math.hypot(first[0] - second[0], first[1] - second[1]), 10),
    };
  }

  /**
   * @param {number} view
   * @param {number[]} from
   * @param {number[]} to
   * @param {number} factor
   */
  #pinch(view, from, to, factor) {
    this.#connection.send({ type: "pinch", view, from, to, factor: Math.min(Math.max(factor, 0.1), 10) });
  }

  /**
   * @param {number} view
   * @param {WheelEvent} event
   */
  #wheel(view, event) {
    event.preventDefault();
    this.#activate(view);
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : Math.sign(event.deltaY) * 100;
    const at = [event.offsetX, event.offsetY];
    if (view === VOLUME_VIEW || event.ctrlKey)
      return this.#pinch(view, at, at, 1.12 ** (-pixels / WHEEL_PIXELS_PER_NOTCH));
    this.#wheelPixels += pixels;
    const steps = Math.trunc(this.#wheelPixels / WHEEL_PIXELS_PER_NOTCH);
    this.#wheelPixels -= steps * WHEEL_PIXELS_PER_NOTCH;
    if (steps !== 0) this.#connection.send({ type: "scroll", view, steps });
  }

  /**
   * @param {number} view
   * @param {KeyboardEvent} event
   */
  #key(view, event) {
    if (event.key in STEPS_OF_KEYS) this.#connection.send({ type: "scroll", view, steps: STEPS_OF_KEYS[event.key] });
    else if (event.key === "Home" || event.key === "End")
      this.#connection.send({ type: "image", view, number: event.key === "Home" ? 1 : 1e9 });
    else return;
    event.preventDefault();
  }
}
