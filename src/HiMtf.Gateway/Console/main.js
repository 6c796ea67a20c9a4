import { showNewAlerts } from './alerts.js';
import { Unauthorized, call, session } from './api.js';
import { audit } from './audit.js';
import { askForToken } from './dialog.js';
import { badge, h, moment, update, updateAroundPointer } from './dom.js';
import { instrument } from './instrument.js';
import { market } from './market.js';
import { order, orders } from './orders.js';
import { firm, risk } from './risk.js';
import { trades } from './trades.js';
import { health, members } from './venue.js';

// A page has render(query, subject, filter, status). It may have tools(filter, query), queryFor(subject), intervalMs,
// and staysStill(query) for what is drawn only when it is asked for.
const pages = new Map(
  Object.entries({ market, instrument, trades, orders, order, members, risk, firm, health, audit }),
);

const refreshMs = 1000;

// The first tab is the home page. Each of the other pages is shown under a tab.
const venueMenu = {
  tabs: {
    market: 'Market',
    trades: 'Trades',
    orders: 'Orders',
    members: 'Members',
    risk: 'Risk',
    health: 'Health',
    audit: 'Alerts and audit',
  },
  others: { instrument: 'market', order: 'orders', firm: 'risk' },
};
const firmMenu = {
  tabs: { firm: 'Risk', market: 'Market', trades: 'Trades', orders: 'Orders' },
  others: { instrument: 'market', order: 'orders' },
};
const part = id => document.getElementById(id);

let page;
let subject;
let query;
let timer;

// When the page was last drawn; or null while a drawing that was asked for is still owed.
let drawnAt = null;

// Refreshes can overlap. Only the latest may draw the page and set the timer.
let latestRefresh = 0;

function filter(changes) {
  Object.assign(query, changes);
  redraw();
}

function redraw() {
  drawnAt = null;
  refresh();
}

function showStatus(status) {
  session.canChange = status.canChange;
  const hasOtherMenu = session.firm !== status.firm;
  session.firm = status.firm;
  if (!page || hasOtherMenu) openPage();
  update(
    part('status'),
    status.haltedSegments.map(segment => badge(`${segment} halted`, 'bad')),
    status.hasExceptionalCircumstances && badge('exceptional circumstances', 'warn'),
    !status.firm && h('span', {}, `${status.sessionsLoggedOn} logged on`),
    h('span', {}, h('b', {}, moment(status.marketTime)), ' Rome'),
    badge(status.canChange ? status.operator : `${status.operator}, read-only`, 'info'),
  );
}

function signIn(token) {
  sessionStorage.token = token;
  return call('status');
}

function isDrawingDue() {
  if (drawnAt === null) return true;
  return !page.staysStill?.(query) && performance.now() - drawnAt >= (page.intervalMs ?? 0);
}

async function draw(status, thisRefresh) {
  const content = await page.render(query, subject, filter, status);
  if (thisRefresh !== latestRefresh) return;
  const show = drawnAt === null ? update : updateAroundPointer;
  show(part('view'), content);
  drawnAt = performance.now();
}

async function refresh() {
  clearTimeout(timer);
  latestRefresh += 1;
  const thisRefresh = latestRefresh;
  let trouble;
  try {
    const status = await call('status');
    showStatus(status);
    await showNewAlerts(status);
    if (isDrawingDue()) await draw(status, thisRefresh);
    trouble = status.trouble;
  } catch (error) {
    if (error instanceof Unauthorized) askForToken(signIn);
    else if (error instanceof TypeError) trouble = 'The gateway does not answer. What is shown is out of date.';
    else trouble = error.message;
  }

  if (thisRefresh !== latestRefresh) return;
  part('trouble').hidden = !trouble;
  part('trouble').textContent = trouble ?? '';
  timer = setTimeout(refresh, refreshMs);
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
  query = page.queryFor?.(subject) ?? {};
  drawnAt = null;

  const current = others[name] ?? name;
  const tab = ([key, text]) => h('a', { href: `#${key}`, 'aria-current': key === current && 'page' }, text);
  update(part('tabs'), Object.entries(tabs).map(tab));
  part('tools').replaceChildren(...(page.tools?.(filter, query) ?? []).filter(Boolean));
  part('view').replaceChildren();
}

function route() {
  takeTokenFromAddress();
  if (page) openPage();
  refresh();
}

addEventListener('hashchange', route);
part('dialog').addEventListener('close', () => {
  if (sessionStorage.token) redraw();
});
route();
