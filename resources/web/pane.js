import { drawOverlay } from "./overlay.js";

/** @import { FrameHeader, Pair } from "./protocol.js" */

/** The picture of one view. */
export class Pane {
  canvas = document.createElement("canvas");
  #context = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d", { alpha: false }));
  /** @type {ImageBitmap | null} */
  #picture = null;

  /** @param {number} view */
  constructor(view) {
    this.view = view;
    Object.assign(this.canvas, { id: `view${view}`, tabIndex: 0 });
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
}
