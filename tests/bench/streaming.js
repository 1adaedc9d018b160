// Usage: node tests/bench/streaming.js VOLUME. Frames a second and input-to-picture delay over loopback, while moving.

import { setTimeout as sleep } from "node:timers/promises";
import { Client, eventually, newPage, serve } from "../web/support.js";

const SECONDS = 6;
const INPUT_MS = 1000 / 60;
const cleanUps = [];
const context = { after: (cleanUp) => cleanUps.push(cleanUp) };

/** An input's delay ends with the first picture that shows it, or a later one. */
function report(name, inputs, frames) {
  const moving = frames.filter((frame) => frame.at > inputs[0].at && frame.at < inputs.at(-1).at && frame.bytes > 0);
  const delays = inputs
    .map((input) => frames.find((frame) => frame.input >= input.n).at - input.at)
    .sort((a, b) => a - b);
  const at = (share) => delays[Math.floor(share * delays.length)].toFixed(0);
  const perSecond = (count) => (1000 * count) / (inputs.at(-1).at - inputs[0].at);
  const megabits = perSecond(moving.reduce((sum, frame) => sum + frame.bytes, 0)) / 125000;
  const widths = moving.map((frame) => frame.width).sort((a, b) => a - b);
  const refined = frames.find((frame) => frame.final && frame.input >= inputs.at(-1).n);
  console.log(
    `| ${name} | ${perSecond(moving.length).toFixed(0)} | ${at(0.5)} | ${at(0.95)} | ${megabits.toFixed(1)} | ` +
      `${widths[widths.length >> 1]} of ${refined.width} | ${(refined.at - inputs.at(-1).at).toFixed(0)} |`,
  );
}

const widthOf = (jpeg) => (jpeg.length > 0 ? jpeg.readUInt16BE(jpeg.indexOf(Buffer.from([0xff, 0xc0])) + 7) : 0);

async function measure(name, client, messageAt) {
  await client.finalAfter(client.send(messageAt(0)));
  const [inputs, frames] = [[], []];
  client.onFrame = ({ input, final, jpeg }) =>
    frames.push({ at: performance.now(), input, final, bytes: jpeg.length, width: widthOf(jpeg) });
  for (let step = 1, start = performance.now(); step < (SECONDS * 1000) / INPUT_MS; ++step) {
    await sleep(start + step * INPUT_MS - performance.now());
    inputs.push({ at: performance.now(), n: client.send(messageAt(step)) });
  }
  await client.finalAfter(inputs.at(-1).n);
  client.socket.close();
  report(name, inputs, frames);
}

const pointerAt = (step) => [640 + 250 * Math.sin(step / 30), 360 + 120 * Math.sin(step / 47)];

/** Walking round it at true scale, in a headset of 20 pixels a degree. */
function eyesAt(step, { centre, radius }) {
  const [sine, cosine] = [Math.sin(step / 100), Math.cos(step / 100)];
  const eyeAt = (aside) => ({
    position: [
      centre[0] + (450 + radius) * sine + aside * cosine,
      centre[1] - (450 + radius) * cosine + aside * sine,
      centre[2] + 100,
    ],
    forward: [-sine, cosine, 0],
    up: [0, 0, 1],
    reach: [1.3, 1.2],
    pixels_per_tangent: 1146,
  });
  return { type: "eyes", eyes: [eyeAt(-31.5), eyeAt(31.5)] };
}

/** The same drag inside the real page. A picture counts once it is decoded and drawn. */
async function measureInChromium(name, url) {
  const page = await newPage(context, { width: 1280, height: 820 });
  await page.evaluateOnNewDocument(() => {
    const [send, decode, draw] = [WebSocket.prototype.send, JSON.parse, CanvasRenderingContext2D.prototype.drawImage];
    const log = (window.log = { inputs: [], frames: [] });
    let header;
    JSON.parse = (text) => (text.includes('"overlay"') ? (header = decode(text)) : decode(text));
    const createBitmap = createImageBitmap;
    window.createImageBitmap = (blob) => createBitmap(blob, Object.assign(header, { bytes: blob.size }) && {});
    CanvasRenderingContext2D.prototype.drawImage = function (picture, ...rest) {
      draw.call(this, picture, ...rest);
      log.frames.push({ ...header, overlay: null, width: picture.width, at: performance.now() });
    };
    WebSocket.prototype.send = function (text) {
      if (text.includes('"move"')) log.inputs.push({ n: decode(text).n, at: performance.now() });
      send.call(this, text);
    };
  });
  await page.goto(url.href);
  await page.waitForSelector("#view3[aria-busy=false]");
  await page.mouse.move(640, 410);
  await page.mouse.down();
  await page.evaluate(
    async (path) => {
      const canvas = document.querySelector("#view3");
      for (const [clientX, clientY] of path) {
        await new Promise(requestAnimationFrame);
        canvas.dispatchEvent(new PointerEvent("pointermove", { pointerId: 1, clientX, clientY }));
      }
    },
    Array.from({ length: SECONDS * 60 }, (_, step) => pointerAt(step)),
  );
  await eventually(() =>
    page.evaluate(() => window.log.frames.some((frame) => frame.final && frame.input >= window.log.inputs.at(-1).n)),
  );
  const { inputs, frames } = await page.evaluate(() => window.log);
  report(name, inputs, frames);
  await page.close();
}

console.log(
  "| Moving | Frames a second | Delay, median, ms | 95% | Mbit/s | Width | Refined after, ms |\n|---|---|---|---|---|---|---|",
);
for (const preset of ["ct-bone", "ct-skin-bone"]) {
  const { url } = await serve(context, process.argv[2], "--tf", preset);
  const mono = await Client.of(url);
  await mono.watch([1280, 720]);
  mono.send({ type: "press", view: 3, tool: "turn", at: [640, 360] });
  await measure(`1280×720, ${preset}`, mono, (step) => ({ type: "move", at: pointerAt(step + 1) }));
  const stereo = await Client.of(url);
  const { volume } = await eventually(() => stereo.state);
  await measure(`Stereo pairs, ${preset}`, stereo, (step) => eyesAt(step, volume));
  await measureInChromium(`1280×720 in Chromium, ${preset}`, url);
}
for (const cleanUp of cleanUps) await cleanUp();
