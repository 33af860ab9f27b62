/** The operator's view: scans and single keys go in, and the state comes out as a banner and a picture. */
import { post } from './api.js';
import { REASONS, drawBanner } from './banner.js';
import { byId, control } from './dom.js';
import { drawPicture } from './picture.js';
import { inEnglish, say } from './words.js';

const HINT_MS = 4000;
const STRAY_MS = 2000;

/** @type {import('./types').State | null} */
let state = null;
let isRacking = false;
let hintTimer = 0;
let strayTimer = 0;
const scan = control('scan');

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
    : () => void (question ? send('answer', { question }) : send('resume'));
  return { confirm, giveReason, abort };
}

/** What a lone key would do. After other typing it is the end of a slow scan. @param {string} key */
export function meaningOf(key) {
  if (scan.value.trim() || !(state?.question || state?.stopped)) return null;
  const { confirm, giveReason } = actions();
  const reason = state.question?.kind === 'retest_reason' ? REASONS.findIndex((_, index) => key === `${index + 1}`) : -1;
  const action = key === 'Enter' || key === ' ' ? confirm : reason >= 0 && (() => giveReason(reason));
  return action ? () => { scan.value = ''; action(); } : null;
}

async function submitScan() {
  const serial = scan.value;
  scan.value = '';
  if (!serial.trim()) return;
  if (state?.busy || state?.stopped) {
    if (serial !== state.unit?.serial) hint(`${say('ignored')}: ${serial}`);
    return;
  }
  await post(isRacking ? 'rack' : 'units', isRacking ? { serial } : { serial, asks: true })
    .catch(() => state?.refusal || hint(`${say('ignored')}: ${serial}`));
}

export function toggleRack() {
  isRacking = Boolean(state?.station.has_rack) && !isRacking;
}

scan.addEventListener('keydown', (event) => {
  if (event.key !== 'Enter' && !(event.key === 'Tab' && scan.value)) return;
  event.preventDefault();
  void submitScan();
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
  scan.placeholder = current.busy ? '' : say(isRacking ? 'scan_to_rack' : 'scan');
  scan.setAttribute('aria-label', say('scan'));
  byId('to-rack').hidden = !current.station.has_rack;
  byId('to-rack').setAttribute('aria-pressed', String(isRacking));
}
