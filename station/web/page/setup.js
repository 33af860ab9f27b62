/** Choosing the operator, the lot, the model and the plan. */
import { get, post } from './api.js';
import { byId, control, html } from './dom.js';

/** @type {Map<string, string[]>} */
const plans = new Map();
const OWN_LIST = '=';
const FIELDS = ['operator', 'lot', 'model', 'plan'];

/** @param {unknown} error */
const complain = (error) => { byId('setup-error').textContent = error instanceof Error ? error.message : ''; };

function listPlans() {
  byId('setup-plan').replaceChildren(...(plans.get(control('setup-model').value) ?? []).map((name) => html('option', { value: name }, name)));
}

/** A model that the program was given as a file is not among those installed. @param {import('./types').Job | null} job */
async function listModels(job) {
  /** @type {import('./types').Model[]} */
  const models = await get('models');
  const options = models.map((model) => ({ model, key: `${model.name}@${model.revision}` }));
  if (job && /\/|\.ini$/i.test(job.model_key)) options.unshift({ model: (await get('model', { model: job.model_key }))[0], key: job.model_key });
  for (const { model, key } of options) plans.set(key, model.plans);
  const chosen = options.find(({ model }) => model.name === job?.model && model.revision === job.revision);
  byId('setup-model').replaceChildren(html('option', { value: '' }), ...options.map(({ model, key }) => html('option', { value: key }, `${model.name}  ${model.revision}`)));
  control('setup-model').value = chosen?.key ?? '';
  listPlans();
  if (!job || !chosen) return;
  /* The next lot goes on with procedures that the program was given by --only. */
  const isNamed = chosen.model.plans.includes(job.plan);
  if (!isNamed) byId('setup-plan').append(html('option', { value: OWN_LIST + job.procedures }, job.procedures));
  control('setup-plan').value = isNamed ? job.plan : OWN_LIST + job.procedures;
}

/** @param {import('./types').Job | null} job */
export function openSetup(job) {
  control('setup-operator').value = job?.operator ?? '';
  control('setup-lot').value = job?.lot ?? '';
  complain(null);
  control('setup-operator').select();
  listModels(job).catch(complain);
}

/** @param {() => void} onStarted */
export function watchSetup(onStarted) {
  byId('setup-model').addEventListener('change', listPlans);
  /* Enter moves on, as a scanned badge or lot label ends in one. */
  for (const [index, name] of FIELDS.entries()) {
    byId(`setup-${name}`).addEventListener('keydown', (event) => {
      if (event.key !== 'Enter') return;
      event.preventDefault();
      const next = control(`setup-${FIELDS[index + 1] ?? 'start'}`);
      next.focus();
      if (next instanceof HTMLInputElement) next.select();
    });
  }
  byId('setup').addEventListener('submit', (event) => {
    event.preventDefault();
    const { plan, ...job } = Object.fromEntries(FIELDS.map((name) => [name, control(`setup-${name}`).value.trim()]));
    post('job', plan.startsWith(OWN_LIST) ? { ...job, only: plan.slice(1) } : { ...job, plan }).then(onStarted, complain);
  });
}
