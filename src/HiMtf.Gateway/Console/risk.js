import { alertList } from './alerts.js';
import { pathOf, read, readAll, session, withQuery } from './api.js';
import { badge, buttons, count, h, link, money, prose, title, when, whole } from './dom.js';
import { breachWords, limitValue, limitWords, scopeOf } from './limits.js';
import { firstOf, wholeList } from './list.js';
import { killSwitch, suspension } from './members.js';
import { orderList } from './orders.js';
import {
  changeLimitAction,
  newLimitAction,
  overrideAction,
  releaseAction,
  releaseAllAction,
  withdrawAction,
} from './risk-actions.js';

const ordersShown = 10;

const limitKey = limit => `${scopeOf(limit)} ${limit.name} ${limit.setBy} ${limit.on_breach}`;
const limitText = limit => [scopeOf(limit), limit.name, limitWords[limit.name], limit.isins];

function standing(view) {
  const badges = [view.suspendedBy && suspension(view.suspendedBy), view.blocked && badge('blocked', 'bad')];
  return h('span', { class: 'badges' }, badges.some(Boolean) ? badges : badge('trading', 'good'));
}

function toneOf(percent) {
  if (percent >= 90) return 'bad';
  return percent >= 50 ? 'warn' : 'good';
}

function gauge(limit, button) {
  const share = Math.min(100, limit.percent);
  const name = limitWords[limit.name];
  const meter = {
    class: `meter ${toneOf(share)}`,
    role: 'meter',
    'aria-label': name,
    'aria-valuenow': share,
    '--share': `${share}%`,
  };
  return h(
    'div',
    { class: 'gauge', 'data-key': button === undefined ? null : limitKey(limit) },
    h('div', {}, h('b', {}, name), h('b', {}, limit.isCounting ? 'counting' : `${Math.floor(limit.percent)}%`)),
    h('div', meter),
    h('div', {}, `${count(limit.used)} of ${limitValue(limit.name, limit.limit)}`, button),
    h('div', { class: 'quiet' }, `${scopeOf(limit)} · set by the ${limit.setBy} · ${breachWords[limit.on_breach]}`),
  );
}

const firmList = {
  name: 'risk',
  title: 'Firms, nearest to a limit first',
  key: row => row.firm,
  textOf: row => [row.firm, row.blocked && 'blocked', row.suspendedBy && 'suspended'].filter(Boolean),
  columns: {
    Firm: row => whole(link(row.firm, ['firm', row.firm])),
    State: standing,
    'Nearest limit': row => (row.nearest ? gauge(row.nearest) : '–'),
    '#Limits': row => count(row.limitCount),
    '#': row => buttons(row.blocked && releaseAllAction(row.firm), overrideAction(row.firm)),
  },
};

export const risk = { render: async () => wholeList(firmList, await read('risk')) };

function blocksCard({ firm, blocks }) {
  const columns = {
    Blocked: scopeOf,
    Since: row => when(row.since),
    Why: row => prose(row.cause ?? 'A limit was breached.'),
    'By a limit of': row => `the ${row.setBy}`,
    '#': row => releaseAction(firm, row),
  };
  const mayRelease = blocks.filter(block => !session.firm || block.setBy === 'firm');
  const more = mayRelease.length > 1 && releaseAllAction(firm);
  const list = {
    name: 'blocks',
    title: 'Blocks',
    pageLength: 10,
    key: scopeOf,
    textOf: row => [scopeOf(row)],
    columns,
    more,
  };
  return blocks.length > 0 && wholeList(list, blocks);
}

function overridesCard({ firm, overrides }) {
  const columns = {
    Session: row => row.compId,
    ClOrdID: row => h('span', { class: 'id' }, row.clOrdId),
    '#Up to quantity': row => count(row.maxQuantity),
    '#Up to value': row => (row.maxValue == null ? '–' : money(row.maxValue, 'EUR')),
    Until: row => when(row.until),
    '#': row => withdrawAction(firm, row),
  };
  const textOf = row => [row.compId, row.clOrdId];
  const list = { name: 'overrides', title: 'Overrides', key: row => textOf(row).join(' '), textOf, columns };
  return overrides.length > 0 && wholeList(list, overrides);
}

function limitCards({ firm, limits }) {
  const running = limits.filter(limit => limit.percent != null).sort((one, other) => other.percent - one.percent);
  const others = limits.filter(limit => limit.percent == null);
  const draw = limit => gauge(limit, changeLimitAction(firm, limit));
  const columns = {
    Limit: row => limitWords[row.name],
    Scope: scopeOf,
    Value: row =>
      prose(row.isins?.join(' ') ?? (row.name === 'unlisted_accounts' ? 'refused' : limitValue(row.name, row.limit))),
    'Set by': row => `the ${row.setBy}`,
    'On a breach': row => breachWords[row.on_breach],
    '#': row => changeLimitAction(firm, row),
  };
  const shared = { key: limitKey, textOf: limitText, pageLength: 24 };
  return [
    wholeList({ ...shared, name: 'use', title: 'Use of limits, fullest first', draw }, running),
    others.length > 0 && wholeList({ ...shared, name: 'limits', title: 'Limits on one order', columns }, others),
  ];
}

function ordersCard(firm, orders) {
  const query = session.firm ? {} : { firm };
  const more = [link('All its live orders', 'orders', query), link('Its trades', 'trades', query)];
  const rows = orders.slice(0, ordersShown);
  return firstOf({ ...orderList, title: 'Live orders', more }, rows, `the newest ${rows.length}`);
}

export const firm = {
  async render(_, subject) {
    const name = session.firm ?? subject;
    const [view, orders, alerts] = await readAll(
      pathOf('firms', name, 'risk'),
      withQuery('orders', { firm: name }),
      'alerts',
    );
    const actions = [newLimitAction(view), overrideAction(view.firm), killSwitch(view.firm, view.suspendedBy)];
    return [
      title(view.firm, standing(view), actions),
      blocksCard(view),
      overridesCard(view),
      limitCards(view),
      ordersCard(view.firm, orders),
      alertList(alerts.filter(alert => alert.firm === view.firm)),
    ];
  },
};
