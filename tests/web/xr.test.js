import assert from "node:assert/strict";
import test from "node:test";
import { addHeadset, beadPhantom, BEADS, eventually, newPage, RADIUS_MM, serve } from "./support.js";

const [WIDTH, HEIGHT] = [1200, 600];
const EYE_BASE = 0.063;
const FOCAL_PIXELS = HEIGHT / 2 / Math.tan(Math.PI / 6);
const HEAD = [0, 1.6, 0];
/** Where the manual says that the volume's centre appears. */
const CENTRE = [0, 1.5, -0.45 - RADIUS_MM / 1000];

const plus = (a, b, factor = 1) => a.map((own, axis) => own + factor * b[axis]);
const turned = ([x, y, z], yaw) => [x * Math.cos(yaw) + z * Math.sin(yaw), y, z * Math.cos(yaw) - x * Math.sin(yaw)];
/** The patient faces the viewer, so their left is the room's right. */
const homePlaces = () => BEADS.map(([left, back, up]) => plus(CENTRE, [left, up, -back], 0.001));

class Wearer {
  head = { position: HEAD, yaw: 0 };

  static async enter(context, kind, ...options) {
    const wearer = new Wearer();
    wearer.server = await serve(context, beadPhantom(), "--mode", "mip", ...options);
    const page = (wearer.page = await newPage(context, { width: WIDTH, height: HEIGHT }));
    await addHeadset(page);
    await page.goto(wearer.server.url.href);
    await page.evaluate((ipd) => Object.assign(window.device, { ipd, fovy: Math.PI / 3 }) && null, EYE_BASE);
    for (const [side, x] of [
      ["left", -0.3],
      ["right", 0.3],
    ])
      await wearer.pose(side, [x, 1, -0.2], 0);
    await (await page.waitForSelector(`#${kind}`, { visible: true })).click();
    return wearer;
  }

  /** Waits until the page has seen it. */
  async act(change, ...values) {
    await this.page.evaluate(change, ...values);
    await this.page.evaluate(async () => {
      for (let frame = 0; frame < 3; ++frame) await new Promise(requestAnimationFrame);
    });
  }

  pose(part, position, yaw) {
    if (part === "head") this.head = { position, yaw };
    return this.act(
      (part, position, yaw) => {
        const own = window.device.controllers[part] ?? window.device;
        own.position.set(...position);
        own.quaternion.set(0, Math.sin(yaw / 2), 0, Math.cos(yaw / 2));
      },
      part,
      position,
      yaw,
    );
  }

  press(side, button, value) {
    return this.act(
      (side, button, value) => window.device.controllers[side].updateButtonValue(button, value),
      side,
      button,
      value,
    );
  }

  /** By a pinhole, in the display's pixels from its bottom left. */
  pixelOf(place, eye) {
    const [x, y, z] = plus(turned(plus(place, this.head.position, -1), -this.head.yaw), [EYE_BASE * (0.5 - eye), 0, 0]);
    return [WIDTH * (0.25 + eye / 2) - (FOCAL_PIXELS * x) / z, HEIGHT / 2 - (FOCAL_PIXELS * y) / z];
  }

  /** The centre of brightness and the mean opacity round a pixel. */
  look(pixel, reach = 30) {
    return this.page.evaluate(
      ([atX, atY], reach) => {
        const [left, bottom, side] = [Math.round(atX) - reach, Math.round(atY) - reach, 2 * reach];
        const pixels = new Uint8Array(4 * side * side);
        window.gl.readPixels(left, bottom, side, side, window.gl.RGBA, window.gl.UNSIGNED_BYTE, pixels);
        let [x, y, light, opacity] = [0, 0, 0, 0];
        for (let n = 0; n < side * side; ++n) {
          const own = pixels[4 * n] > 100 ? pixels[4 * n] : 0;
          [x, y, light] = [
            x + own * (left + (n % side) + 0.5),
            y + own * (bottom + Math.floor(n / side) + 0.5),
            light + own,
          ];
          opacity += pixels[4 * n + 3] / 255 / side / side;
        }
        return { x: x / light, y: y / light, light, opacity };
      },
      pixel,
      reach,
    );
  }

  /** Each bead is where a real one would be seen, with the right disparity. */
  async sees(places, tolerancePixels = 0.8) {
    let errors;
    const isRight = async () => {
      errors = [];
      for (const place of places) {
        const pixels = [0, 1].map((eye) => this.pixelOf(place, eye));
        const seen = await Promise.all(pixels.map((pixel) => this.look(pixel)));
        errors.push(...seen.flatMap(({ x, y }, eye) => [(x ?? NaN) - pixels[eye][0], (y ?? NaN) - pixels[eye][1]]));
        errors.push(seen[0].x - seen[1].x - (pixels[0][0] - pixels[1][0]));
      }
      return errors.every((error) => Math.abs(error) < tolerancePixels);
    };
    await eventually(isRight, () => `pixel errors ${errors}`);
    return Math.max(...errors.map(Math.abs));
  }
}

test("in VR the volume stands at true scale, whatever the head does", async (t) => {
  const wearer = await Wearer.enter(t, "vr");
  t.diagnostic(`largest error: ${(await wearer.sees(homePlaces())).toFixed(2)} pixels`);
  const mapLight = async () =>
    (
      await wearer.look(
        wearer.pixelOf(plus(wearer.head.position, turned([-0.26, -0.24, -0.6], wearer.head.yaw)), 1),
        70,
      )
    ).light;
  const mapBefore = await mapLight();
  assert.ok(mapBefore > 0);
  await wearer.pose("head", [-0.35, 1.55, -0.1], -0.55);
  await wearer.sees(homePlaces());
  await eventually(async () => (await mapLight()) !== mapBefore);

  // Without any new picture, the old one stays in its place in the room.
  wearer.server.child.kill("SIGSTOP");
  await wearer.pose("head", [-0.355, 1.55, -0.1], -0.43);
  await wearer.sees(homePlaces(), 2.5);
  wearer.server.child.kill("SIGCONT");

  // From inside the volume.
  await wearer.pose("head", plus(homePlaces()[1], [0.01, 0, 0.3]), 0.05);
  await wearer.sees([homePlaces()[1]], 1.5);
  await wearer.act(() => window.device.activeSession.end());
  await wearer.page.evaluate(() => (document.querySelector("#view3").ariaBusy = "true"));
  await wearer.page.select("#mode", "xray");
  await wearer.page.waitForSelector("#view3[aria-busy=false]");
  assert.deepEqual(wearer.page.faults, []);
});

test("hands move, turn, scale and slice it", async (t) => {
  const wearer = await Wearer.enter(t, "vr");
  await wearer.sees(homePlaces());
  const [from, to] = [
    [0.1, 1.1, -0.6],
    [0.13, 1.16, -0.65],
  ];
  await wearer.pose("right", from, 0);
  await wearer.press("right", "squeeze", 1);
  await wearer.pose("right", to, 0.4);
  await wearer.press("right", "squeeze", 0);
  await wearer.pose("right", [0.2, 1.1, -0.5], 0);
  const carried = homePlaces().map((place) => plus(to, turned(plus(place, from, -1), 0.4)));
  await wearer.sees(carried);

  await wearer.pose("left", [-0.2, 1.1, -0.5], 0);
  for (const side of ["left", "right"]) await wearer.press(side, "squeeze", 1);
  await wearer.pose("right", [0.1, 1.1, -0.5], 0);
  for (const side of ["left", "right"]) await wearer.press(side, "squeeze", 0);
  await wearer.sees(carried.map((place) => plus([-0.05, 1.1, -0.5], plus(place, [0, 1.1, -0.5], -1), 0.75)));

  await wearer.press("right", "a-button", 1);
  await wearer.press("right", "a-button", 0);
  await wearer.sees(homePlaces());
  await wearer.pose("right", plus(CENTRE, [0, -0.5, 0.1]), 0);
  await wearer.press("right", "trigger", 1);
  await wearer.press("right", "trigger", 0);
  await eventually(async () => (await wearer.look(wearer.pixelOf(homePlaces()[0], 0))).light === 0);
  assert.equal(await wearer.page.$eval("#clip", (box) => box.checked), true);
  await wearer.press("right", "b-button", 1);
  await wearer.sees(homePlaces());
  assert.deepEqual(wearer.page.faults, []);
});

test("in AR the room shows round the tissue", async (t) => {
  const wearer = await Wearer.enter(t, "ar");
  await wearer.sees(homePlaces());
  await wearer.page.select("#preset", "ct-bone");
  await eventually(async () => (await wearer.look(wearer.pixelOf(homePlaces()[0], 1), 2)).opacity > 0.95);
  assert.equal((await wearer.look(wearer.pixelOf(CENTRE, 1), 8)).opacity, 0);
  assert.equal((await wearer.look([WIDTH - 40, HEIGHT - 40])).opacity, 0);
});
