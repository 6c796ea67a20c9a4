import { Unauthorized, ask, call, session } from './api.js';
import { badge, h, moment, update } from './dom.js';
import { instrument, market } from './market.js';
import { order, orders } from './orders.js';
import { firm, risk } from './risk.js';
import { audit, health, members } from './venue.js';

// A page has render(query, subject, filter), and may have tools(filter) and intervalMs.
const pages = new Map(Object.entries({ market, instrument, orders, order, members, risk, firm, health, audit }));

// The first tab is the home page. Each of the other pages is shown under a tab.
const venueMenu = {
  tabs: {
    market: 'Market',
    orders: 'Orders',
    members: 'Members',
    risk: 'Risk',
    health: 'Health',
    audit: 'Alerts and audit',
  },
  others: { instrument: 'market', order: 'orders', firm: 'risk' },
};
const firmMenu = {
  tabs: { firm: 'Risk', market: 'Market', orders: 'Orders' },
  others: { instrument: 'market', order: 'orders' },
};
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
  const hasOtherMenu = session.firm !== status.firm;
  session.firm = status.firm;
  if (!page || hasOtherMenu) openPage();
  update(
    part('status'),
    status.hasExceptionalCircumstances && badge('exceptional circumstances', 'warn'),
    !status.firm && h('span', {}, `${status.sessionsLoggedOn} logged on`),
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
  timer = setTimeout(refresh, page?.intervalMs ?? 1000);
}

// A token in the address never reaches the server, and is taken out of the history at once.
function takeTokenFromAddress() {
  const prefix = '#token=';
  if (!location.hash.startsWith(prefix)) return;
  sessionStorage.token = decodeURIComponent(location.hash.slice(prefix.length));
  history.replaceState(null, '', '#');
}

// Which pages there are depends on the token, so a page opens only once the status has come.
function openPage() {
  const { tabs, others } = session.firm ? firmMenu : venueMenu;
  const [asked, argument = ''] = location.hash.slice(1).split('/');
  const name = Object.hasOwn({ ...tabs, ...others }, asked) ? asked : Object.keys(tabs)[0];
  subject = decodeURIComponent(argument);
  page = pages.get(name);
  query = {};

  const current = others[name] ?? name;
  const tab = ([key, text]) => h('a', { href: `#${key}`, 'aria-current': key === current && 'page' }, text);
  update(part('tabs'), Object.entries(tabs).map(tab));
  part('tools').replaceChildren(...(page.tools?.(filter) ?? []));
  part('view').replaceChildren();
}

function route() {
  takeTokenFromAddress();
  if (page) openPage();
  refresh();
}

addEventListener('hashchange', route);
part('dialog').addEventListener('close', () => {
  if (sessionStorage.token) refresh();
});
route();
