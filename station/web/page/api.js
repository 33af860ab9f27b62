/** The program's API. A call that fails throws an Error with the program's message. */

/** @typedef {Record<string, string>} Query */

const SILENCE_MS = 8000;

/** @param {string} path @param {Query} [query] */
export const url = (path, query = {}) => `/api/${path}?${new URLSearchParams(Object.entries(query).filter(([, value]) => value))}`;

/** @param {Response} response */
async function checked(response) {
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

/** @param {string} path @param {Query} [query] */
export const get = async (path, query) => (await checked(await fetch(url(path, query)))).json();

/** @param {string} path @param {object} [body] */
export async function post(path, body = {}) {
  const options = { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) };
  await checked(await fetch(`/api/${path}`, options));
}

/** @param {string} path @param {Query} query */
export async function download(path, query) {
  const response = await checked(await fetch(url(path, query)));
  const link = document.createElement('a');
  link.download = response.headers.get('Content-Disposition')?.split('"')[1] ?? path;
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/**
 * Calls back with each new state, and with null when the bench falls silent.
 * @param {(state: import('./types').State | null) => void} onState
 */
export function watch(onState) {
  const events = new EventSource('/api/events');
  let watchdog = setTimeout(restart, SILENCE_MS);
  function restart() {
    clearTimeout(watchdog);
    events.close();
    onState(null);
    setTimeout(() => watch(onState), 1000);
  }
  events.addEventListener('error', restart);
  events.addEventListener('message', (event) => {
    clearTimeout(watchdog);
    watchdog = setTimeout(restart, SILENCE_MS);
    onState(JSON.parse(event.data));
  });
}
