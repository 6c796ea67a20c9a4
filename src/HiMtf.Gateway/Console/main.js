import { Unauthorized, ask, call, session } from './api.js';
import { badge, h, moment, update } from './dom.js';
import { instrument, market } from './market.js';
import { order, orders } from './orders.js';
import { audit, health, members } from './venue.js';

// A page has render(query, subject, filter), and may have tools(filter) and intervalMs.
const pages = new Map(Object.entries({ market, instrument, orders, order, members, health, audit }));
const tabOfPage = { instrument: 'market', order: 'orders' };
const part = id => document.getElementById(id);

let page;
let subject;
let query;
let timer;

// Refreshes can overlap. Only the latest may draw the page and set the timer.
let latestRefresh = 0;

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
  const text = 'The admin token is HIMTF_ADMIN_TOKEN, or the file admin-token in the data folder.';
  ask({ title: 'Sign in', text, fields: { token: 'Token' }, type: 'password', verb: 'Sign in' }, signIn);
}

function signIn({ token }) {
  sessionStorage.token = token.trim();
  return call('status');
}

async function refresh() {
  clearTimeout(timer);
  latestRefresh += 1;
  const thisRefresh = latestRefresh;
  let trouble;
  try {
    const status = await call('status');
    showStatus(status);
    const content = await page.render(query, subject, filter);
    if (thisRefresh === latestRefresh) update(part('view'), content);
    trouble = status.trouble;
  } catch (error) {
    if (error instanceof Unauthorized) askForToken();
    else if (error instanceof TypeError) trouble = 'The gateway does not answer. What is shown is out of date.';
    else trouble = error.message;
  }

  if (thisRefresh !== latestRefresh) return;
  part('trouble').hidden = !trouble;
  part('trouble').textContent = trouble ?? '';
  timer = setTimeout(refresh, page.intervalMs ?? 1000);
}

// A token in the address never reaches the server, and is taken out of the history at once.
function takeTokenFromAddress() {
  const prefix = '#token=';
  if (!location.hash.startsWith(prefix)) return;
  sessionStorage.token = decodeURIComponent(location.hash.slice(prefix.length));
  history.replaceState(null, '', '#market');
}

function markTab(name) {
  for (const tab of document.querySelectorAll('nav a')) tab.ariaCurrent = tab.hash === `#${name}` ? 'page' : null;
}

function route() {
  takeTokenFromAddress();
  const [asked, argument = ''] = location.hash.slice(1).split('/');
  const name = pages.has(asked) ? asked : 'market';
  subject = decodeURIComponent(argument);
  page = pages.get(name);
  query = {};

  markTab(tabOfPage[name] ?? name);
  const tools = page.tools?.(filter) ?? [];
  part('tools').replaceChildren(...tools);
  part('view').replaceChildren();
  refresh();
}

addEventListener('hashchange', route);
part('dialog').addEventListener('close', () => {
  if (sessionStorage.token) refresh();
});
route();
