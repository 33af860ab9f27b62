/**
 * Telling a person's key from a scanner's. A scanner types in a burst, and may begin or end it with
 * Enter or Escape. So a key is a person's only if there is quiet before it and after it.
 */

const QUIET_BEFORE_MS = 250;
const QUIET_AFTER_MS = 120;

/**
 * `onPress` is asked at the moment of a key what it would mean, so that it can never answer a question
 * that came later. What it returns is done only if the key stays alone.
 * @param {(key: string) => (() => void) | null} onPress
 */
export function watchLoneKeys(onPress) {
  let lastMs = -Infinity;
  let pending = 0;
  document.addEventListener('keydown', (event) => {
    const followsQuiet = event.timeStamp - lastMs > QUIET_BEFORE_MS;
    lastMs = event.timeStamp;
    clearTimeout(pending);
    if (!followsQuiet || event.repeat || event.ctrlKey || event.altKey || event.metaKey) return;
    const action = onPress(event.key);
    if (action) pending = setTimeout(action, QUIET_AFTER_MS);
  }, true);
}
