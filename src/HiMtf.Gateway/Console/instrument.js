import { call } from './api.js';
import { chart } from './chart.js';
import { action } from './dialog.js';
import {
  bar,
  card,
  clock,
  count,
  figures,
  h,
  link,
  money,
  percent,
  price,
  signedPercent,
  table,
  whole,
  words,
} from './dom.js';
import { limitRange, phase } from './market.js';
import { numbers, percentages } from './numbers.js';
import { cancelAction, tradePrice } from './trades.js';

const rowsShown = 10;

const nameOf = view => view.symbol ?? view.isin;
const isCertificate = view => view.segment === 'hi-cert';
const isAuction = view => view.segment === 'order-driven';

function referenceAction(view) {
  const text = 'Its limits follow at once. Auction orders left outside them are cancelled.';
  const form = { fields: { referencePrice: 'Price' }, body: numbers };
  return action('Set reference', `of ${nameOf(view)}`, text, `instruments/${view.isin}/reference-price`, form);
}

function limitsAction(view) {
  const text = 'Give a percentage, “off” or “default”. An empty field stays as it is.';
  const body = values => percentages(values, ['off', 'default']);
  const certificateLimits = { limit1: 'Limit 1', limit2: 'Limit 2', spread: 'Spread' };
  const form = { fields: isCertificate(view) ? certificateLimits : { collar: 'Collar' }, body };
  return action('Change limits', `of ${nameOf(view)}`, text, `instruments/${view.isin}/limits`, form);
}

function stressAction(view) {
  if (!isCertificate(view)) return null;
  const verb = view.isStressed ? 'End stress' : 'Declare stress';
  const path = view.isStressed ? 'stress/end' : 'stress/declare';
  const body = () => ({ isins: [view.isin] });
  return action(verb, `in ${nameOf(view)}`, 'All members are told.', path, { body });
}

function haltAction(view) {
  const name = nameOf(view);
  const path = `instruments/${view.isin}`;
  if (view.isHaltedByOperator) return action('Resume', name, 'A crossed book trades at once.', `${path}/resume`);
  const text = 'New orders are refused until you resume it. Cancels still work.';
  return action('Halt', name, text, `${path}/halt`, { danger: true });
}

function breakerAction(view) {
  if (!view.haltedUntil) return null;
  const text = `It would end by itself at ${clock(view.haltedUntil)}.`;
  return action('End the breaker', `of ${nameOf(view)}`, text, `instruments/${view.isin}/breaker/end`);
}

function heading(view) {
  const details = h('span', { class: 'quiet' }, `${view.isin} · ${view.type ?? view.segment}`);
  const actions = [
    referenceAction(view),
    limitsAction(view),
    stressAction(view),
    breakerAction(view),
    haltAction(view),
  ];
  const controls = h('div', { class: 'actions' }, actions);
  return h('div', { class: 'title' }, h('h1', {}, view.name), details, phase(view), controls);
}

function termsCard(view) {
  const limitName = view.type ? 'Limit 1' : 'Collar';
  const terms = figures([
    ['Reference price', price(view.referencePrice)],
    [`${limitName}, ${percent(view.collarPercent)}`, limitRange(view)],
    view.type && ['Dynamic price', price(view.dynamicPrice)],
    view.type && ['Limit 2', percent(view.limit2Percent)],
    isAuction(view) ? ['Theoretical price', price(view.theoreticalPrice)] : ['Last price', price(view.lastPrice)],
    isAuction(view) && ['Next auction', view.nextAuction],
    ['Tick and lot', `${price(view.tick)} × ${count(view.lot)}`],
    view.haltedUntil ? ['Breaker ends', clock(view.haltedUntil)] : ['Hours today', view.hours ?? 'closed'],
  ]);
  return card('', '', terms);
}

function dayCard({ today, currency, lastAuction, segment }) {
  const auction = lastAuction ? `${count(lastAuction.quantity)} at ${price(lastAuction.price)}` : 'none yet';
  const day = figures([
    ['Trades', count(today.trades)],
    ['Volume', count(today.volume)],
    ['Turnover', money(today.turnover, currency)],
    ['High', price(today.high)],
    ['Low', price(today.low)],
    segment === 'order-driven' && [
      lastAuction ? ['Last auction, ', whole(lastAuction.time.slice(0, 10))] : 'Last auction',
      auction,
    ],
  ]);
  return card('Today', 'today', day);
}

// Demand counts the bids at a price or above, and supply the offers at a price or below.
function curve(levels) {
  const points = [];
  let total = 0;
  for (const level of levels) {
    points.push([level.price, total]);
    total += level.quantity;
    points.push([level.price, total]);
  }
  return points;
}

function theoreticalMark(view) {
  if (!view.theoreticalPrice) return null;
  const outcome = `${count(view.theoreticalQuantity)} would trade at ${price(view.theoreticalPrice)}`;
  const rule = `rule ${view.theoreticalRule}: ${words(view.theoreticalRuleName)}`;
  return { x: view.theoreticalPrice, y: view.theoreticalQuantity, label: `${outcome}, by ${rule}` };
}

function curvesCard(view, bids, offers) {
  const title = 'Demand and supply';
  const demand = { name: 'demand', tone: 'buy', points: curve(bids) };
  const supply = { name: 'supply', tone: 'sell', points: curve(offers) };
  const options = { formatX: price, mark: theoreticalMark(view), width: 1280, height: 250 };
  return card(title, '', chart(title, [demand, supply], options));
}

function depthCard(title, levels, most, tone) {
  const columns = {
    '#Price': level => h('span', { class: tone }, price(level.price)),
    '#Quantity': level => bar(level.quantity, most, tone),
    '#Orders': level => count(level.orders),
  };
  return card(title, 'third', table(levels, columns, 'None.', 'compact'));
}

function auctionCard(view) {
  const change = 100 * (view.theoreticalPrice / view.referencePrice - 1);

  const cents = Math.round(100 * view.theoreticalPrice * view.theoreticalQuantity);
  const outcome = figures([
    ['Price', price(view.theoreticalPrice)],
    ['From the reference', signedPercent(change)],
    ['Quantity', count(view.theoreticalQuantity)],
    ['Value', price(cents / 100)],
    ['Left over at this price', count(view.theoreticalImbalance)],
    ['Decided by', `rule ${view.theoreticalRule}`],
  ]);
  return card('If the auction were now', 'third', outcome);
}

function tradesCard(view, trades) {
  const columns = {
    Trade: trade => trade.id,
    Time: trade => clock(trade.time),
    '#Price': tradePrice,
    '#Quantity': trade => count(trade.quantity),
    '#': cancelAction,
  };
  const ifEmpty = isAuction(view) ? 'Orders trade only at the auction.' : 'None yet.';
  const all = trades.length > 0 && h('p', {}, link('Search all of today’s', 'trades', view.isin));
  return card(
    'Latest trades',
    'third trades',
    table(trades.slice(0, rowsShown), columns, ifEmpty, 'compact steady'),
    all,
  );
}

export const instrument = {
  async render(_, isin) {
    const { instrument: view, bids, offers, trades } = await call(`instruments/${encodeURIComponent(isin)}/book`);
    const bestBids = bids.slice(0, rowsShown);
    const bestOffers = offers.slice(0, rowsShown);
    const most = Math.max(...bestBids.concat(bestOffers).map(level => level.quantity));
    const awaitsAuction = view.theoreticalPrice && trades.length === 0;
    return [
      heading(view),
      termsCard(view),
      dayCard(view),
      curvesCard(view, bids, offers),
      depthCard('Bids', bestBids, most, 'buy'),
      depthCard('Offers', bestOffers, most, 'sell'),
      awaitsAuction ? auctionCard(view) : tradesCard(view, trades),
    ];
  },
};
