/**
 * What of the scan field is the scan. A key that was pressed before it is no part of it, and a person
 * who types a serial by hand may pause as long as they like.
 */

/** A scanner takes less than this from one character to the next, on average. */
const BURST_MS = 60;
const PAUSE_MS = 300;
/** No scanner stalls for this long in the middle of a label. */
const STALE_MS = 1000;

/**
 * @param {string} text
 * @param {number[]} timesMs when each character came, and then the Enter
 * @returns {string | null} null if there is no telling where the scan began
 */
export function scanIn(text, timesMs) {
  if (timesMs.length !== text.length + 1) return text;
  let start = text.length;
  while (start > 0 && timesMs[start] - timesMs[start - 1] < PAUSE_MS) start--;
  const count = text.length - start;
  const isBurst = count >= 2 && (timesMs[text.length] - timesMs[start]) / count < BURST_MS;
  if (start === 0 || !isBurst) return text;
  return timesMs[start] - timesMs[start - 1] >= STALE_MS ? text.slice(start) : null;
}

/** Keeps the times of a field's characters. What it returns empties the field, and gives its scan. @param {HTMLInputElement} field */
export function watchScans(field) {
  /** @type {number[]} */
  let timesMs = [];
  /** A key's own time holds even when the page is too busy to take it at once. @type {number | null} */
  let keyMs = null;
  field.ownerDocument.addEventListener('keydown', (event) => { keyMs = event.timeStamp; }, true);
  field.addEventListener('input', (event) => {
    const kept = timesMs.slice(0, Math.max(field.value.length - (/** @type {InputEvent} */ (event).data?.length ?? 0), 0));
    timesMs = [...kept, ...Array(field.value.length - kept.length).fill(keyMs ?? event.timeStamp)];
    keyMs = null;
  });
  return (/** @type {number} */ endMs) => {
    const text = field.value;
    field.value = '';
    return text && scanIn(text, [...timesMs, endMs]);
  };
}
