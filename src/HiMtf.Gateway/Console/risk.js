import { alertBadge } from './alerts.js';
import { call, filledIn, session } from './api.js';
import { action } from './dialog.js';
import { badge, card, clock, count, h, link, table, whole } from './dom.js';
import { numbers, readNumber } from './numbers.js';
import { orderColumns } from './orders.js';
import { searchBox } from './search.js';
import { tradePrice } from './trades.js';

const limitsShown = 24;
const rowsShown = 10;
const limitNames = [
  'max_open_value',
  'max_gross_value',
  'max_long_value',
  'max_short_value',
  'max_position_value',
  'max_open_orders',
  'max_order_value',
  'max_order_quantity',
  'max_orders_per_second',
  'max_repeats',
  'restricted',
  'unlisted_accounts',
];

const pathOf = view => `firms/${encodeURIComponent(view.firm)}`;
const scopeOf = limit => (limit.kind === 'firm' ? limit.scope : `${limit.kind} ${limit.scope}`);
const forFirms = true;

function limitOf(name, text) {
  if (text === '') throw new Error('Give a value, or “none” to remove the limit.');
  if (text.toLowerCase() === 'none') return null;
  if (name === 'unlisted_accounts') return text.toLowerCase();
  return name === 'restricted' ? text.toUpperCase().split(/[\s,;]+/) : readNumber(text);
}

function limitBody({ name, value, on_breach, ...rest }) {
  return {
    [name]: limitOf(name, value.trim()),
    on_breach: on_breach === 'as it is' ? null : on_breach,
    ...filledIn(rest),
  };
}

function limitAction(view) {
  const owned = session.firm ? 'The venue’s limits still apply.' : 'The firm cannot touch a limit that the venue owns.';
  const text = `${owned} A new limit rejects, unless you choose another action.`;
  const fields = {
    name: 'Limit',
    value: 'Value, ISINs, “reject”, or “none” to remove it',
    on_breach: 'On a breach',
    comp_id: 'Only for this session',
    account: 'Only for this account',
    ...(session.firm ? {} : { owner: 'Owner' }),
  };
  const choices = {
    name: limitNames,
    owner: ['venue', 'firm'],
    on_breach: ['as it is', 'reject', 'alert', 'block', 'cancel'],
  };
  const form = { fields, choices, body: limitBody, forFirms };
  return action('Set a limit', `for ${view.firm}`, text, `${pathOf(view)}/risk/limits`, form);
}

function releaseAction(view) {
  const mayRelease = session.firm ? view.blocks.some(block => block.setBy === 'firm') : view.blocked;
  if (!mayRelease) return null;
  return action('Release', view.firm, 'Its blocks end. Its limits stay.', `${pathOf(view)}/risk/release`, { forFirms });
}

function overrideAction(view) {
  const text = 'One order with this unused ClOrdID may pass the limits on size and risk, within five minutes.';
  const fields = {
    compId: 'Session',
    clOrdId: 'ClOrdID',
    maxQuantity: 'Up to this quantity',
    maxValue: 'Up to this value',
  };
  const body = ({ maxQuantity, maxValue, ...rest }) => ({ ...rest, ...numbers({ maxQuantity, maxValue }) });
  return action('Override', `for ${view.firm}`, text, `${pathOf(view)}/overrides`, { fields, body });
}

function killSwitch(view) {
  const path = pathOf(view);
  if (session.firm && view.suspendedBy === 'venue') return null;
  if (view.suspendedBy) return action('Resume', view.firm, 'It may send orders again.', `${path}/resume`, { forFirms });
  const text = 'The kill switch: all its orders and quotes are cancelled, and new ones are refused.';
  return action('Suspend', view.firm, text, `${path}/suspend`, { forFirms, danger: true });
}

function standing(view) {
  if (view.suspendedBy) return badge(`suspended by the ${view.suspendedBy}`, 'bad');
  return view.blocked ? badge('blocked', 'bad') : badge('trading', 'good');
}

function toneOf(percent) {
  if (percent >= 90) return 'bad';
  return percent >= 50 ? 'warn' : 'good';
}

function gauge(limit) {
  const share = Math.min(100, limit.percent);
  const meter = {
    class: `meter ${toneOf(share)}`,
    role: 'meter',
    'aria-label': limit.name,
    'aria-valuenow': share,
    '--share': `${share}%`,
  };
  return h(
    'div',
    { class: 'gauge' },
    h('div', {}, h('b', {}, limit.name), h('b', {}, limit.isCounting ? 'counting' : `${Math.floor(limit.percent)}%`)),
    h('div', meter),
    h('div', {}, `${count(limit.used)} of ${count(limit.limit)}`),
    h('div', { class: 'quiet' }, `${scopeOf(limit)} · set by the ${limit.setBy} · ${limit.on_breach}`),
  );
}

const useColumns = {
  Firm: row => whole(link(row.firm, 'firm', row.firm)),
  State: standing,
  'Nearest limit': row => (row.nearest ? gauge(row.nearest) : '–'),
  '#Limits': row => count(row.limitCount),
  '#': row => h('span', { class: 'actions' }, releaseAction(row), overrideAction(row)),
};

export const risk = {
  render: async () => card('Firms, nearest to a limit first', 'risk', table(await call('risk'), useColumns, 'None.')),
};

const blockColumns = { Blocked: scopeOf, 'By a limit of': row => `the ${row.setBy}` };

const orderLimitColumns = {
  Limit: row => row.name,
  Scope: scopeOf,
  '#Value': row =>
    row.isins?.map(isin => h('div', {}, isin)) ?? (row.name === 'unlisted_accounts' ? 'reject' : count(row.limit)),
  'Set by': row => row.setBy,
  'On a breach': row => row.on_breach,
};

function overridesCard(view) {
  const withdraw = row => {
    const form = { body: () => ({ compId: row.compId, clOrdId: row.clOrdId }) };
    const text = 'The order will be held to the limits like any other.';
    return action('Withdraw', `the override for ${row.clOrdId}`, text, `${pathOf(view)}/overrides/withdraw`, form);
  };
  const columns = {
    Session: row => row.compId,
    ClOrdID: row => row.clOrdId,
    Until: row => clock(row.until),
    '#': withdraw,
  };
  return view.overrides.length > 0 && card('Overrides', 'overrides', table(view.overrides, columns));
}

const alertColumns = {
  Time: row => clock(row.time),
  Alert: alertBadge,
  About: row => h('div', { class: 'prose' }, row.text ?? row.name),
};

function tradesCard(view, { items, next }) {
  const columns = {
    Time: row => clock(row.time),
    Instrument: row => link(row.isin, 'instrument', row.isin),
    Side: row => [
      row.buyer === view.firm && h('span', { class: 'buy' }, 'buy '),
      row.seller === view.firm && h('span', { class: 'sell' }, 'sell'),
    ],
    '#Price': tradePrice,
    '#Quantity': row => count(row.quantity),
  };
  const ifEmpty = next ? 'None among the venue’s latest trades.' : 'None yet.';
  return card('Latest trades', 'half trades', table(items.slice(0, rowsShown), columns, ifEmpty));
}

const rest = limits =>
  limits.length > limitsShown &&
  h('p', { class: 'quiet' }, `Search for the other ${count(limits.length - limitsShown)}.`);

function limitCards(view, search = '') {
  const found = view.limits.filter(limit =>
    `${limit.scope} ${limit.name}`.toLowerCase().includes(search.toLowerCase()),
  );
  const running = found.filter(limit => limit.percent != null).sort((one, other) => other.percent - one.percent);
  const others = found.filter(limit => limit.percent == null);
  const gauges = running.length > 0 ? running.slice(0, limitsShown).map(gauge) : h('div', { class: 'quiet' }, 'None.');
  return [
    card('Use of limits, fullest first', '', h('div', { class: 'gauges' }, gauges), rest(running)),
    others.length > 0 &&
      card('Limits on one order', '', table(others.slice(0, limitsShown), orderLimitColumns), rest(others)),
  ];
}

export const firm = {
  tools: filter => [searchBox('search', 'Scope or limit', filter)],
  async render(query, subject) {
    const name = encodeURIComponent(session.firm ?? subject);
    const paths = [`firms/${name}/risk`, `orders?firm=${name}`, `trades?firm=${name}`, 'alerts'];
    const [view, orders, trades, alerts] = await Promise.all(paths.map(path => call(path)));
    const actions = [releaseAction(view), limitAction(view), overrideAction(view), killSwitch(view)];
    const ownAlerts = alerts.filter(alert => alert.firm === view.firm).slice(0, rowsShown);
    return [
      h('div', { class: 'title' }, h('h1', {}, view.firm), standing(view), h('div', { class: 'actions' }, actions)),
      view.blocked && card('Blocks', 'blocks', table(view.blocks.slice(0, limitsShown), blockColumns)),
      overridesCard(view),
      limitCards(view, query.search),
      card('The newest live orders', 'orders', table(orders.slice(0, rowsShown), orderColumns, 'None.', 'steady')),
      tradesCard(view, trades),
      card('Alerts', 'half', table(ownAlerts, alertColumns, 'None.')),
    ];
  },
};
