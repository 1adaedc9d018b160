import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import readline from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import puppeteer from "puppeteer-core";
import WebSocket from "ws";

export const cli = process.env.TRIVOX_CLI ?? "build/bin/trivox-cli";
export const folder = fs.mkdtempSync(path.join(os.tmpdir(), "trivox-web-"));
process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));

/** In LPS millimetres from the centre: near, left and high; and far, right and low. */
export const BEADS = [
  [42, -60, 30],
  [-36, 54, -18],
];
export const CENTRE = [10, -20, 300];
export const RADIUS_MM = Math.hypot(61 * 3, 81 * 2, 41 * 3) / 2;

/** Two beads in air, above a layer of fat, on an anisotropic grid with two axes reversed, under a name that could be a patient's. */
export function beadPhantom() {
  const [size, steps] = [
    [61, 81, 41],
    [-3, 2, -3],
  ];
  const offsetOf = (index) => index.map((own, axis) => (own - (size[axis] - 1) / 2) * steps[axis]);
  const voxels = Int16Array.from({ length: size[0] * size[1] * size[2] }, (_, n) => {
    const point = offsetOf([n % size[0], Math.floor(n / size[0]) % size[1], Math.floor(n / size[0] / size[1])]);
    const distance = Math.min(...BEADS.map((bead) => Math.hypot(...bead.map((own, axis) => own - point[axis]))));
    const background = point[2] < -56 ? -140 : -1000;
    return background + (1500 - background) * Math.min(Math.max((11 - distance) / 5, 0), 1);
  });
  const file = path.join(folder, "Secretname.nrrd");
  const origin = offsetOf([0, 0, 0]).map((own, axis) => own + CENTRE[axis]);
  const header = `NRRD0004\ntype: short\ndimension: 3\nspace: LPS\nsizes: ${size.join(" ")}\nendian: little\nencoding: raw
space directions: (-3,0,0) (0,2,0) (0,0,-3)\nspace origin: (${origin})\n\n`;
  fs.writeFileSync(file, Buffer.concat([Buffer.from(header), Buffer.from(voxels.buffer)]));
  return file;
}

/** `context.after` stops it. */
export async function serve(context, ...options) {
  const env = { ...process.env, XDG_CONFIG_HOME: folder, XDG_CACHE_HOME: folder };
  const child = spawn(cli, ["serve", "--port", "0", "--backend", "cpu", ...options], { env });
  context.after(() => child.kill("SIGKILL"));
  const server = { child, said: "" };
  child.stderr.on("data", (text) => (server.said += text));
  for await (const line of readline.createInterface(child.stdout)) return Object.assign(server, { url: new URL(line) });
  throw new Error(server.said);
}

/** Polls until `condition` gives something true, and returns that. */
export async function eventually(condition, what = condition) {
  for (const end = Date.now() + 30000; Date.now() < end; await sleep(15)) {
    const result = await condition();
    if (result) return result;
  }
  throw new Error(`never true: ${what instanceof Function && what !== condition ? what() : what}`);
}

/** Speaks the protocol without a browser. */
export class Client {
  frames = [];
  texts = [];
  count = 0;
  isClosed = false;
  /** Negative for never. */
  showsAfterMs = 0;
  onFrame = () => {};

  static async of(url, options = {}) {
    const client = new Client();
    const socket = (client.socket = new WebSocket(`${url.origin.replace("http", "ws")}/socket${url.search}`, options));
    socket.on("close", () => (client.isClosed = true));
    socket.on("message", (data, isBinary) => (isBinary ? client.#take(data) : client.texts.push(JSON.parse(data))));
    await once(socket, "open");
    socket.on("error", () => {});
    return client;
  }

  #take(data) {
    const end = 4 + data.readUInt32LE(0);
    const frame = { ...JSON.parse(data.subarray(4, end)), jpeg: data.subarray(end) };
    this.frames.push(frame);
    this.onFrame(frame);
    const show = () => this.send({ type: "shown", view: frame.view });
    if (this.showsAfterMs === 0) show();
    if (this.showsAfterMs > 0) setTimeout(show, this.showsAfterMs);
  }

  get state() {
    return this.texts.findLast((text) => text.type === "state");
  }

  send(message) {
    this.socket.send(JSON.stringify({ ...message, n: ++this.count }));
    return this.count;
  }

  /** The refined frame that follows a message. */
  finalAfter(number, view = 3) {
    return eventually(() => this.frames.find((frame) => frame.view === view && frame.final && frame.input >= number));
  }

  watch(size, views = [3]) {
    return this.finalAfter(
      this.send({ type: "views", scale: 1, views: views.map((view) => ({ view, size })) }),
      views[0],
    );
  }
}

/** A page in Chromium, which can reach nothing but loopback. */
export async function newPage(context, viewport) {
  const browser = await puppeteer.launch({
    executablePath: "/usr/bin/chromium",
    pipe: true,
    acceptInsecureCerts: true,
    args: [
      "--no-sandbox",
      "--no-proxy-server",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      "--enable-unsafe-swiftshader",
    ],
  });
  context.after(() => browser.close());
  const page = await browser.newPage();
  await page.setViewport(viewport);
  page.faults = [];
  page.on("pageerror", (error) => page.faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && page.faults.push(message.text()));
  return page;
}

/** Puts an emulated headset at window.device. */
export async function addHeadset(page) {
  await page.evaluateOnNewDocument(fs.readFileSync("node_modules/iwer/build/iwer.min.js", "utf8"));
  await page.evaluateOnNewDocument(() => {
    window.device = new window.IWER.XRDevice(window.IWER.metaQuest3, { stereoEnabled: true });
    window.device.installRuntime({ forceInstall: true });
    const getContext = HTMLCanvasElement.prototype.getContext;
    HTMLCanvasElement.prototype.getContext = function (kind, options) {
      if (kind !== "webgl2") return getContext.call(this, kind, options);
      return (window.gl = getContext.call(this, kind, { ...options, preserveDrawingBuffer: true }));
    };
  });
}

export function chooseLayout(page, views) {
  return page.click(`label:has([value='${views}'])`);
}
