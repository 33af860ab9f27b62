/** Making elements. Strings only ever become text nodes, so no user's text can become markup. */

/** @typedef {Node | string | null | false | undefined} Child */

/**
 * @template {Element} T
 * @param {T} element @param {Record<string, string | number>} attributes @param {Child[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children.flatMap((child) => (child ? [child] : [])));
  return element;
}

/** @param {string} tag @param {Record<string, string | number>} attributes @param {Child[]} children */
export const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Record<string, string | number>} attributes @param {Child[]} children */
export const svg = (tag, attributes, ...children) => fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** An input, a select or a button. @param {string} id */
export const control = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** @param {() => void} action @param {Child[]} children */
export function button(action, ...children) {
  const element = html('button', { type: 'button' }, ...children);
  element.addEventListener('click', action);
  return element;
}

export const lead = (/** @type {string} */ text) => html('p', { class: 'lead' }, text);

/** The program's own words, which are English. @param {string} text */
export const detail = (text) => html('p', { class: 'detail', lang: 'en' }, text);

/** @param {string[]} headings @param {{ cells: Child[], tone?: string }[]} rows */
export const table = (headings, rows) => html('table', {},
  html('tr', {}, ...headings.map((text) => html('th', {}, text))),
  ...rows.map(({ cells, tone }) => html('tr', { class: tone ?? '' }, ...cells.map((cell) => html('td', {}, cell)))));

/** @type {WeakMap<Element, string>} */
const drawn = new WeakMap();

/**
 * Replaces what an element holds unless `key` is as last time, so that no button vanishes under a finger.
 * @param {Element} element @param {unknown} key @param {() => Child[]} make
 */
export function redraw(element, key, make) {
  const text = JSON.stringify(key);
  if (drawn.get(element) === text) return;
  drawn.set(element, text);
  element.replaceChildren();
  fill(element, {}, make());
}

/** @type {Record<string, string>} */
export const TONES = { PASS: 'good', FAIL: 'bad', ERROR: 'warn', INCOMPLETE: 'warn', UNTESTED: 'warn', MARGINAL: 'warn', NOT_MEASURED: 'warn' };
