import { action, call, numbers } from './api.js';
import { chart } from './chart.js';
import { badge, bar, card, clock, count, figures, h, link, percent, price, table, words } from './dom.js';

// As many as the admin API gives at a time.
const pageLength = 50;
const rowsShown = 10;
const segments = ['order-driven', 'hi-cert', 'aim', 'bit-eq'];

const phaseTones = {
  continuous: 'good',
  'order-entry': 'info',
  auction: 'warn',
  'pre-auction': 'warn',
  'pre-trading': 'info',
  halted: 'bad',
};

function phase(view) {
  const stress = view.isStressed && [' ', badge('stress', 'bad')];
  return [badge(words(view.phase), phaseTones[view.phase]), stress];
}

const limitRange = view => `${price(view.lowLimit)} – ${price(view.highLimit)}`;

const marketColumns = {
  Instrument: row => link(row.name, 'instrument', row.isin),
  ISIN: row => h('span', { class: 'quiet' }, row.isin),
  Segment: row => row.segment,
  Phase: phase,
  '#Reference': row => price(row.referencePrice),
  '#Limits': limitRange,
  '#Bid': row => h('span', { class: 'buy' }, price(row.bid)),
  '#Offer': row => h('span', { class: 'sell' }, price(row.offer)),
  '#Last': row => price(row.lastPrice),
  '#Theoretical': row => price(row.theoreticalPrice),
};

export const market = {
  tools(filter) {
    const oninput = event => filter({ search: event.target.value, offset: 0 });
    const onchange = event => filter({ segment: event.target.value, offset: 0 });
    const options = segments.map(name => h('option', {}, name));
    return [
      h('input', { type: 'search', placeholder: 'Name, ISIN or symbol', 'aria-label': 'Search', oninput }),
      h('select', { 'aria-label': 'Segment', onchange }, h('option', { value: '' }, 'All segments'), options),
    ];
  },
  async render(query, _, filter) {
    const { total, items } = await call(`instruments?${new URLSearchParams(query)}`);
    const start = query.offset ?? 0;
    const end = start + items.length;
    const goTo = (text, offset) => h('button', { onclick: () => filter({ offset }) }, text);
    const previous = start > 0 && goTo('Previous', Math.max(0, start - pageLength));
    const next = end < total && goTo('Next', end);
    const list = table(items, marketColumns, 'No instrument matches.');
    return card(`${count(total)} instruments`, '', list, h('div', { class: 'actions' }, previous, next));
  },
};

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
  const certificateLimits = { limit1: 'Limit 1', limit2: 'Limit 2', spread: 'Spread' };
  const form = { fields: isCertificate(view) ? certificateLimits : { collar: 'Collar' }, body: numbers };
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

function cancelAction(trade) {
  const text = 'It is cancelled only if it is further from the fair price than the guide allows.';
  const form = { fields: { referencePrice: 'Fair price' }, body: numbers, danger: true };
  return action('Cancel', `trade ${trade.id}`, text, `trades/${trade.id}/cancel`, form);
}

function heading(view) {
  const details = h('span', { class: 'quiet' }, `${view.isin} · ${view.type ?? view.segment}`);
  const actions = [referenceAction(view), limitsAction(view), stressAction(view), haltAction(view)];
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
  return card(title, 'third', table(levels, columns, 'None.'));
}

function auctionCard(view) {
  const change = 100 * (view.theoreticalPrice / view.referencePrice - 1);
  const sign = change > 0 ? '+' : '';
  const cents = Math.round(100 * view.theoreticalPrice * view.theoreticalQuantity);
  const outcome = figures([
    ['Price', price(view.theoreticalPrice)],
    ['From the reference', `${sign}${change.toFixed(2)}%`],
    ['Quantity', count(view.theoreticalQuantity)],
    ['Value', price(cents / 100)],
    ['Left over at this price', count(view.theoreticalImbalance)],
    ['Decided by', `rule ${view.theoreticalRule}`],
  ]);
  return card('If the auction were now', 'third', outcome);
}

function tradePrice(trade) {
  const title = `${trade.buyer ?? 'Another firm'} bought from ${trade.seller ?? 'another firm'}`;
  return h('span', { class: trade.isCancelled && 'struck', title }, price(trade.price));
}

function tradesCard(view, trades) {
  const columns = {
    Time: trade => clock(trade.time),
    '#Price': tradePrice,
    '#Quantity': trade => count(trade.quantity),
    '#': trade => view.type && !trade.isCancelled && cancelAction(trade),
  };
  const ifEmpty = isAuction(view) ? 'Orders trade only at the auction.' : 'None yet.';
  return card('Trades today', 'third trades', table(trades.slice(0, rowsShown), columns, ifEmpty));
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
      curvesCard(view, bids, offers),
      depthCard('Bids', bestBids, most, 'buy'),
      depthCard('Offers', bestOffers, most, 'sell'),
      awaitsAuction ? auctionCard(view) : tradesCard(view, trades),
    ];
  },
};
