// Groups of radio buttons that outlast a reload.

/** @param {string} name */
function radiosOf(name) {
  return /** @type {HTMLInputElement[]} */ ([...document.getElementsByName(name)]);
}

/** @param {string} name */
export function chosen(name) {
  return radiosOf(name).find((radio) => radio.checked)?.value ?? "";
}

/** Null where the browser forbids it. */
function storage() {
  try {
    return localStorage;
  } catch {
    return null;
  }
}

/**
 * Calls `apply` now, after each choice, and when the browser goes back to the page.
 * @param {string} name
 * @param {() => void} apply
 */
export function remember(name, apply) {
  const restore = () => {
    const kept = radiosOf(name).find((radio) => radio.value === storage()?.getItem(name));
    if (kept) kept.checked = true;
    apply();
  };
  for (const radio of radiosOf(name)) {
    radio.onchange = () => {
      storage()?.setItem(name, radio.value);
      apply();
    };
  }
  addEventListener("pageshow", restore);
  restore();
}
