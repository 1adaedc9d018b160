// The room is in metres, with y up; the patient is in LPS millimetres.

/** @import { Triple } from "../protocol.js" */

/** @type {(a: Triple, b: Triple) => Triple} */
export const plus = (a, b) => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
/** @type {(v: Triple, factor: number) => Triple} */
export const times = (v, factor) => [v[0] * factor, v[1] * factor, v[2] * factor];
/** @type {(a: Triple, b: Triple) => Triple} */
export const minus = (a, b) => plus(a, times(b, -1));
/** @type {(a: Triple, b: Triple) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
/** @type {(a: Triple, b: Triple) => Triple} */
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
/** @type {(v: Triple) => number} */
export const length = (v) => Math.hypot(...v);
/** @type {(v: Triple) => Triple} */
export const unit = (v) => times(v, 1 / length(v));

/** @type {(transform: XRRigidTransform) => DOMMatrix} */
export const matrixOf = (transform) => new DOMMatrix([...transform.matrix]);

/**
 * @param {DOMMatrix} matrix
 * @param {Triple} point
 * @param {number} weight 0 for a direction.
 * @returns {Triple}
 */
export function apply(matrix, point, weight = 1) {
  const { x, y, z } = matrix.transformPoint(new DOMPoint(...point, weight));
  return [x, y, z];
}

/**
 * Takes the axes to these vectors, and the origin to this point.
 * @param {Triple} x
 * @param {Triple} y
 * @param {Triple} z
 * @param {Triple} origin
 */
export function frameOf(x, y, z, origin) {
  return new DOMMatrix([...x, 0, ...y, 0, ...z, 0, ...origin, 1]);
}

/**
 * Where a pose looks, level with the floor.
 * @param {DOMMatrix} pose
 */
export function headingOf(pose) {
  const right = apply(pose, [1, 0, 0], 0);
  return Math.hypot(right[0], right[2]) > 1e-3 ? unit(cross([0, 1, 0], right)) : /** @type {Triple} */ ([0, 0, -1]);
}
