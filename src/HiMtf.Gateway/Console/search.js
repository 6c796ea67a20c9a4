import { Refused } from './api.js';
import { card, h } from './dom.js';

const typingPauseMs = 300;

export function searchBox(name, label, filter, value) {
  let timer;
  function oninput(event) {
    clearTimeout(timer);
    timer = setTimeout(() => filter({ [name]: event.target.value, cursor: null }), typingPauseMs);
  }
  return h('input', { type: 'search', name, placeholder: label, 'aria-label': label, value, oninput });
}

export function choiceBox(name, label, filter, options) {
  const onchange = event => filter({ [name]: event.target.value, cursor: null });
  const option = ([value, text]) => h('option', { value }, text);
  return h('select', { name, 'aria-label': label, onchange }, Object.entries(options).map(option));
}

// What a search has found stays still, and is not asked for again each second.
export const isNarrowed = query => Object.values(query).some(Boolean);

export function pager(query, next, filter) {
  const goTo = (text, cursor) => h('button', { onclick: () => filter({ cursor }) }, text);
  const newest = isNarrowed(query) && goTo(query.cursor ? 'Newest' : 'Search again', null);
  return h('div', { class: 'actions' }, newest, next && goTo('Older', next));
}

// A name that is half typed is no trouble with the venue, so its answer goes where the rows would.
export async function orRefusal(title, size, render) {
  try {
    return await render();
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    return card(title, size, h('div', { class: 'quiet' }, error.message));
  }
}
