import { address } from './address.js';
import { alertList, markSeen } from './alerts.js';
import { download, read, withQuery } from './api.js';
import { badge, count, h, link, price, prose, quiet, when, whole, words } from './dom.js';
import { dateBox, instrumentBox, isNarrowed, searchBox, searchedList, withInstrument } from './list.js';

const changesShown = 8;

function describe(entry) {
  const unlisted = entry.changeCount - changesShown;
  const details = [
    ...entry.faults,
    ...entry.warnings,
    entry.ordersCancelled > 0 && `orders taken off the market: ${count(entry.ordersCancelled)}`,
    entry.ordersWaiting > 0 && `orders left waiting: ${count(entry.ordersWaiting)}`,
    ...entry.changes.slice(0, changesShown).map(change => change.text),
    unlisted > 0 && `and ${count(unlisted)} more; the export has the first 100`,
  ];
  return prose(
    entry.summary,
    details.filter(Boolean).map(line => quiet(line)),
  );
}

const trail = {
  name: 'audit',
  title: 'Audit trail, newest first',
  ifEmpty: 'No entry matches.',
  isOfAllDays: true,
  key: row => `${row.time} ${row.summary}`,
  columns: {
    Time: row => when(row.time),
    Author: row => whole(row.author),
    Result: row => badge(words(row.result), row.result === 'done' ? 'good' : 'bad'),
    Change: describe,
    Reason: row => prose(row.reason ?? '–'),
  },
};

function exportButton() {
  const fault = h('span', { class: 'fault', role: 'alert' });
  async function onclick() {
    const { date } = address().query;
    fault.textContent = '';
    await download(withQuery('audit/export', { from: date, to: date }), 'audit.csv').catch(
      error => (fault.textContent = `The export failed: ${error.message}`),
    );
  }
  return [h('button', { id: 'export', onclick }, 'Export the trail as CSV'), fault];
}

export const audit = {
  tools: () => [searchBox('text', 'Author, change or reason'), dateBox(), exportButton()],
  async render({ text, date, cursor, skip }, _, status) {
    const asked = searchedList(trail, 'audit/search', { text, date, cursor, skip });
    const [alerts, entries] = await Promise.all([read('alerts'), asked]);
    markSeen(status.marketTime);
    return text || date || cursor ? [entries, alertList(alerts)] : [alertList(alerts), entries];
  },
};

const changes = {
  name: 'events',
  title: 'Changes to instruments, newest first',
  ifEmpty: 'None on this day.',
  key: row => `${row.time} ${row.isin} ${row.event}`,
  columns: {
    Time: row => when(row.time),
    Instrument: row => link(row.isin, ['instrument', row.isin]),
    Event: row => badge(words(row.event), { halted: 'bad', resumed: 'good' }[row.event]),
    Cause: row => words(row.cause),
    Phase: row => words(row.phase),
    Halts: row => row.halt.split(' ').map(words).join(', ') || '–',
    '#Reference': row => price(row.referencePrice),
    '#Limits': row => `${price(row.lowLimit)} – ${price(row.highLimit)}`,
  },
};

export const events = {
  staysStill: isNarrowed,
  tools: () => [instrumentBox(), dateBox()],
  render: query => withInstrument(query, terms => searchedList(changes, 'events', terms)),
};
