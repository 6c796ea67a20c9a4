import { readAll } from './api.js';
import { chart } from './chart.js';
import { action } from './dialog.js';
import { badge, card, count, figures, h, link, moment, title, whole } from './dom.js';
import { wholeList } from './list.js';

// The gateway takes a sample each second. A longer step is a time in which it did not run.
const maxStepSeconds = 2.5;
const recentSeconds = 60;

function venueActions(status) {
  const time = { label: 'Rome time', value: moment(status.marketTime), ifEmpty: 'Give a time to move to.' };
  const clock = { fields: { time }, body: values => ({ time: values.time.trim().replace(' ', 'T') }) };
  const handover = 'Members are logged out, and a standby takes over.';
  return [
    status.isOnHold && action('Open', 'the venue', 'What has fallen due is done, and members are let in.', 'open'),
    status.canMoveClock &&
      action('Move the clock', 'of the market', 'All that falls due on the way is done.', 'clock', clock),
    status.durability === 'cluster' && action('Hand over', 'to a standby', handover, 'handover', { danger: true }),
  ];
}

function totals(status) {
  return figures([
    ['Orders accepted', count(status.orders)],
    ['Quotes accepted', count(status.quotes)],
    ['Trades', count(status.trades)],
  ]);
}

function recent(seconds) {
  const sum = field => seconds.reduce((total, second) => total + second[field], 0);
  const medians = seconds.map(second => second.p50Us).filter(value => value != null);
  return figures([
    ['Requests', count(sum('requests'))],
    ['Trades', count(sum('trades'))],
    medians.length > 0 && ['Worst median of one second', `${count(Math.max(...medians))} µs`],
  ]);
}

const slowList = minutes => ({
  name: 'slow',
  title: `Slowest requests, of the last ${minutes} minutes, in microseconds`,
  pageLength: 10,
  key: row => `${row.readAt} ${row.compId} ${row.clOrdId}`,
  textOf: row => [row.compId, row.firm, row.clOrdId],
  columns: {
    'Read at, UTC': row => whole(moment(row.readAt)),
    Session: row => row.compId,
    ClOrdID: row => h('span', { class: 'id' }, link(row.clOrdId, 'orders', { clOrdId: row.clOrdId })),
    '#Total': row => count(row.totalUs),
    '#Checks': row => count(row.checkUs),
    '#Matching': row => count(row.matchUs),
    '#Journal': row => count(row.journalUs),
    '#Sending': row => count(row.sendUs),
  },
});

// It answers 503 with the same body while members are not being served.
async function readWarnings() {
  const response = await fetch('health').catch(() => null);
  return (await response?.json().catch(() => null))?.warnings ?? [];
}

function charts(history) {
  const span = [history[0]?.at ?? 0, 0];
  const formatX = seconds => (seconds ? `${count(seconds)} s` : 'now');
  const draw = (name, width, ...lines) => chart(name, lines, { formatX, span, maxStep: maxStepSeconds, width });
  const line = (name, tone, field) => {
    const points = history.map(second => [second.at, second[field]]);
    return { name, tone, points: points.filter(([, value]) => value != null) };
  };
  const throughput = draw('Throughput', 1280, line('requests', 'accent', 'requests'), line('trades', 'buy', 'trades'));
  const median = draw('Median latency', 640, line('median', 'accent', 'p50Us'));
  const p99 = draw('99th percentile of latency', 640, line('p99', 'warn', 'p99Us'));

  // Apart, or one slow second flattens the median. Headings are in capitals, where µs would read as MS.
  return [
    card('Throughput in each second', 'throughput', throughput),
    card('Median latency of each second, in microseconds', 'median half', median),
    card('99th percentile of each second, in microseconds', 'p99 half', p99),
  ];
}

export const health = {
  async render(_query, _subject, status) {
    const [[samples, latency], warnings] = await Promise.all([readAll('history', 'latency'), readWarnings()]);
    const nowMs = Date.parse(samples.at(-1)?.time);
    const history = samples.map(second => ({ ...second, at: (Date.parse(second.time) - nowMs) / 1000 }));
    const state = status.trouble ? badge(status.trouble, 'bad') : badge('serving', 'good');
    const shownWarnings = warnings.map(warning => h('p', { class: 'warning' }, warning));
    return [
      title(status.compId, [state, badge(`durability: ${status.durability}`)], venueActions(status)),
      warnings.length > 0 && card('Needs an operator', 'warnings', shownWarnings),
      card('Since this process began to serve', 'totals half', totals(status)),
      card('In the last minute', 'recent half', recent(history.filter(second => second.at > -recentSeconds))),
      charts(history),
      wholeList(slowList(latency.minutes), latency.slowest),
    ];
  },
};
