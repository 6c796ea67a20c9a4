import { address } from './address.js';
import { showNewAlerts } from './alerts.js';
import { Unauthorized, session } from './api.js';
import { audit, events } from './audit.js';
import { badge, card, h, moment, part, present, quiet } from './dom.js';
import { health } from './health.js';
import { instrument } from './instrument.js';
import { keepWatch, pageCall, showLife } from './life.js';
import { isAboutTheQuestion } from './list.js';
import { market } from './market.js';
import { members } from './members.js';
import { order } from './order.js';
import { orders } from './orders.js';
import { letGo, update, updateAroundPointer } from './patch.js';
import { firm, risk } from './risk.js';
import { askForToken, signOut, takeTokenFromAddress } from './token.js';
import { trades } from './trades.js';

// A page has render(query, subject, status). It may have tools(), and staysStill(query) for what is drawn only when it
// is asked for.
const pages = { market, instrument, trades, orders, order, events, members, risk, firm, health, audit };

// The first tab is the home page. Each of the other pages is shown under a tab.
const venueMenu = {
  tabs: {
    market: 'Market',
    trades: 'Trades',
    orders: 'Orders',
    events: 'Events',
    members: 'Members',
    risk: 'Risk',
    health: 'Health',
    audit: 'Alerts and audit',
  },
  others: { instrument: 'market', order: 'orders', firm: 'risk' },
};
const firmMenu = {
  tabs: { firm: 'Risk', market: 'Market', trades: 'Trades', orders: 'Orders', events: 'Events', members: 'Sessions' },
  others: { instrument: 'market', order: 'orders' },
};

let status;
let page;

// Drawings can overlap, and only the latest counts. One is owed from when it is asked for until it is on the screen.
let latestDrawing = 0;
let isOwed = true;

function onStatus(latest) {
  const hasOtherMenu = !page || session.firm !== latest.firm;
  status = latest;
  Object.assign(session, { canChange: status.canChange, firm: status.firm, marketTime: status.marketTime });
  update(
    part('status'),
    status.haltedSegments.map(segment => badge(`${segment} halted`, 'bad')),
    status.hasExceptionalCircumstances && badge('exceptional circumstances', 'warn'),
    !status.firm && h('span', {}, `${status.sessionsLoggedOn} logged on`),
    h('span', { 'data-key': 'clock' }, h('b', {}, moment(status.marketTime)), ' Rome'),
    badge(status.canChange ? status.operator : `${status.operator}, read-only`, 'info'),
    h('button', { 'data-key': 'sign-out', onclick: signOut }, 'Sign out'),
  );
  showNewAlerts(status);

  if (hasOtherMenu) openPage();
  else if (pageCall.since === null && (isOwed || !page.staysStill?.(address().query))) draw();
}

function onUnauthorized() {
  page = null;
  latestDrawing += 1;
  Object.assign(pageCall, { since: null, fault: null });
  ['tabs', 'status', 'tools', 'view'].forEach(id => part(id).replaceChildren());
  part('alerts').hidden = true;
  askForToken(beat);
}

async function render() {
  const { query, subject } = address();
  try {
    return await page.render(query, subject, status);
  } catch (error) {
    if (isAboutTheQuestion(error)) return card('', 'refusal', quiet(error.message));
    throw error;
  }
}

async function draw() {
  latestDrawing += 1;
  const thisDrawing = latestDrawing;
  const asOf = status.marketTime;
  pageCall.since = performance.now();
  const [content, fault] = await render().then(
    content => [content, null],
    error => [null, error],
  );
  if (thisDrawing !== latestDrawing) return;

  Object.assign(pageCall, { since: null, fault: fault instanceof Unauthorized ? null : fault });
  if (!fault) show(content, asOf);
  showLife();
}

function show(content, asOf) {
  const view = part('view');
  if (isOwed) {
    letGo();
    update(view, content);
  }
  part('held').hidden = isOwed || !updateAroundPointer(view, content);
  view.dataset.asOf = asOf;
  isOwed = false;
}

function redraw() {
  isOwed = true;
  if (page) draw();
}

// Which pages there are depends on the token, so a page opens only once the status has come.
function openPage() {
  const { tabs, others } = session.firm ? firmMenu : venueMenu;
  const asked = address().name;
  const name = Object.hasOwn({ ...tabs, ...others }, asked) ? asked : Object.keys(tabs)[0];
  page = pages[name];

  const current = others[name] ?? name;
  const tab = ([key, text]) => h('a', { href: `#${key}`, 'aria-current': key === current && 'page' }, text);
  update(part('tabs'), Object.entries(tabs).map(tab));
  document.title = `${tabs[current]} · Hi-MTF Gateway`;
  part('tools').replaceChildren(...present(page.tools?.() ?? []));
  part('view').replaceChildren();
  redraw();
}

takeTokenFromAddress();
const beat = keepWatch(onStatus, onUnauthorized);
addEventListener('searchchange', redraw);
addEventListener('hashchange', () => {
  if (takeTokenFromAddress()) page = null;
  if (page) openPage();
  else beat();
});
part('dialog').addEventListener('close', redraw);
