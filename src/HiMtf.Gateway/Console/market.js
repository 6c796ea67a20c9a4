import { call, withQuery } from './api.js';
import { action } from './dialog.js';
import { badge, card, count, h, link, money, price, table, whole, words } from './dom.js';
import { choiceBox, searchBox } from './search.js';

// As many as the admin API gives at a time.
const pageLength = 50;
const segments = ['order-driven', 'hi-cert', 'aim', 'bit-eq'];

const phaseTones = {
  continuous: 'good',
  'order-entry': 'info',
  auction: 'warn',
  'pre-auction': 'warn',
  'pre-trading': 'info',
  halted: 'bad',
};

export function phase(view) {
  const stress = view.isStressed && [' ', badge('stress', 'bad')];
  return [badge(words(view.phase), phaseTones[view.phase]), stress];
}

export const limitRange = view => `${price(view.lowLimit)} – ${price(view.highLimit)}`;

const marketColumns = {
  Instrument: row => link(row.name, 'instrument', row.isin),
  ISIN: row => h('span', { class: 'quiet' }, row.isin),
  Segment: row => whole(row.segment),
  Phase: phase,
  '#Reference': row => price(row.referencePrice),
  '#Limits': limitRange,
  '#Bid': row => h('span', { class: 'buy' }, price(row.bid)),
  '#Offer': row => h('span', { class: 'sell' }, price(row.offer)),
  '#Last': row => price(row.lastPrice),
  '#Volume': row => count(row.today.volume),
  '#Theoretical': row => price(row.theoreticalPrice),
};

function haltAction(segment) {
  const subject = `the segment ${segment.name}`;
  const path = `segments/${segment.name}`;
  if (segment.isHalted) return action('Resume', subject, 'Its instruments take orders again.', `${path}/resume`);
  const text = 'New orders in all its instruments are refused until you resume it. Cancels still work.';
  return action('Halt', subject, text, `${path}/halt`, { danger: true });
}

function segmentState(segment) {
  if (segment.isHalted) return badge('halted', 'bad');
  return segment.instrumentsHalted > 0 ? badge(`${count(segment.instrumentsHalted)} halted`, 'warn') : '–';
}

function turnoverOf(segment) {
  const amounts = Object.entries(segment.turnover).map(([currency, amount]) => money(amount, currency));
  return amounts.join(', ') || '–';
}

const segmentColumns = {
  Segment: row => row.name,
  Halts: segmentState,
  '#Instruments': row => count(row.instruments),
  '#Trades': row => count(row.trades),
  '#Volume': row => count(row.volume),
  '#Turnover': turnoverOf,
  '#': haltAction,
};

function marketActions(status, certificates) {
  const isAllStressed = certificates.instrumentsStressed === certificates.instruments;
  const told = 'All members are told.';
  const stress = (verb, path) => action(verb, 'for every certificate', told, path);
  const exceptional = (verb, path) => action(verb, 'for the market', `They lift the spread obligation. ${told}`, path);
  const reload = 'The configuration files are applied again, wholly or not at all.';
  return h(
    'div',
    { class: 'actions' },
    !isAllStressed && stress('Declare stress', 'stress/declare'),
    certificates.instrumentsStressed > 0 && stress('End stress', 'stress/end'),
    status.hasExceptionalCircumstances
      ? exceptional('End exceptional circumstances', 'exceptional/end')
      : exceptional('Declare exceptional circumstances', 'exceptional/declare'),
    action('Reload', 'the configuration', reload, 'reload'),
  );
}

export const market = {
  tools(filter) {
    const options = { '': 'All segments', ...Object.fromEntries(segments.map(name => [name, name])) };
    return [searchBox('search', 'Name, ISIN or symbol', filter), choiceBox('segment', 'Segment', filter, options)];
  },
  async render({ cursor, ...search }, _, filter, status) {
    const start = cursor ?? 0;
    const paths = ['segments', withQuery('instruments', { ...search, offset: start })];
    const [totals, { total, items }] = await Promise.all(paths.map(path => call(path)));
    const end = start + items.length;
    const goTo = (text, offset) => h('button', { onclick: () => filter({ cursor: offset }) }, text);
    const previous = start > 0 && goTo('Previous', Math.max(0, start - pageLength));
    const next = end < total && goTo('Next', end);
    const list = table(items, marketColumns, 'No instrument matches.');
    const actions = marketActions(
      status,
      totals.find(segment => segment.name === 'hi-cert'),
    );
    return [
      card('Today', 'segments', table(totals, segmentColumns), actions),
      card(`${count(total)} instruments`, '', list, h('div', { class: 'actions' }, previous, next)),
    ];
  },
};
