/** The operator's view: scans and single keys go in, and the state comes out as a banner and a picture. */
import { post } from './api.js';
import { drawBanner } from './banner.js';
import { byId, control } from './dom.js';
import { drawPicture } from './picture.js';
import { REASONS, asksForPin } from './question.js';
import { watchScans } from './scan.js';
import { inEnglish, say } from './words.js';

const HINT_MS = 4000;
const STRAY_MS = 2000;

/** @type {import('./types').State | null} */
let state = null;
/** What a scan does, besides the whole test. @type {'rack' | 'failed_only' | null} */
let mode = null;
/** A scan waits for a job that is being started. @type {Promise<boolean> | null} */
let starting = null;
let hintTimer = 0;
let strayTimer = 0;
const scan = control('scan');
const takeScan = watchScans(scan);

/** @param {string} text */
function hint(text) {
  byId('hint').textContent = text;
  clearTimeout(hintTimer);
  hintTimer = setTimeout(() => byId('hint').replaceChildren(), HINT_MS);
}

/** What the bench turns away comes back in the state. @param {string} path @param {object} [body] */
const send = (path, body) => post(path, body).catch(() => {});

export const abort = () => void send('abort');

/** The actions answer the question that is open now, and no later one. */
function actions() {
  const question = state?.question?.id;
  /** @param {number} index */
  const giveReason = (index) => void send('answer', { question, reason: inEnglish(REASONS[index]) });
  const confirm = state?.question?.kind === 'retest_reason' ? () => giveReason(0)
    : () => void (question ? send('answer', { question }) : send('resume', { asks: true }));
  /** @param {string} supervisor @param {string} pin */
  const givePin = (supervisor, pin) => void send('answer', { question, supervisor, pin });
  const serial = state?.result?.serial;
  return { confirm, giveReason, givePin, abort, reject: () => void send('reject', { serial }) };
}

/** What a lone key would do. After other typing it is the end of a slow scan. @param {string} key */
export function meaningOf(key) {
  if (scan.value.trim() || !state || asksForPin(state)) return null;
  const { confirm, giveReason, reject } = actions();
  if (key === 'Delete') return state.result?.no_light && !state.busy ? reject : null;
  if (!state.question && !state.stopped) return null;
  const reason = state.question?.kind === 'retest_reason' ? REASONS.findIndex((_, index) => key === `${index + 1}`) : -1;
  const action = key === 'Enter' || key === ' ' ? confirm : reason >= 0 && (() => giveReason(reason));
  return action ? () => { scan.value = ''; action(); } : null;
}

/** @param {Promise<boolean>} isStarted */
export function holdScansFor(isStarted) {
  starting = isStarted.finally(() => { starting = null; });
}

/** @param {string | null} serial */
async function submitScan(serial) {
  if (serial === null) {
    hint(say('mixed_scan'));
    return;
  }
  if (!serial.trim()) return;
  if (starting ? !(await starting) : state?.busy || state?.stopped) {
    if (serial !== state?.unit?.serial) hint(`${say('ignored')}: ${serial}`);
    return;
  }
  await (mode === 'rack' ? post('rack', { serial }) : post('units', { serial, asks: true, failed_only: mode === 'failed_only' }))
    .catch(() => state?.refusal || hint(`${say('ignored')}: ${serial}`));
}

export function toggleRack() {
  if (state?.station.has_rack) mode = mode === 'rack' ? null : 'rack';
}

export function toggleFailedOnly() {
  mode = mode === 'failed_only' ? null : 'failed_only';
}

/** Keys go to the scan field, except while a PIN is asked for. */
export function takeFocus() {
  const form = document.getElementById('pin-form');
  if (!form) scan.focus();
  else if (!form.contains(document.activeElement)) byId('pin').focus();
}

scan.addEventListener('keydown', (event) => {
  if (event.key !== 'Enter' && !(event.key === 'Tab' && scan.value)) return;
  event.preventDefault();
  void submitScan(takeScan(event.timeStamp));
});

/* A stray key, or a scan with no Enter, must not stand in the way of the next answer or the next scan. */
scan.addEventListener('input', () => {
  clearTimeout(strayTimer);
  if (state?.busy || state?.stopped) strayTimer = setTimeout(() => { scan.value = ''; }, STRAY_MS);
});

/** @param {import('./types').State} current */
export function drawBench(current) {
  state = current;
  drawBanner(current, actions());
  drawPicture(current);
  scan.placeholder = current.busy ? '' : say(mode ? `scan_to_${mode}` : 'scan');
  scan.setAttribute('aria-label', say('scan'));
  byId('to-rack').hidden = !current.station.has_rack;
  byId('to-rack').setAttribute('aria-pressed', String(mode === 'rack'));
  byId('failed-only').setAttribute('aria-pressed', String(mode === 'failed_only'));
}
