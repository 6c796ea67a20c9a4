import { pathOf, read } from './api.js';
import { chart } from './chart.js';
import { action } from './dialog.js';
import {
  bar,
  buttons,
  card,
  count,
  figures,
  h,
  link,
  moment,
  money,
  percent,
  price,
  priceIn,
  signedPercent,
  title,
  when,
  whole,
  words,
} from './dom.js';
import { firstOf, wholeList } from './list.js';
import { limitRange, segmentAction, standing } from './market.js';
import { numbers, percentages } from './numbers.js';
import { cancelAction, tradePrice } from './trades.js';

const rowsShown = 10;
const levelsGiven = 100;

const nameOf = view => view.symbol ?? view.isin;
const isCertificate = view => view.segment === 'hi-cert';
const isAuction = view => view.segment === 'order-driven';

function referenceAction(view) {
  const text = 'Its limits follow at once. Auction orders left outside them are cancelled.';
  const referencePrice = { label: `Price in ${view.currency}`, ifEmpty: 'Give the new reference price.' };
  const form = { fields: { referencePrice }, body: numbers };
  return action('Set reference', `of ${nameOf(view)}`, text, `instruments/${view.isin}/reference-price`, form);
}

function limitsAction(view) {
  const text = 'Give a percentage, “off” or “default”. An empty field stays as it is.';
  const body = values => percentages(values, ['off', 'default']);
  const now = (label, value) => `${label}, now ${percent(value)}`;
  const certificateLimits = {
    limit1: now('Limit 1', view.collarPercent),
    limit2: now('Limit 2', view.limit2Percent),
    spread: now('Spread', view.spreadPercent),
  };
  const form = {
    fields: isCertificate(view) ? certificateLimits : { collar: now('Collar', view.collarPercent) },
    body,
  };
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
  if (view.halts.includes('operator'))
    return action('Resume', name, 'With no other halt, a crossed book trades at once.', `${path}/resume`);
  const text = 'New orders are refused until you resume it. Cancels still work.';
  return action('Halt', name, text, `${path}/halt`, { danger: true });
}

function breakerAction(view) {
  if (!view.haltedUntil) return null;
  const text = `It would end by itself at ${moment(view.haltedUntil)}.`;
  return action('End the breaker', `of ${nameOf(view)}`, text, `instruments/${view.isin}/breaker/end`);
}

function heading(view) {
  const details = h('span', { class: 'quiet' }, `${view.isin} · ${view.type ?? view.segment}`);
  const actions = [
    referenceAction(view),
    limitsAction(view),
    stressAction(view),
    breakerAction(view),
    view.halts.includes('segment') && segmentAction(view.segment, true, 'Resume the segment'),
    haltAction(view),
  ];
  return title(view.name, [details, standing(view)], actions);
}

function termsCard(view) {
  const limitName = view.type ? 'Limit 1' : 'Collar';
  const terms = figures([
    ['Reference price', priceIn(view.referencePrice, view.currency)],
    [`${limitName}, ${percent(view.collarPercent)}`, limitRange(view)],
    view.type && ['Dynamic price', price(view.dynamicPrice)],
    view.type && ['Limit 2', percent(view.limit2Percent)],
    view.type && ['Spread', percent(view.spreadPercent)],
    view.specialist && ['Specialist', view.specialist],
    !isAuction(view) && ['Last price', price(view.lastPrice)],
    isAuction(view) && ['Next auction', view.nextAuction],
    ['Tick and lot', `${price(view.tick)} × ${count(view.lot)}`],
    ['Largest quantity', count(view.maxQuantity)],
    ['Largest value', `${count(view.maxValue)} ${view.currency}`],
    view.haltedUntil ? ['Breaker ends', moment(view.haltedUntil)] : ['Hours today', view.hours ?? 'closed'],
  ]);
  const searches = ['orders', 'trades', 'events'].map(page => link(`Its ${page}`, page, { isin: view.isin }));
  return card('', 'terms', terms, buttons(searches));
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
  if (!view.theoreticalPrice || view.halts.length > 0) return null;
  const outcome = `${count(view.theoreticalQuantity)} would trade at ${price(view.theoreticalPrice)}`;
  const rule = `rule ${view.theoreticalRule}: ${words(view.theoreticalRuleName)}`;
  return { x: view.theoreticalPrice, y: view.theoreticalQuantity, label: `${outcome}, by ${rule}` };
}

function curvesCard(view, bids, offers) {
  const name = 'Demand and supply';
  const demand = { name: 'demand', tone: 'buy', points: curve(bids) };
  const supply = { name: 'supply', tone: 'sell', points: curve(offers) };
  const options = { formatX: price, mark: theoreticalMark(view), width: 1280, height: 250 };
  return card(name, 'curves', chart(name, [demand, supply], options));
}

function depthCard(list, levels, most, tone) {
  const columns = {
    '#Price': level => h('span', { class: tone }, price(level.price)),
    '#Quantity': level => bar(level.quantity, most, tone),
    '#Orders': level => count(level.orders),
  };
  const shown = levels.length < levelsGiven ? list.title : `${list.title}, the best ${levelsGiven} prices`;
  return wholeList({ ...list, title: shown, columns, isCompact: true, pageLength: rowsShown }, levels);
}

function auctionCard(view) {
  if (view.halts.length > 0) {
    const text =
      'It is halted, so it will not trade. If it is still halted when the auction ends, its orders for that auction expire.';
    return card('If the auction were now', 'auction third', h('p', { class: 'warning' }, text));
  }

  const change = 100 * (view.theoreticalPrice / view.referencePrice - 1);

  const cents = Math.round(100 * view.theoreticalPrice * view.theoreticalQuantity);
  const outcome = figures([
    ['Price', priceIn(view.theoreticalPrice, view.currency)],
    ['From the reference', signedPercent(change)],
    ['Quantity', count(view.theoreticalQuantity)],
    ['Value', money(cents / 100, view.currency)],
    ['Left over at this price', count(view.theoreticalImbalance)],
    ['Decided by', `rule ${view.theoreticalRule}`],
  ]);
  return card('If the auction were now', 'auction third', outcome);
}

function tradesCard(view, trades) {
  const columns = {
    Trade: trade => trade.id,
    Time: trade => when(trade.time),
    '#Price': tradePrice,
    '#Quantity': trade => count(trade.quantity),
    '#': cancelAction,
  };
  const ifEmpty = isAuction(view) ? 'Orders trade only at the auction.' : 'None yet.';
  const more = link('All its trades', 'trades', { isin: view.isin });
  const rows = trades.slice(0, rowsShown);
  const list = { name: 'trades', title: 'Latest trades', key: trade => trade.id, columns, ifEmpty, more };
  return firstOf(list, rows, `the newest ${rows.length}`);
}

export const instrument = {
  async render(_, isin) {
    const { instrument: view, bids, offers, trades } = await read(pathOf('instruments', isin, 'book'));
    const most = Math.max(...bids.concat(offers).map(level => level.quantity));
    const awaitsAuction = view.theoreticalPrice && isAuction(view);
    const size = awaitsAuction ? 'third' : 'half';
    return [
      heading(view),
      termsCard(view),
      dayCard(view),
      curvesCard(view, bids, offers),
      depthCard({ name: 'bids', title: 'Bids', size }, bids, most, 'buy'),
      depthCard({ name: 'offers', title: 'Offers', size }, offers, most, 'sell'),
      awaitsAuction && auctionCard(view),
      tradesCard(view, trades),
    ];
  },
};
