import assert from "node:assert/strict";
import { once } from "node:events";
import net from "node:net";
import test from "node:test";
import { beadPhantom, chooseLayout, Client, eventually, newPage, serve } from "./support.js";

/** The bright blobs of a view, from left to right: their middles from the picture's, and their areas. */
function blobsOf(page, view) {
  return page.$eval(`#view${view}`, (canvas) => {
    // The corners and edges have text.
    const [left, top, width, height] = [110, 40, canvas.width - 220, canvas.height - 80];
    const { data } = canvas.getContext("2d").getImageData(left, top, width, height);
    const blobs = [];
    for (let x = 0, last = -9; x < width; ++x) {
      for (let y = 0; y < height; ++y) {
        if (Math.min(data[4 * (y * width + x)], data[4 * (y * width + x) + 2]) < 235) continue;
        if (x > last + 1) blobs.push({ x: 0, y: 0, area: 0 });
        last = x;
        const blob = blobs.at(-1);
        Object.assign(blob, { x: blob.x + x, y: blob.y + y, area: blob.area + 1 });
      }
    }
    const middles = blobs.map(({ x, y, area }) => ({ x: x / area - width / 2, y: y / area - height / 2, area }));
    return canvas.ariaBusy === "false" ? middles.filter(({ area }) => area > 20) : null;
  });
}

async function shows(page, view, holds) {
  let blobs;
  await eventually(
    async () => (blobs = await blobsOf(page, view)) && holds(blobs),
    () => `${holds} of ${JSON.stringify(blobs)}`,
  );
  return blobs;
}

async function drag(page, from, to, button = "left") {
  await page.mouse.move(...from);
  await page.mouse.down({ button });
  await page.mouse.move(...to, { steps: 5 });
  await page.mouse.up({ button });
}

async function type(page, selector, text) {
  await page.click(selector, { count: 3 });
  await page.keyboard.type(`${text}\n`);
}

test("the page turns, pans, zooms, clips, windows and scrolls, by mouse and by touch", async (t) => {
  const { url } = await serve(t, beadPhantom(), "--mode", "mip", "--tls");
  const watcher = await Client.of(url, { rejectUnauthorized: false });
  const pinging = setInterval(() => watcher.send({ type: "ping" }), 1000);
  t.after(() => clearInterval(pinging));
  const page = await newPage(t, { width: 1000, height: 700, hasTouch: true });
  const origins = new Set();
  page.on("request", (request) => request.url().startsWith("data:") || origins.add(new URL(request.url()).origin));
  await page.goto(url.href);
  await chooseLayout(page, "3");

  // From the front, the patient's left is on the right, and the near bead is the larger.
  const isFromFront = ([right, left]) =>
    left?.x > 0 && left.y < 0 && right.x < 0 && right.y > 0 && left.area > right.area;
  const home = await shows(page, 3, isFromFront);
  const reset = async () => {
    await page.click("#reset");
    await shows(page, 3, (blobs) => Math.abs(blobs[1]?.x - home[1].x) < 1 && Math.abs(blobs[1].y - home[1].y) < 1);
  };
  await drag(page, [500, 350], [560, 350]);
  await shows(page, 3, ([far, near]) => near?.x > home[1].x + 20 && far.x < home[0].x - 10);
  await reset();
  await drag(page, [500, 350], [540, 380], "middle");
  await shows(page, 3, (blobs) => blobs.every((blob, n) => blob.x > home[n].x + 25 && blob.y > home[n].y + 15));
  await reset();
  await page.mouse.move(500, 350);
  await page.mouse.wheel({ deltaY: 300 });
  await shows(page, 3, (blobs) => blobs[1]?.x < 0.8 * home[1].x);
  await reset();

  const session = await page.createCDPSession();
  const touch = (type, xs) =>
    session.send("Input.dispatchTouchEvent", { type, touchPoints: xs.map((x, id) => ({ x, y: 350, id })) });
  for (const [type, xs] of [
    ["touchStart", [400, 600]],
    ["touchMove", [425, 575]],
    ["touchMove", [450, 550]],
    ["touchEnd", []],
  ])
    await touch(type, xs);
  await shows(page, 3, (blobs) => Math.abs(blobs[1]?.x / home[1].x - 0.48) < 0.06);
  await reset();
  for (const [type, xs] of [
    ["touchStart", [500]],
    ["touchMove", [530]],
    ["touchMove", [560]],
    ["touchEnd", []],
  ])
    await touch(type, xs);
  await shows(page, 3, (blobs) => blobs[1]?.x > home[1].x + 20);
  await reset();

  await page.click("#clip");
  await shows(page, 3, (blobs) => blobs.length === 1 && blobs[0].x < 0);
  await page.focus("#depth");
  await page.keyboard.press("Home");
  await shows(page, 3, isFromFront);
  await type(page, "#level", 9000);
  await shows(page, 3, (blobs) => blobs.length === 0);

  await chooseLayout(page, "0");
  await shows(page, 0, (blobs) => blobs.length === 0);
  await page.mouse.move(500, 350);
  await page.mouse.wheel({ deltaY: -1000 });
  await shows(page, 0, ([bead]) => bead?.x > 0 && bead.y < 0);
  await page.select("#named-window", "6");
  await page.select("#preset", "ct-bone");
  await eventually(
    () => watcher.state.mode === "dvr" && watcher.state.preset === "ct-bone" && watcher.state.windows[0].level === -600,
  );
  watcher.send({ type: "mode", id: "xray" });
  await eventually(() => page.$eval("#mode", (select) => select.value === "xray"));
  await chooseLayout(page, "0,1,2,3");
  await eventually(() =>
    page.$$eval("canvas", (all) => all.every((canvas) => canvas.ariaBusy === "false" && canvas.width < 510)),
  );

  assert.deepEqual([...origins], [url.origin]);
  assert.deepEqual(page.faults, []);
});

test("the page reconnects by itself, and says when the share has ended", async (t) => {
  let target = await serve(t, beadPhantom(), "--mode", "mip");
  const sockets = [];
  const relay = net.createServer((socket) => {
    const onward = net.connect(target.url.port, "127.0.0.1");
    for (const own of [socket, onward]) sockets.push(own.on("error", () => socket.destroy()));
    socket.pipe(onward).pipe(socket);
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  const cut = () => sockets.forEach((socket) => socket.destroy());
  t.after(() => cut(relay.close()));
  const page = await newPage(t, { width: 1000, height: 700 });
  await page.goto(`http://127.0.0.1:${relay.address().port}/${target.url.search}`);
  await chooseLayout(page, "3");
  await shows(page, 3, (blobs) => blobs.length === 2);

  cut();
  (await Client.of(target.url)).send({ type: "clip", on: true });
  await shows(page, 3, (blobs) => blobs.length === 1);
  assert.equal(await page.$eval("#status", (status) => status.textContent), "");

  target = await serve(t, beadPhantom());
  cut();
  await eventually(() =>
    page.$eval("main.offline #status", (status) => status.textContent.includes("has ended")).catch(() => false),
  );
  const liveControls = await page.$$eval(
    "#reset, footer :is(input, select, button)",
    (all) => all.filter((own) => !own.disabled).length,
  );
  assert.equal(liveControls, 0);
});
