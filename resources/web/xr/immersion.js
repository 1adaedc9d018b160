import { Painter } from "./painter.js";
import { Placement } from "./placement.js";
import { drawMap, handSign, newSign } from "./signs.js";
import { apply, dot, frameOf, length, matrixOf, unit } from "./space.js";

/** @import { Connection } from "../connection.js" */
/** @import { FrameHeader, State, Triple } from "../protocol.js" */

/** A picture still looks right from this far away, so a head at rest gets it refined. */
const STILL_METRES = 0.004;
const STILL_COSINE = Math.cos(0.04);
const MAP_INTERVAL_MS = 100;
const HEAD_FROM_MAP = new DOMMatrix().translate(-0.3, -0.24, -0.6).scale3d(0.075);
/** Just ahead of the hand, and square to where it points. */
const HAND_FROM_PLANE = new DOMMatrix().translate(0, 0, -0.1);
const [TRIGGER, GRIP, RESET, UNSLICE] = [0, 1, 4, 5];

/**
 * Whether a pose differs enough from the last one that was sent.
 * @param {DOMMatrix} before
 * @param {DOMMatrix} now Both lead from metres to the patient.
 * @param {number} metres
 * @param {number} cosine
 */
function hasMoved(before, now, metres, cosine) {
  const motion = now.inverse().multiply(before);
  const keeps = (/** @type {Triple} */ axis) =>
    dot(apply(motion, axis, 0), axis) > cosine && length(apply(motion, axis, 0)) < 2 - cosine;
  return length(apply(motion, [0, 0, 0])) > metres || !keeps([0, 0, 1]) || !keeps([0, 1, 0]);
}

/** One stay in VR or AR. */
class Stay {
  painter = new Painter();
  /** @type {FrameHeader | null} */
  header = null;
  picture = this.painter.gl.createTexture();
  /** @type {Placement | null} */
  placement = null;
  /** @type {DOMMatrix | null} */
  sentHead = null;
  /** @type {DOMMatrix | null} */
  sentPlane = null;
  /** @type {Set<XRInputSource>} Bare hands and fingers on a screen, which have no buttons. */
  selecting = new Set();
  mapSign = newSign();
  map = this.painter.load(this.mapSign.canvas);
  mappedAt = -Infinity;
  hand = this.painter.load(handSign(false));
  plane = this.painter.load(handSign(true));
}

/** Shows the volume in the room. Each eye's picture hangs where it was rendered for, so the head never waits for one. */
export class Immersion {
  isOnline = false;
  #connection;
  /** @type {State | null} */
  #state = null;
  /** @type {Stay | null} */
  #stay = null;

  /** @param {Connection} connection */
  constructor(connection) {
    this.#connection = connection;
  }

  /** @param {XRSessionMode} mode */
  async enter(mode) {
    const stay = new Stay();
    const session = await /** @type {XRSystem} */ (navigator.xr).requestSession(mode, {
      optionalFeatures: ["hand-tracking"],
    });
    const layer = new XRWebGLLayer(session, stay.painter.gl, { alpha: true, depth: false, antialias: false });
    session.updateRenderState({ baseLayer: layer });
    const room = await session.requestReferenceSpace("local");
    this.#stay = stay;
    session.addEventListener("selectstart", (event) => stay.selecting.add(event.inputSource));
    session.addEventListener("selectend", (event) => stay.selecting.delete(event.inputSource));
    session.addEventListener("end", () => {
      this.#stay = null;
      this.#connection.send({ type: "eyes", eyes: [] });
    });
    /** @type {XRFrameRequestCallback} */
    const onFrame = (time, frame) => {
      session.requestAnimationFrame(onFrame);
      const viewer = frame.getViewerPose(room);
      if (!viewer || !this.#state) return;
      const head = matrixOf(viewer.transform);
      const placement = (stay.placement ??= new Placement(this.#state.volume, head));
      const signs = this.#followHands(stay, placement, frame, room);
      this.#askForPictures(stay, placement, viewer, layer, mode === "immersive-ar");
      if (time - stay.mappedAt > MAP_INTERVAL_MS) {
        stay.mappedAt = time;
        drawMap(stay.mapSign, this.#state.volume, placement, head, this.#warningOf(this.#state));
        stay.painter.load(stay.mapSign.canvas, stay.map);
      }
      signs.push([stay.map, head.multiply(HEAD_FROM_MAP)]);
      this.#paint(stay, placement, viewer, layer, signs, mode === "immersive-ar");
    };
    session.requestAnimationFrame(onFrame);
  }

  /** @param {State} state */
  follow(state) {
    const isAnother = JSON.stringify(state.volume.corners) !== JSON.stringify(this.#state?.volume.corners);
    if (this.#stay && isAnother) this.#stay.placement = this.#stay.header = null;
    this.#state = state;
  }

  askAgain() {
    if (this.#stay) this.#stay.sentHead = null;
  }

  /**
   * @param {FrameHeader} header
   * @param {ImageBitmap | null} picture
   */
  show(header, picture) {
    if (this.#stay && picture) {
      this.#stay.header = header;
      this.#stay.painter.load(picture, this.#stay.picture);
    }
    picture?.close();
  }

  /** @param {State} state */
  #warningOf(state) {
    if (!this.isOnline) return "Reconnecting…";
    return state.volume.has_cuts ? "Parts removed" : state.clip.on ? "Clipped" : "";
  }

  /**
   * @param {Stay} stay
   * @param {Placement} placement
   * @param {XRFrame} frame
   * @param {XRReferenceSpace} room
   * @returns {[WebGLTexture, DOMMatrix][]} What to draw for them.
   */
  #followHands(stay, placement, frame, room) {
    /** @type {[WebGLTexture, DOMMatrix][]} */
    const signs = [];
    const grabbing = new Map();
    for (const source of frame.session.inputSources) {
      const pose = frame.getPose(source.targetRaySpace, room);
      if (!pose) continue;
      const hand = matrixOf(pose.transform);
      const buttons =
        !source.hand && (source.gamepad?.buttons.length ?? 0) > GRIP ? source.gamepad?.buttons : undefined;
      if (buttons ? buttons[GRIP].pressed : stay.selecting.has(source)) grabbing.set(source, hand);
      if (source.targetRayMode === "tracked-pointer") signs.push([stay.hand, hand.scale3d(0.008)]);
      if (buttons?.[RESET]?.pressed) stay.placement = null;
      if (buttons?.[UNSLICE]?.pressed && this.#state?.clip.on) this.#connection.send({ type: "clip", on: false });
      if (!buttons?.[TRIGGER].pressed) continue;
      const plane = hand.multiply(HAND_FROM_PLANE);
      signs.push([stay.plane, plane.scale3d(0.12)]);
      this.#slice(stay, placement.roomFromPatient.inverse().multiply(plane));
    }
    placement.follow(grabbing);
    return signs;
  }

  /**
   * @param {Stay} stay
   * @param {DOMMatrix} patientFromPlane
   */
  #slice(stay, patientFromPlane) {
    if (stay.sentPlane && this.#state?.clip.on && !hasMoved(stay.sentPlane, patientFromPlane, 0.0005, Math.cos(0.005)))
      return;
    stay.sentPlane = patientFromPlane;
    const [point, normal] = [apply(patientFromPlane, [0, 0, 0]), unit(apply(patientFromPlane, [0, 0, -1], 0))];
    this.#connection.send({ type: "clip", on: true, cut_faces: true, point, normal });
  }

  /**
   * @param {Stay} stay
   * @param {Placement} placement
   * @param {XRViewerPose} viewer
   * @param {XRWebGLLayer} layer
   * @param {boolean} isSeeThrough
   */
  #askForPictures(stay, placement, viewer, layer, isSeeThrough) {
    const patientFromRoom = placement.roomFromPatient.inverse();
    const head = patientFromRoom.multiply(matrixOf(viewer.transform));
    if (stay.sentHead && !hasMoved(stay.sentHead, head, STILL_METRES, STILL_COSINE)) return;
    stay.sentHead = head;
    const eyes = viewer.views.slice(0, 2).map((view) => {
      const eye = patientFromRoom.multiply(matrixOf(view.transform));
      const projection = view.projectionMatrix;
      return {
        position: apply(eye, [0, 0, 0]),
        forward: unit(apply(eye, [0, 0, -1], 0)),
        up: unit(apply(eye, [0, 1, 0], 0)),
        reach: [(1 + Math.abs(projection[8])) / projection[0], (1 + Math.abs(projection[9])) / projection[5]],
        pixels_per_tangent: Math.max((projection[5] * (layer.getViewport(view)?.height ?? 0)) / 2, 100),
      };
    });
    this.#connection.send({ type: "eyes", eyes, see_through: isSeeThrough });
  }

  /**
   * @param {Stay} stay
   * @param {Placement} placement
   * @param {XRViewerPose} viewer
   * @param {XRWebGLLayer} layer
   * @param {[WebGLTexture, DOMMatrix][]} signs
   * @param {boolean} isSeeThrough
   */
  #paint({ painter, header, picture }, placement, viewer, layer, signs, isSeeThrough) {
    const gl = painter.gl;
    gl.bindFramebuffer(gl.FRAMEBUFFER, layer.framebuffer);
    gl.clearColor(0, 0, 0, isSeeThrough ? 0 : 1);
    gl.clear(gl.COLOR_BUFFER_BIT);
    viewer.views.forEach((view, index) => {
      const viewport = layer.getViewport(view);
      if (!viewport) return;
      gl.viewport(viewport.x, viewport.y, viewport.width, viewport.height);
      const clipFromRoom = new DOMMatrix([...view.projectionMatrix]).multiply(matrixOf(view.transform.inverse));
      if (header) {
        const eye = index < header.quads.length ? index : 0;
        const { centre, right, up } = header.quads[eye];
        const part = { left: eye * header.eye_share, width: header.eye_share, hasOpacityBelow: header.opacity };
        painter.draw(
          picture,
          clipFromRoom.multiply(placement.roomFromPatient).multiply(frameOf(right, up, [0, 0, 0], centre)),
          part,
        );
      }
      for (const [texture, roomFromSign] of signs) painter.draw(texture, clipFromRoom.multiply(roomFromSign));
    });
  }
}
