import { call, filledIn, session, withQuery } from './api.js';
import { action } from './dialog.js';
import { badge, card, clock, count, figures, h, link, price, table } from './dom.js';
import { numbers } from './numbers.js';
import { isNarrowed, orRefusal, pager, searchBox } from './search.js';

const party = (firm, order) => (firm ? link(firm, 'order', order) : h('span', { class: 'quiet' }, 'another firm'));

export function cancelAction(trade) {
  if (trade.isCancelled) return badge('cancelled', 'bad');
  const hasThreshold = trade.segment === 'hi-cert';
  const text = hasThreshold
    ? 'It is cancelled only if it is further from the fair price than the guide allows.'
    : 'Both firms are told. Neither order gets its quantity back.';
  const about = figures([
    ['Instrument', trade.name],
    ['Time', clock(trade.time)],
    ['Price', price(trade.price)],
    ['Quantity', count(trade.quantity)],
    ['Buyer', trade.buyer],
    ['Seller', trade.seller],
  ]);
  const form = { about, fields: hasThreshold ? { referencePrice: 'Fair price' } : {}, body: numbers, danger: true };
  return action('Cancel', `trade ${trade.id}`, text, `trades/${trade.id}/cancel`, form);
}

export const tradePrice = trade => h('span', { class: trade.isCancelled && 'struck' }, price(trade.price));

const columns = {
  Trade: row => row.id,
  Time: row => clock(row.time),
  Instrument: row => link(row.name, 'instrument', row.isin),
  '#Price': tradePrice,
  '#Quantity': row => count(row.quantity),
  Buyer: row => party(row.buyer, row.buyOrder),
  Seller: row => party(row.seller, row.sellOrder),
  '#': cancelAction,
};

async function find(query) {
  const { id, ...rest } = filledIn(query);
  if (!id) return call(withQuery('trades', rest));
  return { items: [await call(`trades/${encodeURIComponent(id)}`)] };
}

export const trades = {
  queryFor: isin => ({ isin }),
  staysStill: isNarrowed,
  tools: (filter, query) => [
    searchBox('id', 'Trade id', filter),
    searchBox('isin', 'ISIN, symbol or name', filter, query.isin),
    !session.firm && searchBox('firm', 'Firm', filter),
    searchBox('from', 'From, as 10:15', filter),
    searchBox('to', 'To, as 10:20', filter),
  ],
  render(query, _, filter) {
    const title = query.id?.trim() ? 'The trade with this id' : 'Today’s trades, newest first';
    return orRefusal(title, 'trades', async () => {
      const { items, next } = await find(query);
      const ifEmpty = next ? 'None so far. There are older trades to search.' : 'No trade matches.';
      return card(title, 'trades', table(items, columns, ifEmpty, 'steady'), pager(query, next, filter));
    });
  },
};
