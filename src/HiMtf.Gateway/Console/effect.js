import { count, h, price, signedPercent, table } from './dom.js';

const changesShown = 50;

// referencePrice and reference_price both read as "reference price".
const nameInWords = name => name.replace(/_|(?<=[a-z\d])(?=[A-Z])|(?<=[a-z])(?=\d)/g, ' ').toLowerCase();

function valueOf(change, value) {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (typeof value !== 'number') return value ?? 'none';
  return /price|Limit$|tick/i.test(change.name)
    ? price(value)
    : value.toLocaleString('en', { maximumFractionDigits: 8 });
}

const changeColumns = {
  Value: row => [h('span', { class: 'quiet' }, row.subject), ` ${nameInWords(row.name)}`],
  '#Old': row => valueOf(row, row.old),
  '#New': row => h('b', {}, valueOf(row, row.new)),
  '#Change': row => (row.changePercent == null ? '' : signedPercent(row.changePercent)),
};

const orderColumns = {
  Order: row => row.id,
  Firm: row => row.firm,
  Side: row => h('span', { class: row.side }, row.side),
  '#Price': row => price(row.price),
  '#Left': row => count(row.quantity - row.filled),
};

const more = (all, shown) => all > shown && h('p', { class: 'quiet' }, `And ${count(all - shown)} more.`);

function changeList(changes, changeCount) {
  const shown = changes.slice(0, changesShown);
  return [table(shown, changeColumns, 'No value changes.', 'compact'), more(changeCount, shown.length)];
}

function cancelledOrders({ status, ordersCancelled, orders }) {
  if (ordersCancelled === 0) return h('p', { class: 'quiet' }, 'No order is cancelled.');
  const subject = ordersCancelled === 1 ? '1 order' : `${count(ordersCancelled)} orders`;
  const headline = h(
    'p',
    { class: 'sell' },
    status === 'preview' ? `${subject} would be cancelled.` : `${subject} cancelled.`,
  );
  return [
    headline,
    orders.length > 0 && [table(orders, orderColumns, '', 'compact'), more(ordersCancelled, orders.length)],
  ];
}

// What a change would do, or has done.
export function effect(answer) {
  const { warnings = [], notes = [], changes, awaitsRestart = [] } = answer;
  return h(
    'div',
    { class: 'effect' },
    warnings.map(warning => h('p', { class: 'warning' }, warning)),
    changes && [changeList(changes, answer.changeCount), cancelledOrders(answer)],
    awaitsRestart.length > 0 && [h('h2', {}, 'Waits for a restart'), changeList(awaitsRestart)],
    notes.map(note => h('p', {}, note)),
  );
}
