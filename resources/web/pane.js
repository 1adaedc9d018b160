import { drawOverlay } from "./overlay.js";
import { VOLUME_VIEW } from "./protocol.js";

/** @import { Connection } from "./connection.js" */
/** @import { FrameHeader, Pair } from "./protocol.js" */

const WHEEL_PIXELS_PER_NOTCH = 100;

/** One view: its picture, and the mouse and fingers on it. */
export class Pane {
  canvas = document.createElement("canvas");
  #context = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d", { alpha: false }));
  #connection;
  /** @type {ImageBitmap | null} */
  #picture = null;
  /** @type {Map<number, Pair>} */
  #pointers = new Map();
  #wheelPixels = 0;

  /**
   * @param {number} view
   * @param {Connection} connection
   * @param {() => string} chosenTool
   */
  constructor(view, connection, chosenTool) {
    this.view = view;
    this.#connection = connection;
    const canvas = this.canvas;
    canvas.id = `view${view}`;
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
      if (this.#pointers.size === 1) this.#press([chosenTool(), "pan", "zoom"][event.button] ?? "pan", event);
    };
    canvas.onpointermove = (event) => this.#move(event);
    // The finger that is left of a pinch does nothing more.
    canvas.onpointerup = canvas.onpointercancel = () => this.#pointers.clear();
    canvas.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
  }

  /**
   * @param {FrameHeader} header
   * @param {ImageBitmap | null} picture
   * @param {number} pixelsPerPoint
   */
  show(header, picture, pixelsPerPoint) {
    if (picture) {
      this.#picture?.close();
      this.#picture = picture;
    }
    const { clientWidth, clientHeight } = this.canvas;
    const [width, height] = this.sizeAt(pixelsPerPoint);
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height });
    this.#context.setTransform(pixelsPerPoint, 0, 0, pixelsPerPoint, 0, 0);
    if (this.#picture) this.#context.drawImage(this.#picture, 0, 0, clientWidth, clientHeight);
    drawOverlay(this.#context, header.overlay);
    this.canvas.ariaBusy = String(!header.final);
  }

  /**
   * @param {number} pixelsPerPoint
   * @returns {Pair}
   */
  sizeAt(pixelsPerPoint) {
    const pixelsOf = (/** @type {number} */ points) => Math.max(Math.floor(points * pixelsPerPoint), 1);
    return [pixelsOf(this.canvas.clientWidth), pixelsOf(this.canvas.clientHeight)];
  }

  /**
   * @param {string} tool
   * @param {PointerEvent} event
   */
  #press(tool, event) {
    const at = [event.offsetX, event.offsetY];
    this.#connection.send({ type: "press", view: this.view, tool, at });
    if (tool === "crosshair") this.#connection.send({ type: "move", at });
  }

  /** @param {PointerEvent} event */
  #move(event) {
    if (!this.#pointers.has(event.pointerId)) return;
    const before = this.#span();
    this.#pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    const after = this.#span();
    if (this.#pointers.size === 1) this.#connection.send({ type: "move", at: after.middle });
    else this.#pinch(before.middle, after.middle, after.length / before.length);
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
   * @param {number[]} from
   * @param {number[]} to
   * @param {number} factor
   */
  #pinch(from, to, factor) {
    this.#connection.send({ type: "pinch", view: this.view, from, to, factor: Math.min(Math.max(factor, 0.1), 10) });
  }

  /** @param {WheelEvent} event */
  #wheel(event) {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : Math.sign(event.deltaY) * 100;
    const at = [event.offsetX, event.offsetY];
    if (this.view === VOLUME_VIEW || event.ctrlKey)
      return this.#pinch(at, at, 1.12 ** (-pixels / WHEEL_PIXELS_PER_NOTCH));
    this.#wheelPixels += pixels;
    const steps = Math.trunc(this.#wheelPixels / WHEEL_PIXELS_PER_NOTCH);
    this.#wheelPixels -= steps * WHEEL_PIXELS_PER_NOTCH;
    if (steps !== 0) this.#connection.send({ type: "scroll", view: this.view, steps });
  }
}
