import { Unauthorized, ask, call, session } from './api.js';
import { badge, h, moment, update } from './dom.js';
import { instrument, market } from './market.js';
import { order, orders } from './orders.js';
import { audit, health, members } from './venue.js';

const pages = new Map(Object.entries({ market, instrument, orders, order, members, health, audit }));
const sections = { instrument: 'market', order: 'orders' };
const part = id => document.getElementById(id);
let page,
  subject,
  query,
  timer,
  turn = 0;

function filter(changes) {
  Object.assign(query, changes);
  refresh();
}

function showStatus(status) {
  session.canChange = status.canChange;
  update(
    part('status'),
    status.hasExceptionalCircumstances && badge('exceptional circumstances', 'warn'),
    h('span', {}, `${status.sessionsLoggedOn} logged on`),
    h('span', {}, h('b', {}, moment(status.marketTime)), ' Rome'),
    badge(status.canChange ? status.operator : `${status.operator}, read-only`, 'info'),
  );
}

function askForToken() {
  if (part('dialog').open) return;
  ask(
    {
      title: 'Sign in',
      text: 'The admin token is HIMTF_ADMIN_TOKEN, or the file admin-token in the data folder.',
      fields: { token: 'Token' },
      type: 'password',
      verb: 'Sign in',
    },
    ({ token }) => {
      sessionStorage.token = token.trim();
      return call('status');
    },
  );
}

async function refresh() {
  clearTimeout(timer);
  const mine = ++turn;
  let trouble;
  try {
    const status = await call('status');
    showStatus(status);
    const content = await page.render(query, subject, filter);
    if (mine === turn) update(part('view'), content);
    trouble = status.trouble;
  } catch (error) {
    if (error instanceof Unauthorized) askForToken();
    else
      trouble =
        error instanceof TypeError ? 'The gateway does not answer. What is shown is out of date.' : error.message;
  }

  if (mine !== turn) return;
  Object.assign(part('trouble'), { hidden: !trouble, textContent: trouble ?? '' });
  timer = setTimeout(refresh, page.intervalMs ?? 1000);
}

function route() {
  // A token in the address never reaches the server, and is taken out of the history at once.
  if (location.hash.startsWith('#token=')) {
    sessionStorage.token = decodeURIComponent(location.hash.slice(7));
    history.replaceState(null, '', '#market');
  }

  const [asked, argument = ''] = location.hash.slice(1).split('/'),
    name = pages.has(asked) ? asked : 'market';
  [page, subject, query] = [pages.get(name), decodeURIComponent(argument), {}];
  for (const tab of document.querySelectorAll('nav a'))
    tab.ariaCurrent = tab.hash === `#${sections[name] ?? name}` ? 'page' : null;
  part('tools').replaceChildren(...(page.tools?.(filter) ?? []));
  part('view').replaceChildren();
  refresh();
}

addEventListener('hashchange', route);
part('dialog').addEventListener('close', () => sessionStorage.token && refresh());
route();
