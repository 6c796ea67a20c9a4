import { action, call, numbers } from './api.js';
import { chart } from './chart.js';
import { badge, bar, card, count, figures, h, link, moment, price, table, whole, words } from './dom.js';

function firmActions(firm) {
  const path = `firms/${encodeURIComponent(firm.name)}`,
    isExcused = firm.hasExceptionalCircumstances;
  return h(
    'span',
    { class: 'actions' },
    (firm.leveragedTps || firm.investmentTps) &&
      action(
        isExcused ? 'Restore spread' : 'Lift spread',
        `for ${firm.name}`,
        'This ends or declares exceptional circumstances. All members are told.',
        `${path}/exceptional/${isExcused ? 'end' : 'declare'}`,
      ),
    firm.isSuspended
      ? action('Resume', firm.name, 'It may send orders again.', `${path}/resume`)
      : action(
          'Suspend',
          firm.name,
          'The kill switch: all its orders and quotes are cancelled, and new ones are refused.',
          `${path}/suspend`,
          { danger: true },
        ),
  );
}

function sessionActions(session) {
  const path = `sessions/${encodeURIComponent(session.compId)}`;
  return h(
    'span',
    { class: 'actions' },
    session.isLoggedOn
      ? action('Disconnect', session.compId, 'It may log on again.', `${path}/disconnect`)
      : action(
          'Renumber',
          session.compId,
          'Reports that are waiting take the first new numbers.',
          `${path}/sequence-numbers`,
          { fields: { nextIncoming: 'Next incoming', nextOutgoing: 'Next outgoing' }, body: numbers },
        ),
    session.isDisabled
      ? action('Enable', session.compId, 'It may log on again.', `${path}/enable`)
      : action('Disable', session.compId, 'It is logged out and kept out. Its orders stay.', `${path}/disable`, {
          danger: true,
        }),
  );
}

export const members = {
  async render() {
    const [firms, sessions, rejects] = await Promise.all(['firms', 'sessions', 'rejects'].map(path => call(path)));
    return [
      card(
        'Sessions',
        '',
        table(
          sessions,
          {
            Session: row => row.compId,
            Firm: row => row.firm,
            Role: row => words(row.role),
            State: row =>
              row.isDisabled ? badge('disabled', 'bad') : row.isLoggedOn ? badge('logged on', 'good') : badge('away'),
            From: row => row.address ?? '–',
            '#Next in': row => count(row.nextIncoming),
            '#Next out': row => count(row.nextOutgoing),
            '#Unconfirmed': row => count(row.reportsWaiting),
            '#': sessionActions,
          },
          'None.',
        ),
      ),
      card(
        'Firms',
        'half',
        table(
          firms,
          {
            Firm: row => row.name,
            State: row => (row.isSuspended ? badge('suspended', 'bad') : badge('active', 'good')),
            '#Live orders': row => count(row.liveOrders),
            '#': firmActions,
          },
          'None.',
        ),
      ),
      card(
        'Rejects by code and member',
        'half',
        table(
          rejects.slice(0, 50),
          {
            Code: row => row.code,
            Session: row => row.session,
            '#Count': row => bar(row.count, rejects[0].count, 'sell'),
          },
          'None.',
        ),
      ),
    ];
  },
};

export const health = {
  async render() {
    const [status, history] = await Promise.all([call('status'), call('history')]);
    const line = (name, tone, field) => ({
      name,
      tone,
      points: history.map((second, i) => [i + 1 - history.length, second[field]]).filter(([, value]) => value != null),
    });
    const options = { formatX: seconds => (seconds ? `${count(seconds)} s` : 'now') },
      last = history.at(-1) ?? {};
    return [
      card(
        'Since this process began to serve',
        '',
        figures([
          ['Orders', count(status.orders)],
          ['Quotes', count(status.quotes)],
          ['Trades', count(status.trades)],
          ['Requests a second', count(last.requests)],
          ['Median latency', last.p50Us == null ? '–' : `${count(last.p50Us)} µs`],
          ['Durability', status.durability],
        ]),
      ),
      card(
        'Throughput, per second',
        '',
        chart('Throughput', [line('requests', 'accent', 'requests'), line('trades', 'buy', 'trades')], {
          ...options,
          width: 1280,
        }),
      ),

      // Apart, or one slow second flattens the median. Headings are in capitals, where µs would read as MS.
      card(
        'Median latency in the gateway, microseconds',
        'half',
        chart('Median latency', [line('median', 'accent', 'p50Us')], options),
      ),
      card(
        '99th percentile, microseconds',
        'half',
        chart('99th percentile of latency', [line('p99', 'warn', 'p99Us')], options),
      ),
    ];
  },
};

export const audit = {
  async render() {
    const [alerts, changes] = await Promise.all([call('alerts'), call('audit')]);
    return [
      card(
        'Alerts',
        'half',
        table(
          alerts.slice(0, 100),
          {
            Time: row => whole(moment(row.time)),
            Alert: row =>
              badge(
                words(row.kind),
                row.kind.endsWith('ended') ? 'good' : row.kind === 'circuit-breaker' ? 'bad' : 'warn',
              ),
            About: row => [row.isin && link(row.name, 'instrument', row.isin), row.firm && ` ${row.firm}`, row.text],
            '#Price': row => price(row.price),
          },
          'None.',
        ),
      ),
      card(
        'Audit trail',
        'half',
        table(
          changes.slice(0, 100),
          {
            Time: row => whole(moment(row.time)),
            Author: row => whole(row.author),
            Change: row => h('span', { class: 'fix' }, row.action),
            Result: row => badge(words(row.result), row.result === 'done' ? 'good' : 'bad'),
          },
          'None.',
        ),
      ),
    ];
  },
};
