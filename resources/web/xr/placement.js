import { apply, cross, dot, frameOf, headingOf, length, minus, plus, times, unit } from "./space.js";

/** @import { Triple, Volume } from "../protocol.js" */

const METRES_PER_MM = 0.001;
/** The radius that hands can give the volume, in metres. */
const SMALLEST = 0.01;
const LARGEST = 20;

/** Where the volume stands in the room, and the hands that hold it. */
export class Placement {
  roomFromPatient;
  #volume;
  /** @type {Map<object, DOMMatrix>} */
  #hands = new Map();

  /**
   * Upright, facing the viewer, within reach, and at true scale unless it has none or could not be seen at that.
   * @param {Volume} volume
   * @param {DOMMatrix} head
   */
  constructor(volume, head) {
    this.#volume = volume;
    const trueRadius = volume.radius * METRES_PER_MM;
    const radius = volume.has_spacing && trueRadius > SMALLEST && trueRadius < LARGEST ? trueRadius : 0.2;
    const ahead = headingOf(head);
    const centre = plus(apply(head, [0, 0, 0]), plus(times(ahead, 0.45 + radius), [0, -0.1, 0]));
    this.roomFromPatient = frameOf(cross(ahead, [0, 1, 0]), ahead, [0, 1, 0], centre)
      .scale3d(radius / volume.radius)
      .translate(...times(volume.centre, -1));
  }

  /** 1 is life size. */
  get scale() {
    return length(apply(this.roomFromPatient, [1, 0, 0], 0)) / METRES_PER_MM;
  }

  /**
   * One hand carries the volume. Two also stretch it.
   * @param {Map<object, DOMMatrix>} hands The poses of those that grab now.
   */
  follow(hands) {
    const moves = [...hands].flatMap(([hand, now]) => {
      const before = this.#hands.get(hand);
      return before ? [{ before, now }] : [];
    });
    this.#hands = hands;
    if (moves.length === 0) return;
    const motion = moves.length === 1 ? moves[0].now.multiply(moves[0].before.inverse()) : this.#stretch(moves);
    this.roomFromPatient = motion.multiply(this.roomFromPatient);
  }

  /** @param {{before: DOMMatrix, now: DOMMatrix}[]} moves */
  #stretch(moves) {
    const [before, now] = /** @type {const} */ (["before", "now"]).map((time) => {
      const [first, second] = moves.map((move) => apply(move[time], [0, 0, 0]));
      return { middle: times(plus(first, second), 0.5), span: minus(second, first) };
    });
    if (Math.min(length(before.span), length(now.span)) < 0.01) return new DOMMatrix();
    const radius = this.scale * METRES_PER_MM * this.#volume.radius;
    const factor = Math.min(Math.max((radius * length(now.span)) / length(before.span), SMALLEST), LARGEST) / radius;
    const axis = cross(unit(before.span), unit(now.span));
    const degrees = (Math.atan2(length(axis), dot(unit(before.span), unit(now.span))) * 180) / Math.PI;
    const motion = new DOMMatrix().translate(...now.middle).scale3d(factor);
    if (length(axis) > 1e-9) motion.rotateAxisAngleSelf(...unit(axis), degrees);
    return motion.translate(...times(before.middle, -1));
  }
}
