// Builds elements. Text only ever becomes a text node, so nothing in the data can be markup.

/** @typedef {Node | string | false | undefined} Child */
/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} T
 * @param {T} element @param {Attributes} attributes @param {Child[]} children
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) if (child) element.append(child);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag @param {Attributes} attributes @param {Child[]} children
 */
export function html(tag, attributes, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/** @param {string} tag @param {Attributes} attributes @param {Child[]} children */
export function svg(tag, attributes, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @template {HTMLElement} T
 * @param {string} id @param {new () => T} kind
 */
export function byId(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`The page has no #${id}.`);
  return element;
}

/** @param {number} value @param {number} places The most decimals. */
export function numeral(value, places = 0) {
  return value.toLocaleString("en-US", { maximumFractionDigits: places });
}

/** The greatest of 1, 2, 5, 10, 20 and so on that is within `most`. @param {number} most */
export function roundStep(most) {
  const power = 10 ** Math.floor(Math.log10(most));
  return power * ([5, 2].find((times) => times * power <= most) ?? 1);
}

/** @param {string} name Such as `water_main`. */
export function asWords(name) {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

/** Calls `redraw` when the canvas changes size, on screen or for print.
 * @param {HTMLCanvasElement} canvas @param {() => void} redraw */
export function onResize(canvas, redraw) {
  let size = "";
  const check = () => {
    const now = `${canvas.clientWidth} ${canvas.clientHeight}`;
    if (now !== size && canvas.clientWidth > 0) redraw();
    size = now;
  };
  check();
  new ResizeObserver(check).observe(canvas);
  matchMedia("print").addEventListener("change", check);
}
