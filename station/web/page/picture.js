/** The panel, with where the probe goes next the luminance of white so far, and where it failed. */
import { colorBoxes } from './color_box.js';
import { byId, redraw, svg } from './dom.js';
import { figure, language, say } from './words.js';

/** @typedef {{ x: number, y: number }} Spot */

const HEIGHT = 560;

/** @param {Spot} a @param {Spot} b */
const isSame = (a, b) => Math.abs(a.x - b.x) + Math.abs(a.y - b.y) < 1e-4;

/** Labels go under their places, unless the edge or a neighbour is in the way. @param {Spot} point @param {Spot[]} points @param {number} size */
function labelsAbove(point, points, size) {
  const crowds = (/** @type {Spot} */ other) => Math.abs(other.x - point.x) < 3.6 * size && Math.abs(other.y - point.y) < 2.2 * size;
  const neighbour = points.find((other) => !isSame(other, point) && crowds(other));
  if (!neighbour) return point.y > HEIGHT - 1.6 * size;
  return neighbour.y > point.y + 1 || (neighbour.y > point.y - 1 && neighbour.x > point.x);
}

/** @param {import('./types').State} state */
export function drawPicture({ job, unit, result, question }) {
  if (!job) return;
  const readings = ((unit ?? result)?.readings ?? []).filter((r) => r.Lv !== undefined && r.state !== 'witness' && r.state !== 'repeat' && !r.theta_deg);
  const run = unit ? null : result;
  const next = unit?.next ?? (question?.kind === 'place_probe' ? { x: 0.5, y: 0.5 } : null);
  redraw(byId('picture'), [language(), job, readings, next, run?.id], () => {
    const width = (HEIGHT * job.width_mm) / job.height_mm;
    const scaled = (/** @type {Spot} */ spot) => ({ x: spot.x * width, y: spot.y * HEIGHT });
    const size = Math.min(30, 130 / Math.sqrt(job.places.length));
    const marks = job.places.map((place) => {
      const { x, y } = scaled(place);
      const here = readings.filter((r) => isSame(place, { x: r.position_x, y: r.position_y }));
      const white = here.find((r) => r.pattern === 'white');
      const isWorst = run?.worst_points.some((point) => isSame(place, point));
      const isNext = next !== null && isSame(place, next);
      const radius = isNext || isWorst ? 0.6 * size : 0.3 * size;
      const isAbove = labelsAbove({ x, y }, job.places.map(scaled), size);
      const label = white ? figure(white.Lv, 4) : place.name.replace(/\D+/, '');
      return svg('g', { class: isNext ? 'next' : isWorst ? 'read worst' : here.length > 0 ? 'read' : '' }, svg('circle', { cx: x, cy: y, r: radius }),
        svg('text', { x: Math.min(Math.max(x, 1.7 * size), width - 1.7 * size), y: isAbove ? y - radius - 0.25 * size : y + radius + size, 'font-size': size }, label));
    });
    const aim = next && scaled(next);
    return [svg('svg', { viewBox: `-4 -14 ${width + 8} ${HEIGHT + 64}`, role: 'img' }, svg('rect', { width, height: HEIGHT, rx: 6 }),
      aim && svg('path', { d: `M0 ${aim.y}H${aim.x}V0`, fill: 'none' }), ...marks,
      svg('text', { x: width / 2, y: HEIGHT + 40, 'font-size': 26 }, say(run?.worst_points.length ? 'map_with_worst' : 'map'))), ...colorBoxes(run)];
  });
}
