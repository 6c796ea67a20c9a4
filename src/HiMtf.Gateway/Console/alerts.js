import { read, session, withQuery } from './api.js';
import { badge, h, link, moment, part, price, prose, some, when, words } from './dom.js';
import { wholeList } from './list.js';
import { update } from './patch.js';

const strip = part('alerts');

function toneOf(kind) {
  if (kind.endsWith('ended')) return 'good';
  return ['circuit-breaker', 'risk-breach'].includes(kind) ? 'bad' : 'warn';
}

const alertBadge = alert => badge(words(alert.kind), toneOf(alert.kind));

const alertSubject = alert => [
  alert.isin && link(alert.name, ['instrument', alert.isin]),
  alert.price != null && ` at ${price(alert.price)}`,
  alert.firm && ` ${alert.firm} `,
  alert.text,
];

const alerts = {
  name: 'alerts',
  title: 'Alerts, the latest 500',
  pageLength: 10,
  key: row => `${row.time} ${row.kind} ${row.isin} ${row.firm}`,
  textOf: row => [moment(row.time), row.kind, row.isin, row.name, row.firm, row.text],
  columns: { Time: row => when(row.time), Alert: alertBadge, About: row => prose(alertSubject(row)) },
};

export const alertList = rows => wholeList(alerts, rows);

export function markSeen(time) {
  sessionStorage.alertsSeenUntil = time;
  strip.hidden = true;
}

// Alerts count as new from when this tab first signed in, until they are dismissed or their page is opened.
export async function showNewAlerts(status) {
  const isAnotherClock = sessionStorage.alertsSeenUntil > status.marketTime;
  if (!sessionStorage.alertsSeenUntil || isAnotherClock) markSeen(status.marketTime);

  // If this call fails, so does the status or the page, and the banner says why.
  const after = sessionStorage.alertsSeenUntil;
  const found = await read(withQuery('alerts', { after })).catch(() => null);
  if (!found || after !== sessionStorage.alertsSeenUntil) return;
  strip.hidden = found.length === 0;
  if (strip.hidden) return;

  const [newest] = found;
  update(
    strip,
    link(some(found.length, 'new alert'), session.firm ? 'firm' : 'audit'),
    h('span', {}, `${moment(newest.time)} `, alertBadge(newest), ' ', alertSubject(newest)),
    h('button', { onclick: () => markSeen(newest.time) }, 'Dismiss'),
  );
}
