/** What the banner holds while the bench waits for a person. */
import { button, detail, html, lead } from './dom.js';
import { knows, say } from './words.js';

/** @typedef {import('./types').State} State */
/** @typedef {import('./types').Actions} Actions */

export const REASONS = ['reason_reseated', 'reason_reworked', 'reason_audit', 'reason_engineer'];

export const asksForPin = (/** @type {State} */ state) => Boolean(state.question?.kind.startsWith('supervisor_pin'));

let lastSupervisor = '';

/** @param {string[]} supervisors @param {Actions} actions */
function pinForm(supervisors, actions) {
  const name = /** @type {HTMLSelectElement} */ (html('select', { id: 'supervisor', 'aria-label': say('supervisor') }, ...supervisors.map((one) => html('option', { value: one }, one))));
  const pin = /** @type {HTMLInputElement} */ (html('input', { id: 'pin', type: 'password', autocomplete: 'off', required: '', maxlength: 64, placeholder: 'PIN', 'aria-label': 'PIN' }));
  if (supervisors.includes(lastSupervisor)) name.value = lastSupervisor;
  const form = html('form', { id: 'pin-form', class: 'choices' }, name, pin, html('button', {}, say('allow')), button(actions.abort, html('kbd', {}, 'Esc'), ` ${say('abort')}`));
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    actions.givePin(lastSupervisor = name.value, pin.value);
    pin.value = '';
  });
  return form;
}

/** @param {State} state @param {Actions} actions */
function choices(state, actions) {
  if (asksForPin(state)) return pinForm(state.supervisors, actions);
  if (state.question?.kind !== 'retest_reason') return html('div', { class: 'choices' }, button(actions.confirm, say('done')));
  return html('div', { class: 'choices' },
    ...REASONS.map((key, index) => button(() => actions.giveReason(index), html('kbd', {}, index === 0 ? '1, Enter' : `${index + 1}`), ` ${say(key)}`)),
    button(actions.abort, html('kbd', {}, 'Esc'), ` ${say('no_retest')}`));
}

/** @param {State} state @param {import('./types').Question} question @param {Actions} actions @returns {import('./dom.js').Child[]} */
export function questionParts(state, question, actions) {
  const { unit, job } = state;
  const next = unit?.next ?? { instrument: 'meter', pattern: 'white', x: 0.5, y: 0.5, theta_deg: 0, phi_deg: 0 };
  const key = `ask_${question.kind}`;
  const title = knows(key) ? say(key, { probe: say(next.instrument), pattern: say(next.pattern), theta: next.theta_deg, phi: next.phi_deg }) : question.text;
  return [unit && html('p', { id: 'in-hand' }, html('b', {}, unit.serial), unit.next && ` · ${say('measuring', { done: unit.done + 1, total: unit.total })}`),
    html('h1', {}, title),
    question.kind === 'place_probe' && job && lead(say('where', { x: (next.x * job.width_mm).toFixed(1), y: (next.y * job.height_mm).toFixed(1) })),
    knows(key) && detail(question.text), choices(state, actions), unit?.next && html('progress', { value: unit.done, max: unit.total })];
}
