// What the workstation sends; docs/streaming.md describes it. Places in the patient are LPS millimetres.

/** @typedef {[number, number]} Pair */
/** @typedef {[number, number, number]} Triple */
/** @typedef {{width: number, level: number}} ValueWindow */

/**
 * @typedef {object} Volume
 * @property {Triple} centre
 * @property {number} radius
 * @property {Triple[]} corners Bit `a` of the index is set at the high end of axis `a`.
 * @property {boolean} has_spacing
 * @property {boolean} has_orientation
 * @property {boolean} has_cuts
 */

/**
 * @typedef {object} State
 * @property {{id: string, name: string, group: string}[]} presets
 * @property {string} preset Empty when none is on show unaltered.
 * @property {string} look The name of what is on show.
 * @property {{id: string, name: string}[]} modes
 * @property {string} mode
 * @property {ValueWindow[]} windows One per view.
 * @property {({number: number, count: number} | null)[]} images One per view; null for 3D and oblique planes.
 * @property {(ValueWindow & {name: string})[]} named_windows
 * @property {{on: boolean, depth: number, cut_faces: boolean}} clip
 * @property {Volume} volume
 */

/**
 * @typedef {{kind: "shape", points: Pair[], stroke: string, width: number, dashed: boolean, fill?: string}
 *   | {kind: "dot", at: Pair, radius: number, fill: string}
 *   | {kind: "text", text: string, at: Pair, anchor: Pair, fill: string, height: number, bold: boolean, dark: boolean}
 *   | {kind: "bar", at: Pair, size: Pair, colours: string[]}} OverlayItem
 */

/** @typedef {{centre: Triple, right: Triple, up: Triple}} Quad */

/**
 * @typedef {object} FrameHeader
 * @property {number} view
 * @property {number} input
 * @property {boolean} final
 * @property {OverlayItem[]} overlay
 * @property {Quad[]} quads One per eye of a headset.
 * @property {number} eye_share
 * @property {boolean} opacity
 */

export const VOLUME_VIEW = 3;
export const MAX_FRAME_SIDE = 2560;

/**
 * The picture is null when only the overlay is new.
 * @param {ArrayBuffer} message
 * @returns {Promise<{header: FrameHeader, picture: ImageBitmap | null}>}
 */
export async function decodeFrame(message) {
  const end = 4 + new DataView(message).getUint32(0, true);
  const header = JSON.parse(new TextDecoder().decode(message.slice(4, end)));
  const jpeg = new Blob([message.slice(end)], { type: "image/jpeg" });
  return { header, picture: jpeg.size > 0 ? await createImageBitmap(jpeg) : null };
}
