import { Connection } from "./connection.js";
import { Controls, element } from "./controls.js";
import { Pane } from "./pane.js";
import { MAX_FRAME_SIDE, VOLUME_VIEW } from "./protocol.js";
import { Immersion } from "./xr/immersion.js";

const area = element("panes", HTMLElement);
const status = element("status", HTMLElement);
let activeView = VOLUME_VIEW;
let pixelsPerPoint = 1;

/** @param {string} name */
function chosen(name) {
  return /** @type {HTMLInputElement} */ (document.querySelector(`input[name=${name}]:checked`)).value;
}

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
  },
});
const controls = new Controls(connection, () => activeView);
const immersion = new Immersion(connection);
const panes = [0, 1, 2, VOLUME_VIEW].map((view) => new Pane(view, connection, () => chosen("tool")));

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
  if (!views.includes(activeView)) activeView = views[0];
  controls.show();
  askForViews();
}

for (const pane of panes) {
  area.append(pane.canvas);
  pane.canvas.addEventListener("pointerdown", () => {
    activeView = pane.view;
    controls.show();
  });
}
element("layouts", HTMLElement).onchange = arrange;
new ResizeObserver(askForViews).observe(area);
document.onvisibilitychange = askForViews;
arrange();

for (const kind of /** @type {const} */ (["vr", "ar"])) {
  const button = element(kind, HTMLButtonElement);
  navigator.xr?.isSessionSupported(`immersive-${kind}`).then((isSupported) => (button.hidden = !isSupported));
  button.onclick = () =>
    immersion
      .enter(`immersive-${kind}`)
      .catch((error) => (status.textContent = `${kind.toUpperCase()} does not start: ${error.message}`));
}
