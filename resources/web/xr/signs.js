// What is drawn in the room besides the volume.

import { apply, headingOf, length, minus, plus, times, unit } from "./space.js";

/** @import { Placement } from "./placement.js" */
/** @import { Pair, Triple, Volume } from "../protocol.js" */

const SIDE = 256;

export function newSign() {
  const canvas = Object.assign(document.createElement("canvas"), { width: SIDE, height: SIDE });
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
}

/**
 * A square for the plane in a hand, or a disc for the hand itself.
 * @param {boolean} isPlane
 */
export function handSign(isPlane) {
  const sign = newSign();
  sign.strokeStyle = "#8cd9ff";
  sign.fillStyle = isPlane ? "#8cd9ff10" : "#8cd9ff";
  sign.lineWidth = 3;
  sign.roundRect(2, 2, SIDE - 4, SIDE - 4, isPlane ? 0 : SIDE / 2);
  sign.fill();
  sign.stroke();
  return sign.canvas;
}

/**
 * @param {number} scale
 * @param {Volume} volume
 */
function scaleText(scale, volume) {
  if (!volume.has_spacing) return "Size unknown";
  return Math.abs(scale - 1) < 0.005 ? "True size" : `${Number(scale.toPrecision(3))} × true size`;
}

/**
 * The room from above: the volume with its sides, and the viewer, who looks up the map.
 * @param {CanvasRenderingContext2D} sign
 * @param {Volume} volume
 * @param {Placement} placement
 * @param {DOMMatrix} head
 * @param {string} warning
 */
export function drawMap(sign, volume, placement, head, warning) {
  const inRoom = (/** @type {Triple} */ point) => apply(placement.roomFromPatient, point);
  const [centre, eye, ahead] = [inRoom(volume.centre), apply(head, [0, 0, 0]), headingOf(head)];
  const radius = length(minus(inRoom(volume.corners[0]), centre));
  const pixelsPerMetre = (0.33 * SIDE) / Math.max(radius, Math.hypot(eye[0] - centre[0], eye[2] - centre[2]));
  /** @type {(point: Triple) => Pair} */
  const onMap = (point) => {
    const [x, , z] = times(minus(point, centre), pixelsPerMetre);
    return [SIDE / 2 + z * ahead[0] - x * ahead[2], SIDE / 2 - x * ahead[0] - z * ahead[2]];
  };

  sign.reset();
  sign.fillStyle = "#1f2126d0";
  sign.roundRect(0, 0, SIDE, SIDE, 16);
  sign.fill();
  sign.beginPath();
  volume.corners.forEach((corner, index) => {
    for (const axis of [1, 2, 4].filter((bit) => (index & bit) === 0)) {
      sign.moveTo(...onMap(inRoom(corner)));
      sign.lineTo(...onMap(inRoom(volume.corners[index | axis])));
    }
  });
  Object.assign(sign, {
    strokeStyle: "#d8c9a8",
    lineWidth: 2,
    fillStyle: "#fff",
    font: "bold 22px sans-serif",
    textAlign: "center",
    textBaseline: "middle",
  });
  sign.stroke();

  [..."LRPAHF"].forEach((letter, index) => {
    const direction = /** @type {Triple} */ ([0, 1, 2].map((axis) => (axis === index >> 1 ? 1 - 2 * (index & 1) : 0)));
    const towards = unit(apply(placement.roomFromPatient, direction, 0));
    if (volume.has_orientation && Math.abs(towards[1]) < 0.8)
      sign.fillText(letter, ...onMap(plus(centre, times(towards, 0.8 * radius + 14 / pixelsPerMetre))));
  });
  sign.fillText(scaleText(placement.scale, volume), SIDE / 2, 18);
  sign.fillStyle = "#ffb840";
  sign.fillText(warning, SIDE / 2, SIDE - 16);

  const [x, y] = onMap(eye);
  sign.fillStyle = "#8cd9ff";
  sign.fill(new Path2D(`M${x} ${y - 14} l10 22 l-10 -6 l-10 6 z`));
}
