/** A colour that failed, against the box that its limits make in the CIE 1931 diagram. */
import { svg } from './dom.js';
import { say } from './words.js';

/** @typedef {import('./types').Run['items'][string]} Item */

const COLORS = ['white', 'red', 'green', 'blue'];
const MOST_BOXES = 2;
const SIZE = 400;

/** Where a figure falls, from 0 to SIZE, with room around the value and the limits. @param {Item} item */
function scaleOf(item) {
  const figures = [item.value, item.min, item.max].flatMap((value) => (value === null ? [] : [value]));
  const [low, high] = [Math.min(...figures), Math.max(...figures)];
  const margin = Math.max(0.25 * (high - low), 0.002);
  return (/** @type {number} */ value) => (SIZE * (value - low + margin)) / (high - low + 2 * margin);
}

/** @param {string} color @param {Item} x @param {Item} y */
function drawBox(color, x, y) {
  const [across, up] = [scaleOf(x), scaleOf(y)];
  const down = (/** @type {number} */ value) => SIZE - up(value);
  const [left, right] = [x.min === null ? 0 : across(x.min), x.max === null ? SIZE : across(x.max)];
  const [top, bottom] = [y.max === null ? 0 : down(y.max), y.min === null ? SIZE : down(y.min)];
  /** @param {number} atX @param {number} atY @param {number | null} limit @param {string} anchor */
  const label = (atX, atY, limit, anchor) => limit !== null && svg('text', { x: atX, y: atY, class: anchor, 'font-size': 26 }, limit.toFixed(3));
  return svg('svg', { viewBox: `-100 -96 ${SIZE + 110} ${SIZE + 136}`, role: 'img', class: 'color-box' },
    svg('text', { x: SIZE / 2, y: -60, class: 'worst', 'font-size': 34 }, say(color)),
    svg('text', { x: SIZE / 2, y: -18, class: 'worst', 'font-size': 30 }, `x ${x.value?.toFixed(4)}, y ${y.value?.toFixed(4)}`),
    svg('rect', { width: SIZE, height: SIZE, rx: 6 }),
    svg('rect', { class: 'limits', x: left, y: top, width: right - left, height: bottom - top }),
    label(left, SIZE + 32, x.min, ''), label(right, SIZE + 32, x.max, ''), label(-10, top + 9, y.max, 'end'), label(-10, bottom + 9, y.min, 'end'),
    svg('circle', { class: 'worst', cx: across(x.value ?? 0), cy: down(y.value ?? 0), r: 11 }));
}

/** @param {import('./types').Run | null} run */
export function colorBoxes(run) {
  return COLORS.flatMap((color) => {
    const [x, y] = [run?.items[`${color}_x`], run?.items[`${color}_y`]];
    return x && y && x.value !== null && y.value !== null && [x.verdict, y.verdict].includes('FAIL') ? [drawBox(color, x, y)] : [];
  }).slice(0, MOST_BOXES);
}
