/** The large panel of the bench: the question, the progress, or the verdict. */
import { button, byId, html, redraw, svg, table } from './dom.js';
import { itemName, language, minutes, say } from './words.js';

/** @typedef {import('./types').State} State */
/** @typedef {import('./types').Result} Result */
/** @typedef {{ look: string, parts: import('./dom.js').Child[] }} Face */
/** @typedef {{ confirm: () => void, giveReason: (index: number) => void, abort: () => void }} Actions */

export const REASONS = ['reason_reseated', 'reason_reworked', 'reason_audit', 'reason_engineer'];
const MOST_ITEMS = 4;

/** A tick in a circle, a cross in a square, and a mark in a triangle or a diamond. @type {Record<string, string>} */
const SHAPES = {
  PASS: 'M50 6a44 44 0 1 0 .1 0M29 52l15 15 28-31',
  FAIL: 'M7 7h86v86H7zM31 31l38 38M69 31 31 69',
  ERROR: 'M50 8 95 90H5zM50 40v20M50 75v1',
  INCOMPLETE: 'M50 5 95 50 50 95 5 50zM36 50h28',
  refused: 'M50 6a44 44 0 1 0 .1 0M20 80 80 20',
};

/** What to do, by the error's code. @type {Record<string, string>} */
const REMEDIES = {
  timeout: 'do_connect', gone: 'do_connect', protocol: 'do_connect', signal: 'do_light', over_range: 'do_light', under_range: 'do_light',
  needs_zero: 'do_rescan', aborted: 'do_rescan', input: 'do_label', refused: 'do_set_aside', needs_reason: 'do_set_aside',
};

const lead = (/** @type {string} */ text) => html('p', { class: 'lead' }, text);
const detail = (/** @type {string} */ text) => html('p', { class: 'detail', lang: 'en' }, text);
const remedy = (/** @type {string} */ code) => say(REMEDIES[code] ?? 'do_call');

/** @param {string} look @param {string} word */
const headline = (look, word) => html('div', { class: 'headline' },
  svg('svg', { class: 'shape', viewBox: '0 0 100 100', 'aria-hidden': 'true' }, svg('path', { d: SHAPES[look] })),
  html('h1', { class: word.length > 5 ? 'verdict long' : 'verdict' }, word));

/** @param {Result} run */
function itemTable(run) {
  const items = [...run.not_passed].sort((a, b) => Number(b.verdict === 'FAIL') - Number(a.verdict === 'FAIL'));
  const rest = items.slice(MOST_ITEMS).map((item) => itemName(item.item));
  const rows = items.slice(0, MOST_ITEMS).map((item) => ({
    cells: [itemName(item.item), item.value === '-' ? '' : `${item.value} ${item.unit}`, item.min, item.max, say(item.verdict)],
  }));
  return [rows.length > 0 && table([say('item'), say('value'), say('min'), say('max'), ''], rows),
    rest.length > 0 && html('p', {}, `${say('more', { n: rest.length })}: ${rest.join(', ')}`)];
}

/** A golden unit's own verdict is not what matters: a known bad one must fail. @param {Result} run @returns {Face} */
function resultFace(run) {
  const marks = [say('attempt', { n: run.attempt }), run.simulated && say('simulated'), run.partial && say('partial')];
  const identity = html('p', { class: 'lead' }, html('b', { id: 'result-serial' }, run.serial), ` · ${marks.filter(Boolean).join(' · ')}`);
  if (run.golden) {
    const look = run.golden.ok ? 'PASS' : 'ERROR';
    return { look, parts: [headline(look, say(run.golden.ok ? 'golden_ok' : 'golden_drifted')), identity,
      run.golden.drift && lead(say('do_call')), run.golden.drift && detail(run.golden.drift)] };
  }
  if (run.verdict === 'ERROR') {
    const code = run.error_code ?? 'signal';
    return { look: 'ERROR', parts: [headline('ERROR', say(code === 'aborted' ? code : 'ERROR')), identity,
      lead(`${say('not_the_panel')} ${remedy(code)}`), detail(run.error ?? '')] };
  }
  const notes = [run.error, ...run.caveats.filter((line) => !line.startsWith('SIMULATED')), ...run.warnings].filter(Boolean);
  return { look: run.verdict, parts: [headline(run.verdict, say(run.verdict)), identity, ...itemTable(run), notes.length > 0 && detail(notes.join(' '))] };
}

/** @param {State} state @param {import('./types').Question} question @param {Actions} actions @returns {Face} */
function questionFace({ unit, job }, question, actions) {
  const next = unit?.next ?? { instrument: 'meter', pattern: 'white', x: 0.5, y: 0.5, theta_deg: 0, phi_deg: 0 };
  const title = html('h1', {}, say(`ask_${question.kind}`, { probe: say(next.instrument), pattern: say(next.pattern), theta: next.theta_deg, phi: next.phi_deg }));
  const places = question.kind === 'place_probe' && job;
  const choices = question.kind === 'retest_reason'
    ? [...REASONS.map((key, index) => button(() => actions.giveReason(index), html('kbd', {}, index === 0 ? '1, Enter' : `${index + 1}`), ` ${say(key)}`)),
      button(actions.abort, html('kbd', {}, 'Esc'), ` ${say('no_retest')}`)]
    : [button(actions.confirm, say('done'))];
  return { look: 'question', parts: [title,
    places ? lead(say('where', { x: (next.x * job.width_mm).toFixed(1), y: (next.y * job.height_mm).toFixed(1) })) : null,
    detail(question.text), html('div', { class: 'choices' }, ...choices)] };
}

/** @param {import('./types').Unit} unit @returns {Face} */
function progressFace(unit) {
  const doing = unit.next ? `${say('measuring', { done: unit.done + 1, total: unit.total })} · ${say(unit.next.pattern)}` : say('preparing');
  return { look: 'working', parts: [html('h1', {}, unit.serial), lead(unit.warmup_left_s > 0 ? say('warming', { time: minutes(unit.warmup_left_s) }) : doing),
    html('progress', { value: unit.done, max: unit.total })] };
}

/** @param {State} state @param {Actions} actions @returns {Face} */
function faceOf(state, actions) {
  if (state.question) return questionFace(state, state.question, actions);
  if (state.unit) return progressFace(state.unit);
  if (state.refusal) {
    return { look: 'refused', parts: [headline('refused', say('refused')), lead(remedy(state.refusal.code)), detail(state.refusal.error)] };
  }
  return state.result ? resultFace(state.result) : { look: 'idle', parts: [html('h1', {}, say(state.busy ? 'wait' : 'scan'))] };
}

/** @param {State} state @param {Actions} actions */
export function drawBanner(state, actions) {
  const banner = byId('banner');
  redraw(banner, [language(), state.question, state.unit, state.refusal, state.result?.id, state.stopped, state.busy], () => {
    const { look, parts } = faceOf(state, actions);
    banner.className = look;
    return [...parts, state.stopped && html('div', { id: 'stopped' }, html('p', { class: 'lead warn' }, say('stopped')), detail(state.stopped), button(actions.confirm, say('done')))];
  });
}
