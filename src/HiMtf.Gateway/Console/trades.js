import { pathOf, read, session } from './api.js';
import { action } from './dialog.js';
import { badge, count, figures, h, link, moment, priceIn, when } from './dom.js';
import {
  dateBox,
  firmBox,
  firstOf,
  instrumentBox,
  isNarrowed,
  searchBox,
  searchedList,
  withInstrument,
} from './list.js';
import { numbers } from './numbers.js';

const party = (firm, order) => (firm ? link(firm, ['order', order]) : h('span', { class: 'quiet' }, 'another firm'));

export function cancelAction(trade) {
  if (trade.isCancelled) return badge('cancelled', 'bad');
  const isOfToday = trade.time.slice(0, 10) === session.marketTime.slice(0, 10);
  if (!isOfToday) return null;

  const hasThreshold = trade.segment === 'hi-cert';
  const text = hasThreshold
    ? 'It is cancelled only if it is further from the fair price than the guide allows.'
    : 'Both firms are told. Neither order gets its quantity back.';
  const about = figures([
    ['Instrument', trade.name],
    ['Time', moment(trade.time)],
    ['Price', priceIn(trade.price, trade.currency)],
    ['Quantity', count(trade.quantity)],
    ['Buyer', trade.buyer],
    ['Seller', trade.seller],
  ]);
  const referencePrice = { label: 'Fair price', ifEmpty: 'Give the fair price at the time of the trade.' };
  const form = { about, fields: hasThreshold ? { referencePrice } : {}, body: numbers, danger: true };
  return action('Cancel', `trade ${trade.id}`, text, pathOf('trades', trade.id, 'cancel'), form);
}

export const tradePrice = trade =>
  h('span', { class: trade.isCancelled && 'struck' }, priceIn(trade.price, trade.currency));

const list = {
  name: 'trades',
  title: 'Trades, newest first',
  ifEmpty: 'No trade matches on this day.',
  key: row => row.id,
  columns: {
    Trade: row => row.id,
    Time: row => when(row.time),
    Instrument: row => link(row.name, ['instrument', row.isin]),
    '#Price': tradePrice,
    '#Quantity': row => count(row.quantity),
    Buyer: row => party(row.buyer, row.buyOrder),
    Seller: row => party(row.seller, row.sellOrder),
    '#': cancelAction,
  },
};

export const trades = {
  staysStill: isNarrowed,
  tools: () => [
    searchBox('id', 'Trade id'),
    instrumentBox(),
    firmBox(),
    dateBox(),
    searchBox('from', 'From, as 10:15'),
    searchBox('to', 'To, as 10:20'),
  ],
  async render({ id, ...query }) {
    if (!id) return withInstrument(query, terms => searchedList(list, 'trades', terms));
    return firstOf({ ...list, title: 'The trade with this id, whatever the other boxes say' }, [
      await read(pathOf('trades', id)),
    ]);
  },
};
