// Pages are built from nodes and never from markup, so that whatever a member wrote stays text.
export function h(tag, attributes = {}, ...children) {
  const isSvg = ['svg', 'path', 'line', 'text'].includes(tag);
  const node = isSvg ? document.createElementNS('http://www.w3.org/2000/svg', tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith('on')) node[name] = value;
    else if (name.startsWith('--')) node.style.setProperty(name, value);
    else if (value != null && value !== false) node.setAttribute(name, value);
  }
  node.append(...present(children));
  return node;
}

const present = children => children.flat(Infinity).filter(child => child != null && child !== false);

// Changes only what differs, so that a refresh does not take away the focus, a selection or a click in progress.
export function update(parent, ...children) {
  const wanted = present(children).map(child => (child instanceof Node ? child : new Text(child)));
  wanted.forEach((fresh, i) => {
    const old = parent.childNodes[i];
    if (!old) parent.append(fresh);
    else if (!old.cloneNode(false).isEqualNode(fresh.cloneNode(false))) old.replaceWith(fresh);
    else if (old instanceof Element) {
      old.onclick = fresh.onclick;
      update(old, [...fresh.childNodes]);
    }
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

export const count = value => value?.toLocaleString('en') ?? '–';
export const price = value =>
  value?.toLocaleString('en', { minimumFractionDigits: 2, maximumFractionDigits: 6 }) ?? '–';
export const percent = value => (value == null ? 'off' : `${value}%`);
export const clock = time => time.slice(11, 19);
export const moment = time => `${time.slice(0, 10)} ${clock(time)}`;
export const words = name => name.replaceAll('-', ' ');

export const card = (title, size, ...content) => h('section', { class: size }, title && h('h2', {}, title), content);
export const badge = (text, tone = '') => h('span', { class: `badge ${tone}` }, text);
export const whole = text => h('span', { class: 'whole' }, text);
export const link = (text, ...route) => h('a', { href: `#${route.map(encodeURIComponent).join('/')}` }, text);
export const bar = (value, most, tone) =>
  h('span', { class: `bar ${tone}`, '--share': `${Math.round((100 * value) / most)}%` }, count(value));
export const figures = pairs =>
  h(
    'div',
    { class: 'figures' },
    pairs.filter(Boolean).map(([label, value]) => h('div', {}, h('span', {}, label), h('b', {}, value))),
  );

// A heading that starts with # is that of a column of numbers.
export function table(rows, columns, ifEmpty) {
  if (rows.length === 0) return h('div', { class: 'quiet' }, ifEmpty);
  const cells = Object.entries(columns).map(([heading, cell]) => ({
    heading: heading.replace('#', ''),
    cell,
    kind: heading.startsWith('#') ? 'number' : null,
  }));
  return h(
    'table',
    {},
    h(
      'thead',
      {},
      h(
        'tr',
        {},
        cells.map(({ heading, kind }) => h('th', { class: kind }, heading)),
      ),
    ),
    h(
      'tbody',
      {},
      rows.map(row =>
        h(
          'tr',
          {},
          cells.map(({ cell, kind }) => h('td', { class: kind }, cell(row))),
        ),
      ),
    ),
  );
}
