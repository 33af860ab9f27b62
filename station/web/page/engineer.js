/** The engineer's view: a unit's attempts, a lot's figures, the model's limits, and downloads. */
import { download, get, url } from './api.js';
import { TONES, button, byId, control, html, table } from './dom.js';
import { figure, percent } from './words.js';

/** @typedef {import('./api.js').Query} Query */
/** @typedef {import('./dom.js').Child} Child */

const MOST_UNITS = 20;

/** @type {import('./types').State | null} */
let state = null;
/** What is shown again after each unit. @type {(() => Promise<Node[]>) | null} */
let live = null;
let turn = 0;
let chartedItem = '';

/** @param {unknown} error */
const complain = (error) => { byId('engineer-error').textContent = error instanceof Error ? error.message : ''; };

/** Of two answers on their way, the one asked for last is shown. @param {() => Promise<Node[]>} make @param {boolean} [isLive] */
async function show(make, isLive = false) {
  const own = ++turn;
  live = isLive ? make : null;
  const found = await make().catch((error) => error);
  if (own !== turn) return;
  complain(found);
  byId('findings').replaceChildren(...(Array.isArray(found) ? found : []));
}

/** @param {[string, string, Query][]} files */
const downloads = (files) => html('div', { class: 'downloads' }, ...files.map(([title, path, query]) =>
  button(() => void download(path, query).then(complain, complain), `↓ ${title}`)));

const notes = (/** @type {unknown[]} */ lines) => lines.filter(Boolean).map((line) => html('p', { class: 'warn' }, String(line)));
const hundredths = (/** @type {number | null} */ value) => value?.toFixed(2) ?? '–';

/** @param {import('./types').Standing} unit */
const openItems = (unit) => [...unit.open_failures, ...unit.not_measured.map((name) => `${name} (not measured)`)].join(', ');

/** @param {import('./types').Standing} unit */
const describeStanding = (unit) => html('h2', { class: 'standing' }, `${unit.serial} (${unit.model}${unit.simulated ? ', simulated' : ''}) stands `,
  html('span', { class: TONES[unit.standing] }, unit.standing), openItems(unit) && `: ${openItems(unit)}`);

/** @param {import('./types').Standing[]} units */
function listNotPassed(units) {
  const rows = units.slice(0, MOST_UNITS)
    .map((unit) => ({ tone: TONES[unit.standing], cells: [button(() => showUnit(unit.serial), unit.serial), unit.standing, openItems(unit)] }));
  return html('article', { id: 'not-passed' }, units.length > 0 && table(['Units that do not stand passed', 'Standing', 'Open items'], rows),
    units.length > MOST_UNITS && html('p', {}, `and ${units.length - MOST_UNITS} more`));
}

/** @param {import('./types').Run} run */
function describeRun(run) {
  const query = { serial: run.serial, id: run.id };
  const items = Object.entries(run.items).map(([name, item]) => ({
    tone: item.verdict === 'PASS' ? '' : TONES[item.verdict],
    cells: [name, `${item.at_least ? '≥ ' : item.estimate ? '~ ' : ''}${figure(item.value)}`, item.unit, figure(item.min), figure(item.max), item.verdict],
  }));
  const readings = run.readings.map((r) => ({
    cells: [`${r.pattern} at ${r.position}`, r.kind, figure(r.Lv), figure(r.x), figure(r.y), figure(r.value), r.state],
  }));
  const facts = [new Date(run.started).toLocaleString('sv'), `${run.model} ${run.revision}`, run.lot, run.plan, run.station, run.operator];
  const hasSignals = run.readings.some((r) => r.samples || r.theta_deg);
  return html('article', {},
    html('h2', {}, `${run.serial}, attempt ${run.attempt}: `,
      html('span', { class: run.void ? 'dim' : TONES[run.verdict] }, run.void ? `VOID, was ${run.verdict}` : run.verdict)),
    html('p', { class: 'dim' }, facts.filter(Boolean).join(' · ')),
    ...notes([run.simulated && 'SIMULATED', run.partial && 'PARTIAL', run.purpose !== 'production' && run.purpose, run.error,
      run.run_verdict !== run.verdict && `This run alone: ${run.run_verdict}. Open failures: ${run.open_failures?.join(', ')}`,
      run.rejection && `Rejected by ${run.rejection.by}: ${run.rejection.reason}`,
      ...(run.amendments ?? []).map((one) => `${one.kind === 'void' ? 'Made void' : 'Moved'} by ${one.by}: ${one.reason}`),
      run.retest && `Retested by ${run.retest.by}: ${run.retest.reason}`, ...(run.waived ?? []), ...run.warnings]),
    downloads([['Certificate', 'unit.pdf', query]]),
    html('div', { class: 'columns' }, table(['Item', 'Value', 'Unit', 'Min', 'Max', 'Verdict'], items),
      hasSignals && html('img', { src: url('signals.svg', query), alt: 'The flicker spectrum and the edges', loading: 'lazy' })),
    html('details', {}, html('summary', {}, 'Raw readings'), table(['Reading', 'Kind', 'Lv', 'x', 'y', 'Value', 'State'], readings)));
}

/** @param {import('./types').Stats} stats @param {Query} filter */
function describeLot(stats, filter) {
  const names = Object.keys(stats.items).filter((name) => stats.items[name].n > 0);
  const charts = html('img', { alt: 'The histogram and the control chart' });
  const chart = (/** @type {string} */ column) => charts.setAttribute('src',
    `${url('charts.svg', { ...filter, model: `${stats.model}@${stats.revision}`, origin: stats.simulated ? 'simulated' : 'real', column })}#${stats.runs}`);
  if (names.length > 0) chart([chartedItem, stats.pareto[0]?.item].find((name) => names.includes(name)) ?? names[0]);
  const rows = names.map((name) => {
    const item = stats.items[name];
    return { tone: item.cpk !== null && item.cpk < 1.33 ? 'warn' : '', cells: [button(() => chart(chartedItem = name), name), `${item.n}`, figure(item.mean, 5), figure(item.stdev, 3),
      hundredths(item.cp), hundredths(item.cpk), hundredths(item.ppk), `${item.signals}`, item.remark] };
  });
  return html('article', {},
    html('h2', {}, `${stats.model} ${stats.revision}: ${stats.units} units, first pass ${percent(stats.first_pass_yield)}, final ${percent(stats.final_yield)}`),
    ...notes(stats.caveats),
    stats.pareto.length > 0 && table(['First attempts failed on', 'Units', ''], stats.pareto.map(({ item, units }) =>
      ({ cells: [item, `${units}`, html('progress', { value: units, max: stats.pareto[0].units })] }))),
    html('h3', {}, 'First attempts; choose an item for its charts'),
    html('div', { class: 'columns' }, table(['Item', 'n', 'Mean', 'Standard deviation', 'Cp', 'Cpk', 'Ppk', 'Signals', ''], rows), names.length > 0 && charts));
}

/** A golden unit has runs, and no standing. @param {string} serial */
function showUnit(serial) {
  void show(async () => {
    const runs = await get('runs', { serial });
    return [...(await get('units', { serial }).catch(() => [])).map(describeStanding), ...runs.reverse().map(describeRun)];
  });
}

function showLot() {
  const filter = { lot: control('lot-name').value.trim(), since: control('lot-since').value, until: control('lot-until').value };
  void show(async () => {
    /** @type {import('./types').Stats[]} */
    const all = await get('stats', filter);
    const notPassed = filter.lot ? await get('units', { ...filter, standing: 'fail,incomplete,untested' }).catch(() => []) : [];
    return [downloads([['Report', 'lot.pdf', filter], ['Gauge study', 'gauge.pdf', filter], ['XLSX', 'results.xlsx', filter], ['CSV', 'results.csv', filter],
      ['CSV with semicolons', 'results.csv', { ...filter, dialect: 'semicolon' }], ['CSV of items', 'results.csv', { ...filter, rows: 'items' }],
      ['CSV of readings', 'results.csv', { ...filter, rows: 'readings' }], ['JSON Lines', 'results.jsonl', filter]]),
    listNotPassed(notPassed), ...all.map((stats) => describeLot(stats, filter))];
  }, Boolean(filter.lot));
}

async function describeLimits() {
  if (!state?.job) throw new Error('Choose a job first.');
  /** @type {import('./types').Model[]} */
  const [model] = await get('model', { model: state.job.model_key });
  return [html('h2', {}, `${model.name}, revision ${model.revision}`), html('p', { class: 'dim' }, model.description),
    table(['Item', 'Min', 'Typ', 'Max', 'Unit', 'Guard band', ''], Object.entries(model.limits ?? {}).map(([name, row]) =>
      ({ cells: [name, figure(row.min), figure(row.typ), figure(row.max), row.unit, figure(row.guard_band || null), row.note] }))),
    html('h3', {}, 'Assumed, since the datasheet leaves it open'),
    ...(model.settings ?? []).filter((one) => one.assumed).map((one) => html('p', { class: 'dim' }, `[${one.section}] ${one.key} = ${one.value}: ${one.assumed}`))];
}

/** @param {string} id @param {() => void} action */
const onSubmit = (id, action) => byId(id).addEventListener('submit', (event) => { event.preventDefault(); action(); });

onSubmit('find-lot', showLot);
onSubmit('find-unit', () => {
  control('unit-serial').select();
  showUnit(control('unit-serial').value.trim());
});
byId('show-limits').addEventListener('click', () => void show(describeLimits));

export function openEngineer() {
  control('unit-serial').select();
  control('lot-name').value = state?.job?.lot ?? '';
  if (state?.job?.lot) showLot();
}

/** @param {import('./types').State} current @param {boolean} isInView */
export function followLot(current, isInView) {
  const hasNews = current.result && current.result.id !== state?.result?.id;
  state = current;
  if (hasNews && isInView && live) void show(live, true);
}
