import { action, call, session } from './api.js';
import { badge, card, count, h, link, moment, price, table, whole, words } from './dom.js';

function cancelAction(order) {
  if (!['new', 'partly-filled'].includes(order.status)) return null;
  const form = { fields: { reason: 'Reason' }, body: values => values, danger: true, forFirms: true };
  return action('Cancel', `order ${order.id}`, 'Its session is told.', `orders/${order.id}/cancel`, form);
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
  Status: row => badge(row.isQuote ? 'quote' : words(row.status), row.filled > 0 ? 'good' : 'info'),
  '#': cancelAction,
};

function searchBox(name, label, filter) {
  const oninput = event => filter({ [name]: event.target.value });
  return h('input', { type: 'search', placeholder: label, 'aria-label': label, oninput });
}

function goToOrder(event) {
  location.hash = `order/${encodeURIComponent(event.target.value)}`;
}

export const orders = {
  tools: filter => [
    ...(session.firm ? [] : [searchBox('firm', 'Firm', filter)]),
    searchBox('isin', 'ISIN', filter),
    searchBox('clOrdId', 'ClOrdID', filter),
    h('input', { placeholder: 'Go to order id', 'aria-label': 'Go to order id', onchange: goToOrder }),
  ],
  async render(query) {
    const title = query.clOrdId ? 'Orders with this ClOrdID today' : 'The newest live orders';
    const found = await call(`orders?${new URLSearchParams(query)}`);
    return card(title, 'orders', table(found, orderColumns, 'No orders.'));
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
