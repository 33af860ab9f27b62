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

/** The newest revision of each model, and that of the job in hand. @param {import('./types').Job | null} job */
async function currentModels(job) {
  /** @type {import('./types').Model[]} */
  const models = await get('models');
  const revised = new Set(models.filter((model) => models.some((other) => other !== model && other.name === model.name)).map(({ name }) => name));
  /** @type {import('./types').Model[]} */
  const current = [];
  for (const model of revised) current.push((await get('model', { model }))[0]);
  return models.filter(({ name, revision }) => !revised.has(name) || (name === job?.model && revision === job.revision)
    || current.some((one) => one.name === name && one.revision === revision));
}

/** A model that the program was given as a file is not among those installed. @param {import('./types').Job | null} job */
async function listModels(job) {
  const models = await currentModels(job);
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

/** @param {(isStarted: Promise<boolean>) => unknown} onStarting */
export function watchSetup(onStarting) {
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
    onStarting(post('job', plan.startsWith(OWN_LIST) ? { ...job, only: plan.slice(1) } : { ...job, plan })
      .then(() => true, (error) => { complain(error); return false; }));
  });
}
