import { alertBadge, alertSubject, markSeen } from './alerts.js';
import { call, download } from './api.js';
import { badge, card, count, h, moment, price, table, whole, words } from './dom.js';

const rowsShown = 100;
const changesShown = 8;

const alertColumns = {
  Time: row => whole(moment(row.time)),
  Alert: alertBadge,
  About: row => h('div', { class: 'prose' }, alertSubject(row)),
  '#Price': row => price(row.price),
};

function describe(entry) {
  const details = [...entry.changes.slice(0, changesShown).map(change => change.text), ...entry.faults];
  if (entry.changeCount > changesShown) details.push(`and ${count(entry.changeCount - changesShown)} more`);
  if (entry.ordersCancelled > 0) details.push(`orders cancelled: ${count(entry.ordersCancelled)}`);
  const lines = details.map(line => h('div', { class: 'quiet' }, line));
  return h('div', { class: 'prose', title: entry.action }, entry.summary, lines);
}

const changeColumns = {
  Time: row => whole(moment(row.time)),
  Author: row => whole(row.author),
  Result: row => badge(words(row.result), row.result === 'done' ? 'good' : 'bad'),
  Change: describe,
  Reason: row => h('div', { class: 'prose' }, row.reason ?? '–'),
};

async function exportTrail(event) {
  const button = event.target;
  try {
    await download('audit/export', 'audit.csv');
  } catch (error) {
    button.textContent = `The export failed: ${error.message}`;
  }
}

export const audit = {
  tools: () => [h('button', { id: 'export', onclick: exportTrail }, 'Export the audit trail as CSV')],
  async render(_query, _subject, _filter, status) {
    const [alerts, changes] = await Promise.all([call('alerts'), call('audit')]);
    markSeen(status.marketTime);
    return [
      card('Alerts', 'scrolls', table(alerts.slice(0, rowsShown), alertColumns, 'None.')),
      card('Audit trail', 'audit', table(changes.slice(0, rowsShown), changeColumns, 'None.')),
    ];
  },
};
