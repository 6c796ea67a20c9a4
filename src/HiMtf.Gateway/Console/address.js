import { pathOf, withQuery } from './api.js';

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

// The address holds all that a page shows, as #page/subject?search, so that Back and a bookmark bring it again.
export function address() {
  const [path, ...search] = location.hash.slice(1).split('?');
  const [name, subject = ''] = path.split('/');
  return { name, subject: decoded(subject), query: Object.fromEntries(new URLSearchParams(search.join('?'))) };
}

export const addressOf = (route, query = {}) => `#${withQuery(pathOf(...[route].flat()), query)}`;

// Typing replaces the address. A turn of the page is a step that Back can undo.
export function search(changes, { isStep = false } = {}) {
  const [path] = location.hash.slice(1).split('?');
  const next = `#${withQuery(path, { ...address().query, ...changes })}`;
  history[isStep ? 'pushState' : 'replaceState'](null, '', next);
  dispatchEvent(new Event('searchchange'));
}
