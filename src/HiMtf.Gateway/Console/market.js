import { action, call, numbers } from './api.js';
import { chart } from './chart.js';
import { badge, bar, card, clock, count, figures, h, link, percent, price, table, words } from './dom.js';

const tones = {
  continuous: 'good',
  'order-entry': 'info',
  auction: 'warn',
  'pre-auction': 'warn',
  'pre-trading': 'info',
  halted: 'bad',
};
const phase = instrument => [
  badge(words(instrument.phase), tones[instrument.phase]),
  instrument.isStressed && [' ', badge('stress', 'bad')],
];

export const market = {
  tools: filter => [
    h('input', {
      type: 'search',
      placeholder: 'Name, ISIN or symbol',
      'aria-label': 'Search',
      oninput: event => filter({ search: event.target.value, offset: 0 }),
    }),
    h(
      'select',
      { 'aria-label': 'Segment', onchange: event => filter({ segment: event.target.value, offset: 0 }) },
      h('option', { value: '' }, 'All segments'),
      ['order-driven', 'hi-cert', 'aim', 'bit-eq'].map(name => h('option', {}, name)),
    ),
  ],
  async render(query, _, filter) {
    const { total, items } = await call(`instruments?${new URLSearchParams(query)}`),
      offset = query.offset ?? 0;
    return card(
      `${count(total)} instruments`,
      '',
      table(
        items,
        {
          Instrument: row => link(row.name, 'instrument', row.isin),
          ISIN: row => h('span', { class: 'quiet' }, row.isin),
          Segment: row => row.segment,
          Phase: phase,
          '#Reference': row => price(row.referencePrice),
          '#Limits': row => `${price(row.lowLimit)} – ${price(row.highLimit)}`,
          '#Bid': row => h('span', { class: 'buy' }, price(row.bid)),
          '#Offer': row => h('span', { class: 'sell' }, price(row.offer)),
          '#Last': row => price(row.lastPrice),
          '#Theoretical': row => price(row.theoreticalPrice),
        },
        'No instrument matches.',
      ),
      h(
        'div',
        { class: 'actions' },
        offset > 0 && h('button', { onclick: () => filter({ offset: Math.max(0, offset - 50) }) }, 'Previous'),
        offset + items.length < total &&
          h('button', { onclick: () => filter({ offset: offset + items.length }) }, 'Next'),
      ),
    );
  },
};

// Demand counts the bids at a price or above, and supply the offers at a price or below.
function curve(levels) {
  let total = 0;
  return levels.flatMap(level => [
    [level.price, total],
    [level.price, (total += level.quantity)],
  ]);
}

function controls(instrument) {
  const path = `instruments/${instrument.isin}`,
    name = instrument.symbol ?? instrument.isin,
    isCertificate = instrument.segment === 'hi-cert';
  const limits = isCertificate ? { limit1: 'Limit 1', limit2: 'Limit 2', spread: 'Spread' } : { collar: 'Collar' };
  return h(
    'div',
    { class: 'actions' },
    action(
      'Set reference',
      `of ${name}`,
      'Its limits follow at once. Auction orders left outside them are cancelled.',
      `${path}/reference-price`,
      { fields: { referencePrice: 'Price' }, body: numbers },
    ),
    action(
      'Change limits',
      `of ${name}`,
      'Give a percentage, “off” or “default”. An empty field stays as it is.',
      `${path}/limits`,
      { fields: limits, body: numbers },
    ),
    isCertificate &&
      action(
        instrument.isStressed ? 'End stress' : 'Declare stress',
        `in ${name}`,
        'All members are told.',
        `stress/${instrument.isStressed ? 'end' : 'declare'}`,
        { body: () => ({ isins: [instrument.isin] }) },
      ),
    instrument.isHaltedByOperator
      ? action('Resume', name, 'A crossed book trades at once.', `${path}/resume`)
      : action('Halt', name, 'New orders are refused until you resume it. Cancels still work.', `${path}/halt`, {
          danger: true,
        }),
  );
}

function depth(title, levels, most, tone) {
  return card(
    title,
    'third',
    table(
      levels.slice(0, 10),
      {
        '#Price': level => h('span', { class: tone }, price(level.price)),
        '#Quantity': level => bar(level.quantity, most, tone),
        '#Orders': level => count(level.orders),
      },
      'None.',
    ),
  );
}

function outcome(it) {
  const change = 100 * (it.theoreticalPrice / it.referencePrice - 1);
  return card(
    'If the auction were now',
    'third',
    figures([
      ['Price', price(it.theoreticalPrice)],
      ['From the reference', `${change > 0 ? '+' : ''}${change.toFixed(2)}%`],
      ['Quantity', count(it.theoreticalQuantity)],
      ['Value', price(Math.round(100 * it.theoreticalPrice * it.theoreticalQuantity) / 100)],
      ['Left over at this price', count(it.theoreticalImbalance)],
      ['Decided by', `rule ${it.theoreticalRule}`],
    ]),
  );
}

export const instrument = {
  async render(_, isin) {
    const { instrument: it, bids, offers, trades } = await call(`instruments/${encodeURIComponent(isin)}/book`);
    const most = Math.max(...[...bids.slice(0, 10), ...offers.slice(0, 10)].map(level => level.quantity)),
      isAuction = it.segment === 'order-driven';
    const mark = it.theoreticalPrice && {
      x: it.theoreticalPrice,
      y: it.theoreticalQuantity,
      label: `${count(it.theoreticalQuantity)} would trade at ${price(it.theoreticalPrice)}, by rule ${it.theoreticalRule}: ${words(it.theoreticalRuleName)}`,
    };
    return [
      h(
        'div',
        { class: 'title' },
        h('h1', {}, it.name),
        h('span', { class: 'quiet' }, `${it.isin} · ${it.type ?? it.segment}`),
        phase(it),
        controls(it),
      ),
      card(
        '',
        '',
        figures([
          ['Reference price', price(it.referencePrice)],
          [
            `${it.type ? 'Limit 1' : 'Collar'}, ${percent(it.collarPercent)}`,
            `${price(it.lowLimit)} – ${price(it.highLimit)}`,
          ],
          it.type && ['Dynamic price', price(it.dynamicPrice)],
          it.type && ['Limit 2', percent(it.limit2Percent)],
          isAuction ? ['Theoretical price', price(it.theoreticalPrice)] : ['Last price', price(it.lastPrice)],
          isAuction && ['Next auction', it.nextAuction],
          ['Tick and lot', `${price(it.tick)} × ${count(it.lot)}`],
          it.haltedUntil ? ['Breaker ends', clock(it.haltedUntil)] : ['Hours today', it.hours ?? 'closed'],
        ]),
      ),
      card(
        'Demand and supply',
        '',
        chart(
          'Demand and supply',
          [
            { name: 'demand', tone: 'buy', points: curve(bids) },
            { name: 'supply', tone: 'sell', points: curve(offers) },
          ],
          { formatX: price, mark, width: 1280, height: 250 },
        ),
      ),
      depth('Bids', bids, most, 'buy'),
      depth('Offers', offers, most, 'sell'),
      mark && trades.length === 0
        ? outcome(it)
        : card(
            'Trades today',
            'third trades',
            table(
              trades.slice(0, 10),
              {
                Time: trade => clock(trade.time),
                '#Price': trade =>
                  h(
                    'span',
                    { class: trade.isCancelled && 'struck', title: `${trade.buyer} bought from ${trade.seller}` },
                    price(trade.price),
                  ),
                '#Quantity': trade => count(trade.quantity),
                '#': trade =>
                  it.type &&
                  !trade.isCancelled &&
                  action(
                    'Cancel',
                    `trade ${trade.id}`,
                    'It is cancelled only if it is further from the fair price than the guide allows.',
                    `trades/${trade.id}/cancel`,
                    { fields: { referencePrice: 'Fair price' }, body: numbers, danger: true },
                  ),
              },
              isAuction ? 'Orders trade only at the auction.' : 'None yet.',
            ),
          ),
    ];
  },
};
