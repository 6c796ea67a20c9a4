import { call } from './api.js';
import { badge, card, count, h, link, moment, price, table, whole, words } from './dom.js';

export const orders = {
  tools: filter => [
    ...Object.entries({ firm: 'Firm', isin: 'ISIN', clOrdId: 'ClOrdID' }).map(([name, label]) =>
      h('input', {
        type: 'search',
        placeholder: label,
        'aria-label': label,
        oninput: event => filter({ [name]: event.target.value }),
      }),
    ),
    h('input', {
      placeholder: 'Go to order id',
      'aria-label': 'Go to order id',
      onchange: event => (location.hash = `order/${encodeURIComponent(event.target.value)}`),
    }),
  ],
  async render(query) {
    return card(
      query.clOrdId ? 'Orders with this ClOrdID today' : 'The newest live orders',
      'orders',
      table(
        await call(`orders?${new URLSearchParams(query)}`),
        {
          Order: order => link(order.id, 'order', order.id),
          ClOrdID: order => order.clOrdId,
          Firm: order => order.firm,
          Instrument: order => link(order.isin, 'instrument', order.isin),
          Side: order => h('span', { class: order.side }, order.side),
          '#Price': order => price(order.price),
          '#Quantity': order => count(order.quantity),
          '#Filled': order => count(order.filled),
          Status: order => badge(order.isQuote ? 'quote' : words(order.status), order.filled > 0 ? 'good' : 'info'),
        },
        'No orders.',
      ),
    );
  },
};

export const order = {
  // It reads the journal, so it is asked less often.
  intervalMs: 5000,
  async render(_, id) {
    const life = await call(`orders/${encodeURIComponent(id)}`);
    return [
      h(
        'div',
        { class: 'title' },
        h('h1', {}, `Order ${id}`),
        !life.isComplete && badge('the search stopped at its limit', 'warn'),
      ),
      card(
        'Its life, from the journal',
        '',
        table(life.messages, {
          Time: message => whole(moment(message.time)),
          Session: message => whole(`${message.direction === 'in' ? 'from' : 'to'} ${message.session}`),
          Event: message =>
            badge(words(message.event), { trade: 'good', request: 'info', refused: 'bad' }[message.event]),
          Message: message =>
            h(
              'span',
              { class: 'fix' },
              message.fix.split(/(?<=\|)/).map(field => h('span', {}, field)),
            ),
        }),
      ),
    ];
  },
};
