import { Connection } from "./connection.js";
import { Controls, element } from "./controls.js";
import { Gestures } from "./gestures.js";
import { Pane } from "./pane.js";
import { MAX_FRAME_SIDE, VOLUME_VIEW } from "./protocol.js";
import { chosen, remember } from "./remembered.js";
import { Immersion } from "./xr/immersion.js";

const area = element("panes", HTMLElement);
const status = element("status", HTMLElement);
const panes = [0, 1, 2, VOLUME_VIEW].map((view) => new Pane(view));
let activeView = 0;
let pixelsPerPoint = 1;

const connection = new Connection({
  onOpen() {
    askForViews();
    immersion.askAgain();
  },
  onState(state) {
    controls.show(state);
    immersion.follow(state);
  },
  onFrame(header, picture) {
    if (header.quads.length > 0) immersion.show(header, picture);
    else panes[header.view].show(header, picture, pixelsPerPoint);
  },
  onStatus(text, isOnline) {
    status.textContent = text;
    area.classList.toggle("offline", !isOnline);
    immersion.isOnline = isOnline;
    if (!isOnline) controls.disable();
  },
});
const controls = new Controls(connection, () => activeView);
const immersion = new Immersion(connection);
const gestures = new Gestures(connection, () => chosen("tool"), activate);

/** @param {number} view */
function activate(view) {
  activeView = view;
  for (const pane of panes) pane.canvas.classList.toggle("active", pane.view === view);
  panes[view].canvas.focus();
  controls.show();
}

function askForViews() {
  const shown = panes.filter((pane) => !pane.canvas.hidden);
  const longestSide = Math.max(...shown.flatMap(({ canvas }) => [canvas.clientWidth, canvas.clientHeight]));
  pixelsPerPoint = Math.min(devicePixelRatio, 2, MAX_FRAME_SIDE / longestSide);
  const views = document.hidden ? [] : shown.map((pane) => ({ view: pane.view, size: pane.sizeAt(pixelsPerPoint) }));
  connection.send({ type: "views", scale: pixelsPerPoint, views });
}

function arrange() {
  const views = chosen("layout").split(",").map(Number);
  for (const pane of panes) pane.canvas.hidden = !views.includes(pane.view);
  area.classList.toggle("all", views.length > 1);
  // Whoever chooses by the arrow keys wants to go on with them.
  const radio = document.querySelector("fieldset input:focus-visible");
  activate(views.includes(activeView) ? activeView : views[0]);
  if (radio instanceof HTMLElement) radio.focus();
  askForViews();
}

for (const pane of panes) {
  area.append(pane.canvas);
  gestures.listenTo(pane);
}
remember("layout", arrange);
remember("tool", () => {});
new ResizeObserver(askForViews).observe(area);
document.onvisibilitychange = askForViews;

for (const kind of /** @type {const} */ (["vr", "ar"])) {
  const button = element(kind, HTMLButtonElement);
  navigator.xr?.isSessionSupported(`immersive-${kind}`).then((isSupported) => (button.hidden = !isSupported));
  button.onclick = () =>
    immersion
      .enter(`immersive-${kind}`)
      .catch((error) => (status.textContent = `${kind.toUpperCase()} does not start: ${error.message}`));
}
