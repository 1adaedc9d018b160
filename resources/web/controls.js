import { VOLUME_VIEW } from "./protocol.js";

/** @import { Connection } from "./connection.js" */
/** @import { State } from "./protocol.js" */

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${id}`);
  return found;
}

/**
 * Names go in as text, never as markup. An open list is left alone unless its entries have changed.
 * @param {HTMLSelectElement} select
 * @param {string} otherwise What it shows when none is chosen.
 * @param {{id: string, name: string}[]} entries
 * @param {string} chosen
 */
function list(select, otherwise, entries, chosen) {
  if (select.dataset.entries !== JSON.stringify(entries)) {
    select.dataset.entries = JSON.stringify(entries);
    const none = Object.assign(new Option(otherwise, ""), { disabled: true, hidden: true });
    select.replaceChildren(none, ...entries.map(({ id, name }) => new Option(name, id)));
  }
  select.options[0].text = otherwise;
  select.value = entries.some(({ id }) => id === chosen) ? chosen : "";
}

/** The fields below the views. They follow the workstation's state, and change it. */
export class Controls {
  #preset = element("preset", HTMLSelectElement);
  #mode = element("mode", HTMLSelectElement);
  #namedWindow = element("named-window", HTMLSelectElement);
  #width = element("width", HTMLInputElement);
  #level = element("level", HTMLInputElement);
  #clip = element("clip", HTMLInputElement);
  #depth = element("depth", HTMLInputElement);
  #cutFaces = element("cut-faces", HTMLInputElement);
  #image = element("image", HTMLInputElement);
  /** @type {State | null} */
  #state = null;
  /** @type {EventTarget | null} The field that the user is in the middle of changing. */
  #held = null;

  /**
   * @param {Connection} connection
   * @param {() => number} activeView
   */
  constructor(connection, activeView) {
    this.activeView = activeView;
    this.#preset.onchange = () => connection.send({ type: "preset", id: this.#preset.value });
    this.#mode.onchange = () => connection.send({ type: "mode", id: this.#mode.value });
    element("reset", HTMLButtonElement).onclick = () => connection.send({ type: "reset", view: activeView() });

    this.#namedWindow.onchange = () => {
      const { width, level } = this.#state?.named_windows[Number(this.#namedWindow.value)] ?? {};
      connection.send({ type: "window", view: this.#sliceView(), width, level });
    };
    this.#width.onchange = this.#level.onchange = () => {
      const [width, level] = [this.#width.valueAsNumber, this.#level.valueAsNumber];
      this.#held = null;
      if (width > 1e-12 && Math.max(width, Math.abs(level)) < 1e12)
        connection.send({ type: "window", view: activeView(), width, level });
      else this.show();
    };
    this.#image.oninput = () =>
      connection.send({ type: "image", view: this.#sliceView(), number: this.#image.valueAsNumber });
    for (const field of [this.#width, this.#level, this.#depth, this.#image]) {
      field.addEventListener("input", () => (this.#held = field));
      // A field that ends where it began reports no change.
      field.onblur = () => this.#letGo();
    }
    for (const slider of [this.#depth, this.#image])
      slider.onpointerup = slider.onpointercancel = slider.onkeyup = () => (this.#held = null);

    const clip = (/** @type {object} */ change) =>
      connection.send({ type: "clip", on: true, cut_faces: this.#cutFaces.checked, ...change });
    this.#clip.onchange = () => clip({ on: this.#clip.checked });
    this.#cutFaces.onchange = () => clip({});
    this.#depth.oninput = () => clip({ depth: this.#depth.valueAsNumber });
    element("face", HTMLButtonElement).onclick = () => clip({ face: true, depth: this.#depth.valueAsNumber });
    this.disable();
  }

  /** Until the next state comes. */
  disable() {
    this.#state = this.#held = null;
    this.#setDisabled(true);
  }

  /** @param {boolean} disabled */
  #setDisabled(disabled) {
    for (const control of document.querySelectorAll("#reset, footer :is(input, select, button)"))
      Object.assign(control, { disabled });
  }

  #letGo() {
    this.#held = null;
    this.show();
  }

  /** Named windows and image numbers are for slices. */
  #sliceView() {
    return this.activeView() === VOLUME_VIEW ? 0 : this.activeView();
  }

  show(state = this.#state) {
    if (!state) return;
    if (!this.#state) this.#setDisabled(false);
    this.#state = state;
    const presets = state.presets.map(({ id, name, group }) => ({ id, name: group ? `${group}: ${name}` : name }));
    list(this.#preset, state.look || "Own look", presets, state.preset);
    list(this.#mode, "Custom shader", state.modes, state.mode);

    const { width, level } = state.windows[this.activeView()];
    const sliced = state.windows[this.#sliceView()];
    const named = state.named_windows.findIndex((own) => own.width === sliced.width && own.level === sliced.level);
    list(
      this.#namedWindow,
      "Window",
      state.named_windows.map(({ name }, index) => ({ id: String(index), name })),
      String(named),
    );
    this.#namedWindow.hidden = state.named_windows.length === 0;
    const image = state.images[this.#sliceView()];
    this.#image.disabled = !image;
    this.#image.max = String(image?.count ?? 1);
    element("image-number", HTMLOutputElement).value = image ? `${image.number} of ${image.count}` : "";
    for (const [field, value] of /** @type {const} */ ([
      [this.#width, width],
      [this.#level, level],
      [this.#depth, state.clip.depth],
      [this.#image, image?.number ?? 1],
    ])) {
      if (field !== this.#held) field.value = String(Number(value.toPrecision(5)));
    }
    this.#clip.checked = state.clip.on;
    this.#cutFaces.checked = state.clip.cut_faces;
  }
}
