import { count, h, price, priceIn, quiet, side, signedPercent, some, table } from './dom.js';
import { limitValue, limitWords } from './limits.js';

const changesAtATime = 20;

// referencePrice and reference_price both read as "reference price".
const nameInWords = name =>
  (limitWords[name] ?? name.replace(/_|(?<=[a-z\d])(?=[A-Z])|(?<=[a-z])(?=\d)/g, ' ')).toLowerCase();

function valueOf(change, value) {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (typeof value !== 'number') return value ?? 'none';
  if (change.name in limitWords) return limitValue(change.name, value);
  return /price|Limit$|tick/i.test(change.name)
    ? price(value)
    : value.toLocaleString('en', { maximumFractionDigits: 8 });
}

const changeColumns = {
  Value: row => [h('span', { class: 'quiet' }, row.subject), ` ${nameInWords(row.name)}`],
  Old: row => valueOf(row, row.old),
  New: row => h('b', {}, valueOf(row, row.new)),
  '#Change': row => (row.changePercent == null ? '' : signedPercent(row.changePercent)),
};

const orderColumns = {
  Order: row => [row.id, ' ', h('span', { class: 'quiet' }, row.name)],
  Firm: row => row.firm,
  Side: row => side(row.side),
  '#Price': row => priceIn(row.price, row.currency),
  '#Left': row => count(row.quantity - row.filled),
};

// The gravest come first. askFrom gets those that the answer had no room for.
function changeList(first, total, askFrom) {
  if (total === 0) return quiet('No value changes.');
  const list = h('div', { class: 'changes' });
  const changes = [...first];
  draw(changesAtATime);
  return list;

  async function draw(wanted) {
    if (wanted > changes.length && changes.length < total && askFrom)
      changes.push(...(await askFrom(changes.length)).changes);
    const shown = changes.slice(0, wanted);
    const canShowMore = shown.length < (askFrom ? total : changes.length);
    const more = h('button', { type: 'button', onclick: () => draw(shown.length + 10 * changesAtATime) }, 'Show more');
    const extent =
      shown.length < total && quiet(`${count(shown.length)} of ${count(total)} changes. `, canShowMore && more);
    list.replaceChildren(table(shown, changeColumns, { isCompact: true }), extent || '');
    if (wanted > changesAtATime && canShowMore) more.focus({ preventScroll: true });
  }
}

function cancelledOrders({ status, ordersCancelled, ordersWaiting, orders, changes }) {
  if (ordersCancelled + ordersWaiting === 0) return null;
  const passesTime = changes.some(change => change.subject === 'market' && change.name === 'time');
  const [would, did] = passesTime
    ? ['would expire or be cancelled', 'expired or cancelled']
    : ['would be cancelled', 'cancelled'];
  const verb = status === 'preview' ? would : did;
  const waiting = `${some(ordersWaiting, 'order')} cannot be cancelled yet, and can still trade.`;
  return [
    ordersCancelled > 0 && h('p', { class: 'sell' }, `${some(ordersCancelled, 'order')} ${verb}.`),
    ordersWaiting > 0 && h('p', { class: 'sell' }, waiting),
    orders.length > 0 && table(orders, orderColumns, { isCompact: true }),
    orders.length > 0 && ordersCancelled > orders.length && quiet(`These are the first ${orders.length}.`),
  ];
}

// What a change would do, or has done. The worst comes first.
export function effect(answer, askFrom) {
  const { faults = [], warnings, notes = [], awaitsRestart = [] } = answer;
  const cancels = cancelledOrders(answer);
  return h(
    'div',
    { class: 'effect' },
    faults.map(fault => h('p', { class: 'sell', role: 'alert' }, fault)),
    warnings.map(warning => h('p', { class: 'warning' }, warning)),
    cancels,
    notes.map(note => h('p', {}, note)),
    changeList(answer.changes, answer.changeCount, askFrom),
    !cancels && quiet('No order is cancelled now.'),
    awaitsRestart.length > 0 && [h('h2', {}, 'Waits for a restart'), changeList(awaitsRestart, awaitsRestart.length)],
  );
}
