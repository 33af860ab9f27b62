/** The large panel of the bench: the question, the progress, or the verdict. */
import { button, byId, detail, html, lead, redraw, svg, table } from './dom.js';
import { questionParts } from './question.js';
import { itemName, language, minutes, say } from './words.js';

/** @typedef {import('./types').State} State */
/** @typedef {import('./types').Result} Result */
/** @typedef {{ look: string, parts: import('./dom.js').Child[] }} Face */
/** @typedef {import('./types').Actions} Actions */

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
  no_access: 'do_supervisor',
};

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

/** People ship units, so what earlier runs left open is said too. @param {Result} run */
function standingLine(run) {
  const shown = run.run_verdict === 'ERROR' ? [] : run.not_passed.filter((item) => item.verdict === 'FAIL').map((item) => item.item);
  const earlier = (run.open_failures ?? []).filter((name) => !shown.includes(name) && run.items[name]?.verdict !== 'MARGINAL');
  if (earlier.length > 0) return html('p', { class: 'lead', id: 'standing' }, say('open_failures', { list: earlier.map(itemName).join(', ') }));
  const isShort = run.verdict === 'PASS' && run.standing === 'INCOMPLETE';
  return isShort && html('p', { class: 'lead warn', id: 'standing' }, say('stands_incomplete'));
}

/** @param {Result} run @param {Actions} actions @param {HTMLElement} identity @returns {Face} */
function errorFace(run, actions, identity) {
  const code = run.proofs?.suspects ? 'unsound' : run.error_code ?? 'signal';
  const word = say(code === 'aborted' ? code : 'ERROR');
  const standsFailed = run.verdict === 'FAIL';
  return { look: run.verdict, parts: [headline(run.verdict, standsFailed ? say('FAIL') : word), identity, standingLine(run),
    lead(`${standsFailed ? say('this_test', { word }) : say('not_the_panel')} ${remedy(run.no_light ? 'signal' : code)}`), detail(run.error ?? ''),
    run.no_light && html('div', { class: 'choices' }, button(actions.reject, html('kbd', {}, 'Del'), ` ${say('confirm_dead')}`))] };
}

/** A golden unit's own verdict is not what matters: a known bad one must fail. @param {Result} run @param {Actions} actions @returns {Face} */
function resultFace(run, actions) {
  const marks = [say('attempt', { n: run.attempt }), run.simulated && say('simulated'), run.partial && say('partial')];
  const identity = html('p', { class: 'lead' }, html('b', { id: 'result-serial' }, run.serial), ` · ${marks.filter(Boolean).join(' · ')}`);
  if (run.golden) {
    const look = run.golden.ok ? 'PASS' : 'ERROR';
    return { look, parts: [headline(look, say(run.golden.ok ? 'golden_ok' : 'golden_drifted')), identity,
      run.golden.drift && lead(say('do_call')), run.golden.drift && detail(run.golden.drift)] };
  }
  if (run.rejection) return { look: 'FAIL', parts: [headline('FAIL', say('FAIL')), identity, lead(say('rejected'))] };
  if (run.run_verdict === 'ERROR') return errorFace(run, actions, identity);
  const notes = [run.error, ...run.caveats.filter((line) => !line.startsWith('SIMULATED')), ...run.warnings].filter(Boolean);
  return { look: run.verdict, parts: [headline(run.verdict, say(run.verdict)), identity, standingLine(run), ...itemTable(run), notes.length > 0 && detail(notes.join(' '))] };
}

/** @param {import('./types').Unit} unit @returns {Face} */
function progressFace(unit) {
  const doing = unit.next ? `${say('measuring', { done: unit.done + 1, total: unit.total })} · ${say(unit.next.pattern)}` : say('preparing');
  return { look: 'working', parts: [html('h1', {}, unit.serial), lead(unit.warmup_left_s > 0 ? say('warming', { time: minutes(unit.warmup_left_s) }) : doing),
    html('progress', { value: unit.done, max: unit.total })] };
}

/** @param {import('./types').Job | null} job */
function unmeasurable(job) {
  if (!job?.unmeasurable.length) return [];
  return [html('p', { class: 'lead warn', id: 'unmeasurable' }, say('unmeasurable', { list: job.unmeasurable.map((one) => itemName(one.item)).join('; ') })),
    detail([...new Set(job.unmeasurable.map((one) => one.why))].join(' '))];
}

/** @param {State} state @param {Actions} actions @returns {Face} */
function faceOf(state, actions) {
  if (state.question) return { look: 'question', parts: questionParts(state, state.question, actions) };
  if (state.unit) return progressFace(state.unit);
  if (state.refusal) {
    return { look: 'refused', parts: [headline('refused', say('refused')), lead(remedy(state.refusal.code)), detail(state.refusal.error)] };
  }
  if (state.result) return resultFace(state.result, actions);
  return { look: 'idle', parts: [html('h1', {}, say(state.busy ? 'wait' : 'scan')), ...unmeasurable(state.job)] };
}

/** @param {State} state @param {Actions} actions */
export function drawBanner(state, actions) {
  const banner = byId('banner');
  redraw(banner, [language(), state.job?.unmeasurable, state.question, state.unit, state.refusal, state.result?.id, state.stopped, state.busy], () => {
    const { look, parts } = faceOf(state, actions);
    banner.className = look;
    return [...parts, state.stopped && !state.question && html('div', { id: 'stopped' }, html('p', { class: 'lead warn' }, say('stopped')), detail(state.stopped), button(actions.confirm, say('done')))];
  });
}
