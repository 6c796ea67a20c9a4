// Pages are built from nodes and never from markup, so that whatever a member wrote stays text.
// h makes an element. An attribute or a child that is null or false is left out.
export function h(tag, attributes = {}, ...children) {
  const isSvg = ['svg', 'path', 'line', 'text'].includes(tag);
  const node = isSvg ? document.createElementNS('http://www.w3.org/2000/svg', tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith('on')) node[name] = value;
    else if (name.startsWith('--')) node.style.setProperty(name, value);
    else if (isPresent(value)) node.setAttribute(name, value);
  }
  node.append(...present(children));
  return node;
}

const isPresent = value => value != null && value !== false;
const present = children => children.flat(Infinity).filter(isPresent);

// Compares two nodes without their children.
const areAlike = (one, other) => one.cloneNode(false).isEqualNode(other.cloneNode(false));

const pointerRestMs = 5000;
let lastPointerMove = -Infinity;
addEventListener('pointermove', event => (lastPointerMove = event.timeStamp));

// Rows with buttons must not move while a hand is on its way to one.
function isPointedAt(node) {
  const isMoving = performance.now() - lastPointerMove < pointerRestMs;
  return node.matches?.('.steady:hover') && (isMoving || node.querySelector('button:hover') !== null);
}

// A refresh that nobody asked for leaves alone a table that is being pointed at.
export const updateAroundPointer = (parent, ...children) => patch(parent, children, isPointedAt);
export const update = (parent, ...children) => patch(parent, children, () => false);

// Changes only what differs, so that a refresh does not take away the focus, a selection or a click in progress.
function patch(parent, children, isHeld) {
  const wanted = present(children).map(child => (child instanceof Node ? child : new Text(child)));
  wanted.forEach((fresh, i) => {
    const old = parent.childNodes[i];
    if (!old) parent.append(fresh);
    else if (!areAlike(old, fresh)) old.replaceWith(fresh);
    else if (old instanceof Element && !isHeld(old)) {
      old.onclick = fresh.onclick;
      patch(old, [...fresh.childNodes], isHeld);
    }
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

export const count = value => value?.toLocaleString('en') ?? '–';
export const price = value =>
  value?.toLocaleString('en', { minimumFractionDigits: 2, maximumFractionDigits: 6 }) ?? '–';
export const percent = value => (value == null ? 'off' : `${value}%`);
export const signedPercent = value =>
  `${value.toLocaleString('en', { signDisplay: 'exceptZero', minimumFractionDigits: 2, maximumFractionDigits: 2 })}%`;
export const money = (value, currency) =>
  `${value.toLocaleString('en', { minimumFractionDigits: 2, maximumFractionDigits: 2 })} ${currency}`;
export const clock = time => time.slice(11, 19);
export const moment = time => `${time.slice(0, 10)} ${clock(time)}`;
export const words = name => name.replaceAll('-', ' ');

export const card = (title, size, ...content) => h('section', { class: size }, title && h('h2', {}, title), content);
export const badge = (text, tone = '') => h('span', { class: `badge ${tone}` }, text);
export const whole = text => h('span', { class: 'whole' }, text);
export const link = (text, ...route) => h('a', { href: `#${route.map(encodeURIComponent).join('/')}` }, text);

export function bar(value, most, tone) {
  const share = Math.round((100 * value) / most);
  return h('span', { class: `bar ${tone}`, '--share': `${share}%` }, count(value));
}

export function figures(pairs) {
  const figure = ([label, value]) => h('div', {}, h('span', {}, label), h('b', {}, value));
  return h('div', { class: 'figures' }, pairs.filter(Boolean).map(figure));
}

// The columns map each heading to a function of a row. A heading that starts with # is that of a column of numbers.
// A narrow window wraps each row, unless the table is of the kind "compact". A "steady" one holds under the pointer.
export function table(rows, columns, ifEmpty, kinds) {
  if (rows.length === 0) return h('div', { class: 'quiet' }, ifEmpty);
  const headings = Object.keys(columns);
  const classOf = heading => (heading.startsWith('#') ? 'number' : null);
  const headCell = heading => h('th', { class: classOf(heading) }, heading.replace('#', ''));
  const labelOf = heading => heading.replace('#', '') || null;
  const cell = (row, heading) =>
    h('td', { class: classOf(heading), 'data-label': labelOf(heading) }, columns[heading](row));
  const cellsOf = row => headings.map(heading => cell(row, heading));
  const head = h('tr', {}, headings.map(headCell));
  const body = rows.map(row => h('tr', {}, cellsOf(row)));
  return h('table', { class: kinds }, h('thead', {}, head), h('tbody', {}, body));
}
