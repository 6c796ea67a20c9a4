import { call, session, withQuery } from './api.js';
import { badge, clock, h, link, update, words } from './dom.js';

const strip = document.getElementById('alerts');

function toneOf(kind) {
  if (kind.endsWith('ended')) return 'good';
  return ['circuit-breaker', 'risk-breach'].includes(kind) ? 'bad' : 'warn';
}

export const alertBadge = alert => badge(words(alert.kind), toneOf(alert.kind));

export const alertSubject = alert => [
  alert.isin && link(alert.name, 'instrument', alert.isin),
  alert.firm && ` ${alert.firm} `,
  alert.text,
];

export function markSeen(time) {
  sessionStorage.alertsSeenUntil = time;
  strip.hidden = true;
}

// Alerts count as new from when this tab first signed in, until they are dismissed or their page is opened.
export async function showNewAlerts(status) {
  const isAnotherClock = sessionStorage.alertsSeenUntil > status.marketTime;
  if (!sessionStorage.alertsSeenUntil || isAnotherClock) markSeen(status.marketTime);

  const after = sessionStorage.alertsSeenUntil;
  const alerts = await call(withQuery('alerts', { after }));
  if (after !== sessionStorage.alertsSeenUntil) return;
  strip.hidden = alerts.length === 0;
  if (strip.hidden) return;

  const [newest] = alerts;
  update(
    strip,
    link(alerts.length === 1 ? '1 new alert' : `${alerts.length} new alerts`, session.firm ? 'firm' : 'audit'),
    h('span', {}, `${clock(newest.time)} `, alertBadge(newest), ' ', alertSubject(newest)),
    h('button', { onclick: () => markSeen(newest.time) }, 'Dismiss'),
  );
}
