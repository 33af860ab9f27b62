/** Which view is up, and where the keys go. All that matters lives in the program, and arrives as its state. */
import { get, watch } from './api.js';
import { abort, drawBench, holdScansFor, meaningOf, takeFocus, toggleFailedOnly, toggleRack } from './bench.js';
import { byId, control } from './dom.js';
import { followLot, openEngineer } from './engineer.js';
import { watchLoneKeys } from './keys.js';
import { openSetup, watchSetup } from './setup.js';
import { drawSide } from './side.js';
import { language, nextLanguage, say } from './words.js';

/** @type {import('./types').State | null} */
let state = null;
/** The bench's clock less this browser's. */
let skewMs = 0;
let wanted = location.hash === '#engineer' ? 'engineer' : 'bench';
let shown = '';
let isStarting = false;

function showView(/** @type {import('./types').State} */ { job, unit }) {
  if (unit && wanted === 'setup') wanted = 'bench';
  const view = wanted === 'bench' && !job && !isStarting ? 'setup' : wanted;
  if (view === shown) return;
  shown = view;
  for (const name of ['setup', 'bench', 'engineer']) byId(name).hidden = name !== view;
  history.replaceState(null, '', view === 'engineer' ? '#engineer' : location.pathname + location.search);
  if (view === 'setup' && !isStarting) openSetup(job);
  if (view === 'engineer') openEngineer();
}

function draw() {
  document.documentElement.lang = language();
  for (const element of document.querySelectorAll('[data-text]')) {
    const text = say(element.getAttribute('data-text') ?? '');
    if (element.textContent !== text) element.textContent = text;
  }
  if (!state) return;
  const { job, station } = state;
  followLot(state, shown === 'engineer');
  showView(state);
  byId('station').textContent = station.name;
  byId('simulated').hidden = !station.simulated;
  byId('job').textContent = byId('job').title = job ? [`${job.model} ${job.revision}`, job.lot, job.operator, job.plan].filter(Boolean).join(' · ') : '';
  byId('other-view').textContent = say(shown === 'engineer' ? 'bench' : 'engineer');
  control('change-job').disabled = state.busy;
  drawBench(state);
  drawSide(state, Date.now() + skewMs);
  if (shown === 'bench') takeFocus();
}

/** @param {string} view */
const toggle = (view) => () => { wanted = shown === view ? 'bench' : view; };

/** @type {[key: string, id: string, action: () => void][]} */
const COMMANDS = [['F2', 'change-job', toggle('setup')], ['F4', 'change-view', toggle('engineer')], ['F7', 'failed-only', toggleFailedOnly],
  ['F8', 'change-language', nextLanguage], ['F9', 'to-rack', toggleRack]];

for (const [, id, action] of COMMANDS) byId(id).addEventListener('click', action);
byId('abort').addEventListener('click', abort);
document.addEventListener('click', draw);
document.addEventListener('keydown', (event) => {
  const command = COMMANDS.find(([key]) => key === event.key);
  if (command) {
    event.preventDefault();
    byId(command[1]).click();
  } else if (shown === 'bench') {
    takeFocus();
  }
}, true);

watchLoneKeys((key) => {
  if (key === 'Escape') return abort;
  return shown === 'bench' ? meaningOf(key) : null;
});
/* The bench comes up at once, since the first scan does not wait for the instruments to open. */
watchSetup(async (isStarted) => {
  holdScansFor(isStarted);
  [wanted, isStarting] = ['bench', true];
  draw();
  /* The state with the job may be on its way still. */
  if (await isStarted) state = await get('state').then((now) => (state && state.version > now.version ? state : now), () => state);
  else wanted = 'setup';
  draw();
  isStarting = false;
});
watch((current) => {
  byId('offline').hidden = current !== null;
  document.body.classList.toggle('offline', !current);
  if (!current) return;
  state = current;
  skewMs = Date.parse(current.now) - Date.now();
  draw();
});
setInterval(() => state && drawSide(state, Date.now() + skewMs), 1000);
draw();
