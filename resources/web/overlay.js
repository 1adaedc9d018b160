/** @import { OverlayItem } from "./protocol.js" */

/**
 * @param {CanvasRenderingContext2D} context
 * @param {OverlayItem} item
 */
function drawItem(context, item) {
  context.beginPath();
  context.setLineDash(item.kind === "shape" && item.dashed ? [5, 4] : []);
  if (item.kind === "shape") {
    for (const [x, y] of item.points) context.lineTo(x, y);
    if (item.fill) {
      context.closePath();
      context.fillStyle = item.fill;
      context.fill();
    }
    context.strokeStyle = item.stroke;
    context.lineWidth = item.width;
    context.stroke();
  } else if (item.kind === "dot") {
    context.arc(...item.at, item.radius, 0, 2 * Math.PI);
    context.fillStyle = item.fill;
    context.fill();
  } else if (item.kind === "text") {
    context.font = `${item.bold ? "bold " : ""}${item.height}px system-ui, sans-serif`;
    context.textBaseline = "middle";
    const x = item.at[0] - item.anchor[0] * context.measureText(item.text).width;
    const y = item.at[1] + (0.5 - item.anchor[1]) * 1.2 * item.height;
    context.strokeStyle = item.dark ? "#fffc" : "#000c";
    context.lineWidth = 2.5;
    context.lineJoin = "round";
    context.strokeText(item.text, x, y);
    context.fillStyle = item.fill;
    context.fillText(item.text, x, y);
  } else {
    const ramp = context.createLinearGradient(0, item.at[1], 0, item.at[1] + item.size[1]);
    item.colours.forEach((colour, index) => ramp.addColorStop(index / (item.colours.length - 1), colour));
    context.fillStyle = ramp;
    context.fillRect(...item.at, ...item.size);
  }
}

/**
 * Text and lines are drawn here, so that they stay sharp over a coarse picture.
 * @param {CanvasRenderingContext2D} context
 * @param {OverlayItem[]} overlay
 */
export function drawOverlay(context, overlay) {
  for (const item of overlay) drawItem(context, item);
}
