import { call } from './api.js';
import { chart } from './chart.js';
import { action } from './dialog.js';
import { badge, bar, card, count, figures, h, moment, table, whole, words } from './dom.js';
import { numbers } from './numbers.js';

const maxRejectRows = 50;

const firmPath = firm => `firms/${encodeURIComponent(firm.name)}`;
const sessionPath = session => `sessions/${encodeURIComponent(session.compId)}`;

function spreadAction(firm) {
  const isSpecialist = firm.leveragedTps || firm.investmentTps;
  if (!isSpecialist) return null;
  const subject = `for ${firm.name}`;
  const text = 'This ends or declares exceptional circumstances for this specialist. Only its firm is told.';
  const path = `${firmPath(firm)}/exceptional`;
  if (firm.hasExceptionalCircumstances) return action('Restore spread', subject, text, `${path}/end`);
  return action('Lift spread', subject, text, `${path}/declare`);
}

function suspendAction(firm) {
  if (firm.isSuspended) return action('Resume', firm.name, 'It may send orders again.', `${firmPath(firm)}/resume`);
  const text = 'The kill switch: all its orders and quotes are cancelled, and new ones are refused.';
  return action('Suspend', firm.name, text, `${firmPath(firm)}/suspend`, { danger: true });
}

function disconnectOrRenumberAction(session) {
  const path = sessionPath(session);
  if (session.isLoggedOn) return action('Disconnect', session.compId, 'It may log on again.', `${path}/disconnect`);
  const text = 'Reports that are waiting take the first new numbers.';
  const fields = { nextIncoming: 'Next incoming', nextOutgoing: 'Next outgoing' };
  return action('Renumber', session.compId, text, `${path}/sequence-numbers`, { fields, body: numbers });
}

function disableAction(session) {
  const path = sessionPath(session);
  if (session.isDisabled) return action('Enable', session.compId, 'It may log on again.', `${path}/enable`);
  const text = 'It is logged out and kept out. Its orders stay.';
  return action('Disable', session.compId, text, `${path}/disable`, { danger: true });
}

function sessionState(session) {
  if (session.isDisabled) return badge('disabled', 'bad');
  return session.isLoggedOn ? badge('logged on', 'good') : badge('away');
}

const sessionColumns = {
  Session: row => row.compId,
  Firm: row => row.firm,
  Role: row => words(row.role),
  State: sessionState,
  From: row => row.address ?? '–',
  '#Next in': row => count(row.nextIncoming),
  '#Next out': row => count(row.nextOutgoing),
  '#Unconfirmed': row => count(row.reportsWaiting),
  '#': row => h('span', { class: 'actions' }, disconnectOrRenumberAction(row), disableAction(row)),
};

const firmColumns = {
  Firm: row => row.name,
  State: row => (row.isSuspended ? badge('suspended', 'bad') : badge('active', 'good')),
  '#Live orders': row => count(row.liveOrders),
  '#': row => h('span', { class: 'actions' }, spreadAction(row), suspendAction(row)),
};

const logonColumns = {
  Latest: row => whole(moment(row.time)),
  SenderCompID: row => row.compId || '–',
  From: row => row.address,
  Cause: row => h('div', { class: 'prose' }, row.cause),
  '#Times': row => count(row.count),
};

// The rejects come with the commonest first.
function rejectTable(rejects) {
  const columns = {
    Code: row => row.code,
    Session: row => row.session,
    '#Count': row => bar(row.count, rejects[0].count, 'sell'),
  };
  return table(rejects.slice(0, maxRejectRows), columns, 'None.', 'compact');
}

export const members = {
  async render() {
    const paths = ['firms', 'sessions', 'rejects', 'logons/refused'];
    const [firms, sessions, rejects, logons] = await Promise.all(paths.map(path => call(path)));
    return [
      card('Sessions', '', table(sessions, sessionColumns, 'None.')),
      card('Refused logons', 'logons', table(logons, logonColumns, 'None.')),
      card('Firms', 'half', table(firms, firmColumns, 'None.')),
      card('Rejects by code and member', 'half', rejectTable(rejects)),
    ];
  },
};

function totals(status, lastSecond) {
  return figures([
    ['Orders', count(status.orders)],
    ['Quotes', count(status.quotes)],
    ['Trades', count(status.trades)],
    ['Requests a second', count(lastSecond.requests)],
    ['Median latency', lastSecond.p50Us == null ? '–' : `${count(lastSecond.p50Us)} µs`],
    ['Durability', status.durability],
  ]);
}

// One field of the history as points. The last second is at 0, and the others come before it.
function pointsOf(history, field) {
  const points = history.map((second, i) => [i + 1 - history.length, second[field]]);
  return points.filter(([, value]) => value != null);
}

export const health = {
  async render() {
    const [status, history] = await Promise.all([call('status'), call('history')]);
    const requests = { name: 'requests', tone: 'accent', points: pointsOf(history, 'requests') };
    const trades = { name: 'trades', tone: 'buy', points: pointsOf(history, 'trades') };
    const median = { name: 'median', tone: 'accent', points: pointsOf(history, 'p50Us') };
    const p99 = { name: 'p99', tone: 'warn', points: pointsOf(history, 'p99Us') };
    const formatX = seconds => (seconds ? `${count(seconds)} s` : 'now');
    return [
      card('Since this process began to serve', '', totals(status, history.at(-1) ?? {})),
      card('Throughput, per second', '', chart('Throughput', [requests, trades], { formatX, width: 1280 })),

      // Apart, or one slow second flattens the median. Headings are in capitals, where µs would read as MS.
      card('Median latency in the gateway, microseconds', 'half', chart('Median latency', [median], { formatX })),
      card('99th percentile, microseconds', 'half', chart('99th percentile of latency', [p99], { formatX })),
    ];
  },
};
