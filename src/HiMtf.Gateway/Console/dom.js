import { addressOf } from './address.js';

const isPresent = value => value != null && value !== false;
export const present = children => children.flat(Infinity).filter(isPresent);

// Pages are built from nodes and never from markup, so that whatever a member wrote stays text.
// h makes an element. An attribute or a child that is null or false is left out. A value is only the first one.
export function h(tag, { value, ...attributes } = {}, ...children) {
  const isSvg = ['svg', 'path', 'line', 'text'].includes(tag);
  const node = isSvg ? document.createElementNS('http://www.w3.org/2000/svg', tag) : document.createElement(tag);
  for (const [name, given] of Object.entries(attributes)) {
    if (name.startsWith('on')) node[name] = given;
    else if (name.startsWith('--')) node.style.setProperty(name, given);
    else if (isPresent(given)) node.setAttribute(name, given);
  }
  node.append(...present(children));
  if (isPresent(value)) node.value = value;
  return node;
}

export const part = id => document.getElementById(id);

export const count = value => value?.toLocaleString('en') ?? '–';
export const price = value =>
  value?.toLocaleString('en', { minimumFractionDigits: 2, maximumFractionDigits: 8 }) ?? '–';
export const priceIn = (value, currency) => (value != null && currency ? `${price(value)} ${currency}` : price(value));
export const percent = value => (value == null ? 'off' : `${value}%`);
export const signedPercent = value =>
  `${value.toLocaleString('en', { signDisplay: 'exceptZero', minimumFractionDigits: 2, maximumFractionDigits: 2 })}%`;
export const money = (value, currency) =>
  `${value.toLocaleString('en', { minimumFractionDigits: 2, maximumFractionDigits: 2 })} ${currency}`;
export const moment = time => `${time.slice(0, 10)} ${time.slice(11, 19)}`;
export const words = name => name.replaceAll('-', ' ');
export const some = (number, noun) => `${count(number)} ${noun}${number === 1 ? '' : 's'}`;

// The first of a card's classes is its name, by which a refresh finds it again.
export const card = (title, classes, ...content) =>
  h('section', { class: classes, 'data-key': classes.split(' ')[0] }, title && h('h2', {}, title), content);
export const badge = (text, tone = '') => h('span', { class: `badge ${tone}` }, text);
export const whole = text => h('span', { class: 'whole' }, text);
export const prose = (...text) => h('div', { class: 'prose' }, text);
export const quiet = (...text) => h('div', { class: 'quiet' }, text);
export const when = time => (time ? whole(moment(time)) : '–');
export const side = name => h('span', { class: name }, name);
export const link = (text, route, query) => h('a', { href: addressOf(route, query) }, text);
export const buttons = (...each) => h('div', { class: 'actions' }, each);

export function title(heading, details, actions = []) {
  return h('div', { class: 'title', 'data-key': 'title' }, h('h1', {}, heading), details, buttons(actions));
}

export function bar(value, most, tone) {
  const share = Math.round((100 * value) / most);
  return h('span', { class: `bar ${tone}`, '--share': `${share}%` }, count(value));
}

export function figures(pairs) {
  const figure = ([label, value]) => h('div', {}, h('span', {}, label), h('b', {}, value));
  return h('div', { class: 'figures' }, pairs.filter(Boolean).map(figure));
}

// The columns map each heading to a function of a row. A heading that starts with # is that of a column of numbers.
// A narrow window wraps each row, unless the table is compact. A row with a key keeps its node when others move.
export function table(rows, columns, { key, isCompact = false } = {}) {
  const headings = Object.keys(columns);
  const classOf = heading => (heading.startsWith('#') ? 'number' : null);
  const labelOf = heading => heading.replace('#', '') || null;
  const headCell = heading => h('th', { class: classOf(heading), scope: 'col' }, labelOf(heading));
  const cell = (row, heading) =>
    h('td', { class: classOf(heading), 'data-label': labelOf(heading) }, columns[heading](row));
  const cellsOf = row => headings.map(heading => cell(row, heading));
  const head = h('thead', { hidden: rows.length === 0 && '' }, h('tr', {}, headings.map(headCell)));
  const body = rows.map(row => h('tr', { 'data-key': key?.(row) }, cellsOf(row)));
  return h('table', { class: isCompact && 'compact' }, head, h('tbody', { class: 'rows' }, body));
}
