/** The language in use, and figures as the page writes them. */
import { LANGUAGES, STRINGS } from './strings.js';

function browserLanguage() {
  if (!navigator.language.startsWith('zh')) return 'en';
  return /TW|HK|MO|Hant/.test(navigator.language) ? 'zh-Hant' : 'zh-Hans';
}

const wanted = new URLSearchParams(location.search).get('lang') ?? localStorage.getItem('language') ?? browserLanguage();
let column = Math.max(LANGUAGES.indexOf(wanted), 0);

export const language = () => LANGUAGES[column];

export function nextLanguage() {
  column = (column + 1) % LANGUAGES.length;
  localStorage.setItem('language', language());
}

export const knows = (/** @type {string} */ key) => Object.hasOwn(STRINGS, key);

/**
 * A key that the table lacks, such as a model's own item, stands for itself.
 * @param {string} key
 * @param {Record<string, string | number>} [values]
 */
export function say(key, values = {}) {
  return knows(key) ? STRINGS[key][column].replace(/\{(\w+)\}/g, (_, name) => String(values[name])) : key;
}

/** For the record, which is kept in one language. @param {string} key */
export const inEnglish = (key) => STRINGS[key][0];

/** @param {string} name */
export const itemName = (name) => name.replace(/^(red|green|blue|white)_([xy])$|^.*$/, (all, color, axis) => (color ? `${say(color)} ${axis}` : say(all)));

/** Only all is 100 %, and only none is 0 %. @param {number | null} share */
export function percent(share) {
  if (share === null) return '–';
  return `${(share > 0 && share < 1 ? Math.min(Math.max(100 * share, 0.1), 99.9) : 100 * share).toFixed(1)} %`;
}

/** @param {number} seconds */
export const minutes = (seconds) => `${Math.floor(Math.ceil(seconds) / 60)}:${String(Math.ceil(seconds) % 60).padStart(2, '0')}`;

/** @param {number | null | undefined} value @param {number} [digits] */
export const figure = (value, digits = 7) => (value === null || value === undefined ? '–' : String(Number(value.toPrecision(digits))));
