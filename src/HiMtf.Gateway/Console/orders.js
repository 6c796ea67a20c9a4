import { call, filledIn, session, withQuery } from './api.js';
import { action } from './dialog.js';
import { badge, card, clock, count, figures, h, link, moment, price, table, whole, words } from './dom.js';
import { choiceBox, isNarrowed, orRefusal, pager, searchBox } from './search.js';

const isLive = order => ['new', 'partly-filled'].includes(order.status);
const isRefused = order => order.status.endsWith('rejected');

function cancelAction(order) {
  if (!isLive(order)) return null;
  const about = figures([
    ['Instrument', order.isin],
    ['ClOrdID', order.clOrdId],
  ]);
  const form = { about, danger: true, forFirms: true };
  return action('Cancel', `order ${order.id}`, 'Its session is told.', `orders/${order.id}/cancel`, form);
}

function statusOf(order) {
  if (!isLive(order)) return badge(words(order.status));
  return badge(order.isQuote ? 'quote' : words(order.status), order.filled > 0 ? 'good' : 'info');
}

export const orderColumns = {
  Order: row => link(row.id, 'order', row.id),
  ClOrdID: row => row.clOrdId,
  Firm: row => row.firm,
  Instrument: row => link(row.isin, 'instrument', row.isin),
  Side: row => h('span', { class: row.side }, row.side),
  '#Price': row => price(row.price),
  '#Quantity': row => count(row.quantity),
  '#Filled': row => count(row.filled),
  Status: statusOf,
  '#': cancelAction,
};

function requestOf(row) {
  if (row.status !== 'rejected') {
    const request = row.status.replace('-rejected', '');
    return row.id === 'NONE' ? request : [`${request} of `, link(row.id, 'order', row.id)];
  }
  return [h('span', { class: row.side }, row.side), ` ${count(row.quantity)} ${row.isin} at ${price(row.price)}`];
}

const refusedColumns = {
  Time: row => clock(row.time),
  ClOrdID: row => row.clOrdId,
  Session: row => row.session,
  Request: requestOf,
  Reason: row => h('div', { class: 'prose' }, row.reason),
};

const titles = { '': 'Live orders', done: 'Finished orders', all: 'All accepted orders', refused: 'Refused orders' };

const orderTable = (rows, ifEmpty) => table(rows, orderColumns, ifEmpty, 'steady');

function goToOrder(event) {
  location.hash = `order/${encodeURIComponent(event.target.value.trim())}`;
}

async function namedOrders(search) {
  const found = await call(withQuery('orders', search));
  const accepted = found.filter(order => !isRefused(order));
  const refused = found.filter(isRefused);
  return [
    (accepted.length > 0 || refused.length === 0) &&
      card(
        'Orders with this ClOrdID today',
        'orders',
        orderTable(accepted, 'No order has this ClOrdID, in this case.'),
      ),
    refused.length > 0 && card('Refused with this ClOrdID today', 'refused', table(refused, refusedColumns)),
  ];
}

// With no instrument to look for, the newest live orders need no search of the day.
async function pageOf(status, search) {
  if (status === 'refused') return call(withQuery('orders/refused', search));
  if (!status && !isNarrowed(search)) return { items: await call('orders') };
  const wanted = { '': 'live', done: 'done' }[status];
  return call(withQuery('orders/today', { ...search, status: wanted }));
}

export const orders = {
  staysStill: isNarrowed,
  tools: filter => [
    choiceBox('status', 'Status', filter, titles),
    !session.firm && searchBox('firm', 'Firm', filter),
    searchBox('isin', 'ISIN, symbol or name', filter),
    searchBox('clOrdId', 'ClOrdID', filter),
    h('input', { placeholder: 'Go to order id', 'aria-label': 'Go to order id', onchange: goToOrder }),
  ],
  render(query, _, filter) {
    const { status = '', ...search } = filledIn(query);
    if (search.clOrdId) return namedOrders(search);

    const title = `${titles[status]}, newest first`;
    return orRefusal(title, 'orders', async () => {
      const { items, next, note } = await pageOf(status, search);
      const ifEmpty = next ? 'None so far. There are older orders to search.' : 'No order matches.';
      const list = status === 'refused' ? table(items, refusedColumns, ifEmpty) : orderTable(items, ifEmpty);
      return card(title, 'orders', list, note && h('p', { class: 'quiet' }, note), pager(query, next, filter));
    });
  },
};

// Each field is an element of its own, so that lines break between fields.
function fixMessage(text) {
  const fields = text.split(/(?<=\|)/).map(field => h('span', {}, field));
  return h('span', { class: 'fix' }, fields);
}

const eventTones = { trade: 'good', request: 'info', refused: 'bad' };

const messageColumns = {
  Time: row => whole(moment(row.time)),
  Session: row => whole(`${row.direction === 'in' ? 'from' : 'to'} ${row.session}`),
  Event: row => badge(words(row.event), eventTones[row.event]),
  Message: row => fixMessage(row.fix),
};

export const order = {
  // It reads the journal, so it is asked less often.
  intervalMs: 5000,
  async render(_, id) {
    const life = await call(`orders/${encodeURIComponent(id)}`);
    const warning = !life.isComplete && badge('the search stopped at its limit', 'warn');
    return [
      h('div', { class: 'title' }, h('h1', {}, `Order ${id}`), warning),
      card('Its life, from the journal', '', table(life.messages, messageColumns)),
    ];
  },
};
