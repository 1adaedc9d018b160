import assert from "node:assert/strict";
import test from "node:test";
import { beadPhantom, chooseLayout, Client, eventually, newPage, serve } from "./support.js";

async function openPage(t) {
  const { url } = await serve(t, beadPhantom(), "--mode", "mip");
  const watcher = await Client.of(url);
  const pinging = setInterval(() => watcher.send({ type: "ping" }), 1000);
  t.after(() => clearInterval(pinging));
  const page = await newPage(t, { width: 1000, height: 700, hasTouch: true });
  await page.goto(url.href);
  await isLive(page);
  const session = await page.createCDPSession();
  const touch = (type, ...points) =>
    session.send("Input.dispatchTouchEvent", { type, touchPoints: points.map(([x, y], id) => ({ x, y, id })) });
  const middleOf = (view) =>
    page.$eval(`#view${view}`, (canvas) => {
      const { x, y, width, height } = canvas.getBoundingClientRect();
      return [x + width / 2, y + height / 2];
    });
  const numbers = () => watcher.state.images.slice(0, 3).map(({ number }) => number);
  /** The page's messages arrive in order, so once this one shows, all before it have. */
  const settle = async () => {
    const wasOn = watcher.state.clip.on;
    await page.click("#clip");
    await eventually(() => watcher.state.clip.on !== wasOn);
  };
  return { page, watcher, touch, middleOf, numbers, settle };
}

const isLive = (page) => eventually(() => page.$eval("#preset", (select) => !select.disabled));
const shownViews = (page) => page.$$eval("canvas:not([hidden])", (all) => all.map(({ id }) => id.slice(4)).join());
const checked = (page) => page.$$eval("header :checked", (all) => all.map(({ value }) => value));
const valueOf = (page, selector) => page.$eval(selector, ({ value }) => value);

test("the page opens on all views, and keeps layout and tool over a reload and Back", async (t) => {
  const { page } = await openPage(t);
  assert.equal(await shownViews(page), "0,1,2,3");
  await chooseLayout(page, "1");
  await page.click("label:has([value='pan'])");
  await page.reload();
  assert.deepEqual([await shownViews(page), await checked(page)], ["1", ["1", "pan"]]);
  await chooseLayout(page, "2");
  await page.goto("about:blank");
  await page.goBack();
  await isLive(page);
  assert.deepEqual([await shownViews(page), await checked(page)], ["2", ["2", "pan"]]);
});

test("the wheel marks its view, and keys, slider and windows act on that", async (t) => {
  const { page, watcher, middleOf, numbers } = await openPage(t);
  const [axial, coronal] = numbers();
  const projection = watcher.state.windows[3];
  await page.mouse.click(...(await middleOf(3)));
  await page.mouse.move(...(await middleOf(1)));
  await page.mouse.wheel({ deltaY: 200 });
  await eventually(() => Math.abs(numbers()[1] - coronal) === 2);
  assert.deepEqual(await page.$$eval("canvas.active", (all) => all.map(({ id }) => id)), ["view1"]);
  assert.match(await page.$eval("#view1", (canvas) => getComputedStyle(canvas).outline), /solid/);
  await page.select("#named-window", "6");
  await eventually(() => watcher.state.windows[1].level === -600);
  assert.deepEqual(watcher.state.windows[3], projection);

  await page.keyboard.press("End");
  await eventually(() => numbers()[1] === 81);
  await page.keyboard.press("Home");
  await page.keyboard.press("PageDown");
  await page.keyboard.press("ArrowUp");
  await eventually(async () => (await valueOf(page, "#image-number")) === "10 of 81");
  await page.click("#image");
  await eventually(() => numbers()[1] === 41);
  assert.equal(numbers()[0], axial);

  await page.mouse.click(...(await middleOf(3)));
  await page.click("#level", { count: 3 });
  await page.keyboard.type("-5000\n");
  await eventually(() => watcher.state.windows[3].level === -5000);
  await page.click("#reset");
  await eventually(() => watcher.state.windows[3].level === projection.level);
  assert.deepEqual(page.faults, []);
});

test("two fingers only zoom, with any tool and across a border; a zoomed slice follows the crosshair", async (t) => {
  const { page, watcher, touch, middleOf, numbers, settle } = await openPage(t);
  const before = numbers();
  const [[x, y], [otherX]] = [await middleOf(0), await middleOf(1)];
  await touch("touchStart", [x + 150, y]);
  await touch("touchStart", [x + 150, y], [otherX - 150, y]);
  await touch("touchMove", [x + 150, y + 90], [otherX - 150, y + 90]);
  await touch("touchEnd");
  await page.click("#reset");
  await page.click("label:has([value='crosshair'])");
  await touch("touchStart", [otherX - 20, y]);
  await touch("touchMove", [otherX - 23, y]);
  await touch("touchStart", [otherX - 23, y], [otherX + 23, y]);
  await touch("touchMove", [otherX - 200, y], [otherX + 200, y]);
  await touch("touchEnd");
  await settle();
  assert.deepEqual(numbers(), before);

  const size = await page.$eval("#view1", ({ clientWidth, clientHeight }) => [clientWidth, clientHeight]);
  const hasUprightLine = ({ overlay }) =>
    overlay.some(
      ({ points: [from, to] = [] }) =>
        to &&
        from[0] === to[0] &&
        Math.abs(from[0] - size[0] / 2) < 0.4 * size[0] &&
        Math.abs(from[1] - to[1]) > 0.3 * size[1],
    );
  await touch("touchStart", [x + 60, y]);
  await touch("touchEnd");
  await eventually(() => Math.abs(numbers()[2] - before[2]) > 8);
  assert.ok(hasUprightLine(await watcher.watch(size, [1])));
});

test("a field that was left as it was follows again, and an altered preset can be chosen again", async (t) => {
  const { page, watcher } = await openPage(t);
  await page.click("#width");
  await page.keyboard.press("End");
  await page.keyboard.type("7");
  await page.keyboard.press("Backspace");
  await page.click("#face");
  await page.select("#named-window", "6");
  await eventually(async () => (await valueOf(page, "#width")) === "1500");

  const slider = await (await page.$("#depth")).boundingBox();
  assert.ok(slider.height >= 38);
  const [x, y] = [slider.x + slider.width / 2, slider.y + slider.height / 2];
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + 40, y);
  await page.mouse.move(x, y);
  await page.mouse.up();
  await eventually(() => Math.abs(watcher.state.clip.depth) < 0.05);
  await eventually(async () => {
    watcher.send({ type: "clip", on: true, depth: -0.5 });
    return (await valueOf(page, "#depth")) === "-0.5";
  });

  const shownPreset = () => page.$eval("#preset", (select) => select.selectedOptions[0].text);
  await page.select("#preset", "ct-bone");
  await eventually(() => watcher.state.preset === "ct-bone");
  await page.select("#mode", "mip");
  await eventually(async () => (await shownPreset()) === "Bone (altered)");
  await page.select("#preset", "ct-bone");
  await eventually(() => watcher.state.mode === "dvr" && watcher.state.preset === "ct-bone");
});
