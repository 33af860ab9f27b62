/** What is always in view: the lot, the instruments, its calibration and golden units, the rack and the latest units. */
import { TONES, byId, html, redraw } from './dom.js';
import { minutes, percent, say } from './words.js';

/** @typedef {import('./types').State} State */
/** @typedef {[name: string, text: string, tone: string]} Row */

/** @type {Record<string, string>} */
const STATE_TONES = { ready: 'good', valid: 'good', fault: 'bad', overdue: 'bad', due_soon: 'warn' };
/** @type {Record<string, string>} */
const SIGNS = { good: '✓ ', bad: '✕ ', warn: '! ' };
const MOST_RACKED = 6;

/** @param {State} state @param {number} nowMs @returns {Row[]} */
function rackRows({ rack }, nowMs) {
  /** @type {Row[]} */
  const rows = rack.slice(0, MOST_RACKED).map(({ serial, lit, warmup_min, clock_step_s, doubt }) => {
    if (doubt) return [serial, say('rack_again'), 'warn'];
    const leftS = (Date.parse(lit) - nowMs) / 1000 + clock_step_s + 60 * warmup_min;
    return leftS > 0 ? [serial, minutes(leftS), ''] : [serial, say('due'), 'good'];
  });
  return rack.length > MOST_RACKED ? [...rows, [say('more', { n: rack.length - MOST_RACKED }), '', '']] : rows;
}

/** @param {import('./types').Latest} unit @returns {Row} */
function latestRow({ serial, verdict, purpose, aborted }) {
  if (purpose === 'golden') return [serial, say('golden'), 'dim'];
  return aborted && verdict === 'ERROR' ? [serial, say('aborted'), 'dim'] : [serial, say(verdict), TONES[verdict]];
}

/** @param {State} state @param {number} nowMs @returns {[string, Row[]][]} */
function sections(state, nowMs) {
  const orNone = (/** @type {Row[]} */ rows) => (rows.length > 0 ? rows : [/** @type {Row} */ ([say('none'), '', ''])]);
  return [
    ['instruments', state.instruments.map((one) => [say(one.role), say(one.state), STATE_TONES[one.state] ?? 'dim'])],
    ['calibration', orNone(state.instruments.filter((one) => one.calibration_due)
      .map((one) => [say(one.role), one.calibration_due ?? '', STATE_TONES[one.calibration]]))],
    ['golden', orNone(state.golden.map((one) => (one.obstacle
      ? [one.serial, say('blocks'), 'bad'] : [one.serial, say('hours_left', { n: one.hours_left }), one.hours_left < 0.5 ? 'warn' : 'good'])))],
    ['rack', rackRows(state, nowMs)],
    ['plant', state.plants.map((one) => [one.error ? say('unreachable') : one.plant.replace(/.*\//, ''), say('waiting', { n: one.waiting }), one.error ? 'warn' : ''])],
    ['latest', (state.lot?.latest ?? []).map(latestRow)],
  ];
}

/** @param {State} state @param {number} nowMs the bench's time */
export function drawSide(state, nowMs) {
  const { lot } = state;
  const figures = lot ? [[say('units'), `${lot.units}`], [say('cycle'), lot.cycle_s ? `${lot.cycle_s.toFixed(1)} s` : '–'],
    [say('first_pass'), percent(lot.first_pass_yield)], [say('final'), percent(lot.final_yield)]] : [];
  const lists = sections(state, nowMs).filter(([, rows]) => rows.length > 0);
  const alarms = [state.store_error, Boolean(state.job?.unmeasurable.length) && say('plan_incomplete'), state.undelivered && say('undelivered')];
  redraw(byId('side'), [figures, lists, alarms], () => [
    html('div', { id: 'figures' }, ...figures.map(([name, text]) => html('div', {}, name, html('b', {}, text)))),
    ...alarms.map((text) => text && html('p', { class: 'warn' }, text)),
    ...lists.flatMap(([key, rows]) => [html('h2', {}, say(key)), html('ul', { id: `side-${key}` }, ...rows.map(([name, text, tone]) =>
      html('li', {}, html('span', {}, name), html('span', { class: tone }, (SIGNS[tone] ?? '') + text))))]),
  ]);
}
