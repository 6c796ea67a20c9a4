import { addressOf } from './address.js';
import { pathOf, read, session, withQuery } from './api.js';
import { action } from './dialog.js';
import { badge, count, figures, h, link, priceIn, prose, side, when, words } from './dom.js';
import {
  choiceBox,
  dateBox,
  firmBox,
  instrumentBox,
  isNarrowed,
  searchBox,
  searchedList,
  wholeList,
  withInstrument,
} from './list.js';

export const isLive = order => ['new', 'partly-filled'].includes(order.status);
const isRefused = order => order.status.endsWith('rejected');

// An order of an earlier day shows as it stood then, so only its own page knows if it can still be cancelled.
export function cancelAction(order) {
  const isPast = order.date < session.marketTime.slice(0, 10);
  if (!isLive(order) || isPast) return null;
  const about = figures([
    ['Instrument', order.name ?? order.isin],
    ['ClOrdID', order.clOrdId],
  ]);
  const form = { about, danger: true, forFirms: true };
  return action('Cancel', `order ${order.id}`, 'Its session is told.', pathOf('orders', order.id, 'cancel'), form);
}

export function statusOf(order) {
  if (!isLive(order)) return badge(words(order.status));
  const text = order.status === 'new' ? 'live' : words(order.status);
  return badge(order.isQuote ? `${text} quote` : text, order.filled > 0 ? 'good' : 'info');
}

export const orderList = {
  name: 'orders',
  key: row => row.id,
  columns: {
    Order: row => link(row.id, ['order', row.id]),
    ClOrdID: row => h('span', { class: 'id' }, row.clOrdId),
    Firm: row => row.firm,
    Instrument: row => link(row.name ?? row.isin, ['instrument', row.isin]),
    Side: row => side(row.side),
    '#Price': row => priceIn(row.price, row.currency),
    '#Quantity': row => count(row.quantity),
    '#Filled': row => count(row.filled),
    Status: statusOf,
    '#': cancelAction,
  },
};

function requestOf(row) {
  if (row.status === 'session-rejected') return 'a faulty message';
  if (row.status === 'rejected')
    return [side(row.side), ` ${count(row.quantity)} ${row.isin} at ${priceIn(row.price, row.currency)}`];
  const request = row.status.replace('-rejected', '');
  return row.id === 'NONE' ? request : [`${request} of `, link(row.id, ['order', row.id])];
}

const refusedList = {
  name: 'refused',
  key: row => `${row.time} ${row.session} ${row.clOrdId}`,
  columns: {
    Time: row => when(row.time),
    ClOrdID: row => h('span', { class: 'id' }, row.clOrdId),
    Session: row => row.session,
    Request: requestOf,
    Reason: row => prose(row.reason),
  },
};

const titles = { '': 'Live orders', done: 'Finished orders', all: 'All accepted orders', refused: 'Refused orders' };

async function namedOrders({ clOrdId, firm, isin, date }) {
  const found = await read(withQuery('orders', { clOrdId, firm, isin, date }));
  const accepted = found.filter(order => !isRefused(order));
  const refused = found.filter(isRefused);
  const day = found.length > 0 ? ` on ${found[0].date}` : '';
  const ifEmpty = `No order has this ClOrdID ${date ? 'on this day' : 'on any day'}. Upper and lower case count.`;
  return [
    (accepted.length > 0 || refused.length === 0) &&
      wholeList({ ...orderList, title: `Orders with this ClOrdID${day}`, ifEmpty }, accepted),
    refused.length > 0 && wholeList({ ...refusedList, title: `Refused with this ClOrdID${day}` }, refused),
  ];
}

function ordersOfDay({ status = '', firm, isin, date, cursor, skip }) {
  const terms = { firm, isin, date, cursor, skip };
  const day = date && status === '' ? ' at the end of the day' : '';
  const texts = {
    title: `${titles[status] ?? titles.all}${day}, newest first`,
    ifEmpty: 'No order matches on this day.',
  };
  if (status === 'refused') return searchedList({ ...refusedList, ...texts }, 'orders/refused', terms);
  const wanted = { '': 'live', done: 'done' }[status];
  return searchedList({ ...orderList, ...texts }, 'orders/today', { ...terms, status: wanted });
}

function goToOrder(event) {
  const id = event.target.value.trim();
  if (event.key === 'Enter' && id) location.hash = addressOf(['order', id]);
}

export const orders = {
  staysStill: isNarrowed,
  tools: () => [
    choiceBox('status', 'Status', titles),
    firmBox(),
    instrumentBox(),
    searchBox('clOrdId', 'ClOrdID'),
    dateBox(),
    h('input', {
      name: 'id',
      placeholder: 'Order id, and Enter',
      'aria-label': 'Go to order id',
      onkeydown: goToOrder,
    }),
  ],
  render: query => withInstrument(query, query.clOrdId ? namedOrders : ordersOfDay),
};
