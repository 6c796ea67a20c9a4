import { readAll, withQuery } from './api.js';
import { action } from './dialog.js';
import { badge, count, h, link, money, price, priceIn, whole, words } from './dom.js';
import { choiceBox, countedList, firstOf, searchBox } from './list.js';

// As many as the admin API gives at a time.
const pageLength = 50;
const segments = ['order-driven', 'hi-cert', 'aim', 'bit-eq'];
const states = ['halted', 'stressed', 'continuous', 'pre-trading', 'order-entry', 'pre-auction', 'auction', 'closed'];

const phaseTones = {
  continuous: 'good',
  'order-entry': 'info',
  auction: 'warn',
  'pre-auction': 'warn',
  'pre-trading': 'info',
};
const haltWords = { operator: 'halted', segment: 'segment halted', 'circuit-breaker': 'circuit breaker' };

// A halt shows also outside the instrument's hours, since it will still be there when they begin.
export function standing(view) {
  const badges = [
    view.phase !== 'halted' && badge(words(view.phase), phaseTones[view.phase]),
    ...view.halts.map(halt => badge(haltWords[halt], 'bad')),
    view.isStressed && badge('stress', 'bad'),
  ];
  return h('span', { class: 'badges' }, badges);
}

export const limitRange = view => `${price(view.lowLimit)} – ${price(view.highLimit)}`;

const instruments = {
  name: 'instruments',
  title: 'Instruments',
  ifEmpty: 'No instrument matches.',
  key: row => row.isin,
  columns: {
    Instrument: row => link(row.name, ['instrument', row.isin]),
    ISIN: row => h('span', { class: 'quiet' }, row.isin),
    Segment: row => whole(row.segment),
    State: standing,
    '#Reference': row => priceIn(row.referencePrice, row.currency),
    '#Limits': limitRange,
    '#Bid': row => h('span', { class: 'buy' }, price(row.bid)),
    '#Offer': row => h('span', { class: 'sell' }, price(row.offer)),
    '#Last': row => price(row.lastPrice),
    '#Volume': row => count(row.today.volume),
    '#Theoretical': row => (row.halts.length > 0 ? '–' : price(row.theoreticalPrice)),
  },
};

export function segmentAction(name, isHalted, verb = isHalted ? 'Resume' : 'Halt') {
  const subject = verb.includes('segment') ? name : `the segment ${name}`;
  if (isHalted) return action(verb, subject, 'Its instruments take orders again.', `segments/${name}/resume`);
  const text = 'New orders in all its instruments are refused until you resume it. Cancels still work.';
  return action(verb, subject, text, `segments/${name}/halt`, { danger: true });
}

function segmentState({ name, isHalted, instrumentsHalted, instrumentsStressed }) {
  const those = (number, state) =>
    number > 0 && link(badge(`${count(number)} ${state}`, 'warn'), 'market', { segment: name, state });
  const badges = [
    isHalted ? badge('halted', 'bad') : those(instrumentsHalted, 'halted'),
    those(instrumentsStressed, 'stressed'),
  ];
  return badges.some(Boolean) ? h('span', { class: 'badges' }, badges) : '–';
}

function turnoverOf(segment) {
  const amounts = Object.entries(segment.turnover).map(([currency, amount]) => money(amount, currency));
  return amounts.join(', ') || '–';
}

const segmentList = {
  name: 'segments',
  title: 'Today',
  key: row => row.name,
  columns: {
    Segment: row => row.name,
    State: segmentState,
    '#Instruments': row => count(row.instruments),
    '#Trades': row => count(row.trades),
    '#Volume': row => count(row.volume),
    '#Turnover': turnoverOf,
    '#': row => segmentAction(row.name, row.isHalted),
  },
};

function stressAction(verb, path) {
  const fields = { groups: 'Types such as BULL, or leveraged or investment, with commas between. Empty means all.' };
  const body = ({ groups }) => ({
    groups: groups
      .split(',')
      .map(group => group.trim())
      .filter(Boolean),
  });
  return action(verb, 'for certificates', 'All members are told.', path, { fields, body });
}

function marketActions(status, certificates) {
  const text = 'They lift the spread obligation. All members are told.';
  const exceptional = (verb, path) => action(verb, 'for the market', text, path);
  return [
    certificates.instrumentsStressed < certificates.instruments && stressAction('Declare stress', 'stress/declare'),
    certificates.instrumentsStressed > 0 && stressAction('End stress', 'stress/end'),
    status.hasExceptionalCircumstances
      ? exceptional('End exceptional circumstances', 'exceptional/end')
      : exceptional('Declare exceptional circumstances', 'exceptional/declare'),
    action('Reload', 'the configuration', 'The configuration files are applied again, wholly or not at all.', 'reload'),
  ];
}

const optionsOf = (any, names) => ({ '': any, ...Object.fromEntries(names.map(name => [name, name])) });

export const market = {
  tools: () => [
    searchBox('search', 'Name, ISIN or symbol'),
    choiceBox('segment', 'Segment', optionsOf('All segments', segments)),
    choiceBox('state', 'State', optionsOf('Any state', states)),
  ],
  async render({ search, segment, state, skip: skipped }, _, status) {
    const skip = Math.max(0, parseInt(skipped) || 0);
    const asked = withQuery('instruments', { search, segment, state, offset: skip });
    const [totals, { total, items }] = await readAll('segments', asked);
    const certificates = totals.find(each => each.name === 'hi-cert');
    return [
      firstOf({ ...segmentList, more: marketActions(status, certificates) }, totals),
      countedList(instruments, { rows: items, total, skip, pageLength }),
    ];
  },
};
