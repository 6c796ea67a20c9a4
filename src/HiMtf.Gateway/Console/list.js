import { address, search } from './address.js';
import { Refused, read, session, withQuery } from './api.js';
import { buttons, card, count, h, link, moment, quiet, table } from './dom.js';

const typingPauseMs = 300;
let typingTimer;
addEventListener('hashchange', () => clearTimeout(typingTimer));

// As the gateway matches instruments: each word that is typed is somewhere, whatever its case, accents or signs.
const keyOf = text =>
  text
    .normalize('NFD')
    .toUpperCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
const matches = (text, typed) => typed.split(/\s+/).every(word => keyOf(text).includes(keyOf(word)));

// A new search starts again from its first row. Enter asks at once, also if nothing has changed.
export function searchBox(name, label, { firstRow = { cursor: null, skip: null }, placeholder = label } = {}) {
  function ask() {
    clearTimeout(typingTimer);
    const boxes = [...document.querySelectorAll('[type=search]')];
    search({ ...Object.fromEntries(boxes.map(box => [box.name, box.value])), ...firstRow });
  }
  function oninput() {
    clearTimeout(typingTimer);
    typingTimer = setTimeout(ask, typingPauseMs);
  }
  function onkeydown(event) {
    if (event.key === 'Enter') ask();
  }
  const value = address().query[name];
  return h('input', { type: 'search', name, placeholder, 'aria-label': label, value, oninput, onkeydown });
}

export function choiceBox(name, label, options) {
  const onchange = event => search({ [name]: event.target.value, cursor: null, skip: null });
  const option = ([value, text]) => h('option', { value }, text);
  const value = address().query[name] ?? '';
  return h('select', { name, 'aria-label': label, onchange, value }, Object.entries(options).map(option));
}

export const dateBox = () => searchBox('date', 'Date, as 2026-10-14');
export const instrumentBox = () => searchBox('isin', 'ISIN, symbol or name');
export const firmBox = () => !session.firm && searchBox('firm', 'Firm');

// What a search has found stays still, and is not asked for again each second.
export const isNarrowed = query => Object.keys(query).length > 0;

// Every list is drawn here. It says which rows it shows and as of when, and has the way to the rest.
// A list has a name, a title, columns, a key for each row, and perhaps a size, ifEmpty and isCompact.
function frame(list, { rows, extent, asOf = session.marketTime, tool, turns, note }) {
  const caption = h('span', { class: 'caption' }, extent && `${extent}, `, `as of ${moment(asOf)}`);
  const head = h('div', { class: 'head' }, h('h2', {}, list.title), caption, tool);
  const body = list.draw ? h('div', { class: 'rows gauges' }, rows.map(list.draw)) : table(rows, list.columns, list);
  return card(
    '',
    `${list.name} ${list.size ?? ''}`,
    head,
    h('p', { class: 'warning', hidden: !note && '' }, note),
    body,
    quiet(rows.length === 0 && (list.ifEmpty ?? 'None.')),
    buttons(turns, list.more),
  );
}

const rowsFrom = (skip, rows) => `rows ${count(skip + 1)}–${count(skip + rows.length)}`;
const skipIn = text => Math.max(0, parseInt(text) || 0);

function turn(list, text, changes) {
  const onclick = () => search(changes, { isStep: true });
  return h('button', { 'aria-label': `${text}: ${list.title}`, 'data-key': text, onclick }, text);
}

// A page of rows whose number is known. The rest are reached by skipping.
export function countedList(list, { rows, total, skip, pageLength, skipName = 'skip', tool }) {
  const turns = [
    skip > 0 && turn(list, 'Previous', { [skipName]: Math.max(0, skip - pageLength) || null }),
    skip + rows.length < total && turn(list, 'Next', { [skipName]: skip + pageLength }),
  ];
  const extent = rows.length > 0 && `${rowsFrom(skip, rows)} of ${count(total)}`;
  return frame(list, { rows, extent, tool, turns });
}

// All the rows are at hand. textOf gives what a search looks at.
export function wholeList(list, all) {
  const { name, textOf, pageLength = 25 } = list;
  const skipName = `${name}.skip`;
  const { [name]: typed, [skipName]: skipped } = address().query;
  const found = typed ? all.filter(row => matches(textOf(row).join(' '), typed)) : all;
  const lastSkip = Math.max(0, Math.ceil(found.length / pageLength) - 1) * pageLength;
  const skip = Math.min(skipIn(skipped), lastSkip);
  const isSearched = textOf && (typed || all.length > 0);
  const tool =
    isSearched && searchBox(name, `Search: ${list.title}`, { firstRow: { [skipName]: null }, placeholder: 'Search' });
  const rows = found.slice(skip, skip + pageLength);
  const ifEmpty = typed && all.length > 0 ? `None of the ${count(all.length)} matches.` : list.ifEmpty;
  return countedList({ ...list, ifEmpty }, { rows, total: found.length, skip, pageLength, skipName, tool });
}

// The first few of a list that has a page of its own, to which list.more leads.
export const firstOf = (list, rows, extent) => frame(list, { rows, extent: rows.length > 0 && extent });

// A page of one of the gateway's searches, newest first.
export async function searchedList(list, path, { skip: skipped, ...terms }) {
  const { items: rows, next, asOf, note } = await read(withQuery(path, terms));
  const skip = skipIn(skipped);
  const turns = [
    terms.cursor && turn(list, 'Newest', { cursor: null, skip: null }),
    next && turn(list, 'Older', { cursor: next, skip: skip + rows.length }),
  ];
  const rest = next ? ', and there are older ones' : ` of ${count(skip + rows.length)}`;
  const day = terms.date ?? (list.isOfAllDays ? 'all days' : 'today');
  return frame(list, {
    rows,
    extent: rows.length > 0 ? `${day}, ${rowsFrom(skip, rows)}${rest}` : day,
    asOf,
    turns,
    note,
  });
}

// Has what was typed for an instrument stand for its ISIN. If it could be several, it shows those to choose from.
export async function withInstrument(query, render) {
  if (!query.isin) return render(query);
  const { total, items } = await read(withQuery('instruments', { search: query.isin }));
  const isWhole = row => [row.isin, row.symbol, row.name].some(name => keyOf(name ?? '') === keyOf(query.isin));
  const meant = total === 1 ? items : items.filter(isWhole);

  // With no match it may be one that is no longer listed, which the search still knows.
  if (total === 0 || meant.length === 1) return render({ ...query, isin: meant[0]?.isin ?? query.isin });
  const columns = {
    Instrument: row => link(row.name, address().name, { ...query, isin: row.isin }),
    ISIN: row => row.isin,
  };
  const extent =
    total > items.length ? `${rowsFrom(0, items)} of ${count(total)}; type more for the rest` : `all ${total}`;
  return firstOf({ name: 'matches', title: 'Which instrument?', columns, key: row => row.isin }, items, extent);
}

// A name that is half typed is no trouble with the venue, so its answer goes where the rows would.
export const isAboutTheQuestion = error => error instanceof Refused && [400, 403, 404, 422].includes(error.status);
