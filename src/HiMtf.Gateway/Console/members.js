import { pathOf, readAll, session as caller } from './api.js';
import { action } from './dialog.js';
import { badge, bar, buttons, count, h, link, moment, prose, quiet, when, words } from './dom.js';
import { wholeList } from './list.js';
import { numbers } from './numbers.js';

// The venue can suspend a firm that has suspended itself, which then cannot resume by itself.
export function killSwitch(firm, suspendedBy) {
  const path = pathOf('firms', firm);
  const author = caller.firm ? 'firm' : 'venue';
  const maySuspend = suspendedBy !== 'venue' && suspendedBy !== author;
  const mayResume = suspendedBy === 'firm' || (suspendedBy && !caller.firm);
  const text = 'The kill switch: all its orders and quotes are cancelled, and new ones are refused.';
  return [
    mayResume && action('Resume', firm, 'It may send orders again.', `${path}/resume`, { forFirms: true }),
    maySuspend && action('Suspend', firm, text, `${path}/suspend`, { forFirms: true, danger: true }),
  ];
}

export const suspension = suspendedBy =>
  badge(suspendedBy === 'firm' ? 'suspended by itself' : 'suspended by the venue', 'bad');

function spreadAction(firm) {
  const isSpecialist = firm.leveragedTps || firm.investmentTps;
  if (!isSpecialist) return null;
  const subject = `for ${firm.name}`;
  const text = 'This ends or declares exceptional circumstances for this specialist. Only its firm is told.';
  const path = pathOf('firms', firm.name, 'exceptional');
  if (firm.hasExceptionalCircumstances) return action('Restore spread', subject, text, `${path}/end`);
  return action('Lift spread', subject, text, `${path}/declare`);
}

function sessionActions({ compId, isLoggedOn, isDisabled, reportsWaiting, nextIncoming, nextOutgoing }) {
  const path = pathOf('sessions', compId);
  const fields = {
    nextIncoming: `Next number from the member, now ${nextIncoming}`,
    nextOutgoing: `Next number to the member, now ${nextOutgoing}`,
  };
  const renumber = 'An empty field stays as it is. Reports that are waiting take the first new numbers.';
  const confirm = 'Do this only if the member says that it has them. They can then be archived.';
  return buttons(
    !isLoggedOn && reportsWaiting > 0 && action('Confirm reports', `of ${compId}`, confirm, `${path}/confirm-reports`),
    isLoggedOn
      ? action('Disconnect', compId, 'It may log on again.', `${path}/disconnect`)
      : action('Renumber', compId, renumber, `${path}/sequence-numbers`, { fields, body: numbers }),
    isDisabled
      ? action('Enable', compId, 'It may log on again.', `${path}/enable`)
      : action('Disable', compId, 'It is logged out and kept out.', `${path}/disable`, { danger: true }),
  );
}

function stateOf(session) {
  if (session.isDisabled) return 'disabled';
  return session.isLoggedOn ? 'logged on' : 'away';
}

function sessionState(session) {
  const { lastDisconnect: last } = session;
  const said = !session.isLoggedOn && last && `Since ${moment(last.time)}: ${last.reason}`;
  const state = stateOf(session);
  return [badge(state, { disabled: 'bad', 'logged on': 'good' }[state]), said && prose(quiet(said))];
}

const sessionList = {
  name: 'sessions',
  title: 'Sessions',
  key: row => row.compId,
  textOf: row => [row.compId, row.firm, row.role, stateOf(row), row.address],
  columns: {
    Session: row => row.compId,
    Firm: row => row.firm,
    Role: row => words(row.role),
    State: sessionState,
    From: row => row.address ?? '–',
    '#Next in': row => count(row.nextIncoming),
    '#Next out': row => count(row.nextOutgoing),
    '#Unread reports': row => count(row.reportsWaiting),
    '#Live orders': row => count(row.liveOrders),
    '#': sessionActions,
  },
};

function firmState(firm) {
  const stops = [firm.suspendedBy && suspension(firm.suspendedBy), firm.isBlocked && badge('blocked', 'bad')];
  const state = stops.some(Boolean) ? stops : badge('active', 'good');
  return h('span', { class: 'badges' }, state, firm.hasExceptionalCircumstances && badge('spread lifted', 'warn'));
}

const firmList = {
  name: 'firms',
  title: 'Firms',
  key: row => row.name,
  textOf: row => [row.name, row.suspendedBy ? 'suspended' : '', row.isBlocked ? 'blocked' : ''],
  columns: {
    Firm: row => link(row.name, ['firm', row.name]),
    State: firmState,
    '#Live orders': row => link(count(row.liveOrders), 'orders', { firm: row.name }),
    '#': row => buttons(spreadAction(row), killSwitch(row.name, row.suspendedBy)),
  },
};

const logonList = {
  name: 'logons',
  title: 'Refused logons, since this process began to serve',
  pageLength: 10,
  key: row => `${row.compId} ${row.address} ${row.cause.replace(/\d+/g, '')}`,
  textOf: row => [row.compId, row.address, row.cause],
  columns: {
    Latest: row => when(row.time),
    SenderCompID: row => h('span', { class: 'id' }, row.compId || '–'),
    From: row => row.address,
    Cause: row => prose(row.cause),
    '#Times': row => count(row.count),
  },
};

// The rejects come with the commonest first.
const rejectList = rejects => ({
  name: 'rejects',
  title: 'Rejects, since this process began to serve',
  pageLength: 10,
  key: row => `${row.code} ${row.session}`,
  textOf: row => [row.code, row.session, row.firm],
  columns: {
    Code: row => row.code,
    Session: row => link(row.session, 'orders', { status: 'refused', firm: row.firm }),
    '#Count': row => bar(row.count, rejects[0].count, 'sell'),
  },
});

export const members = {
  async render() {
    const ofVenue = caller.firm ? [] : ['firms', 'rejects', 'risk'];
    const [sessions, logons, firms, rejects, risk] = await readAll('sessions', 'logons/refused', ...ofVenue);
    const blocked = new Set(risk?.filter(each => each.blocked).map(each => each.firm));
    firms?.forEach(firm => (firm.isBlocked = blocked.has(firm.name)));
    return [
      firms && wholeList({ ...firmList, pageLength: 10 }, firms),
      wholeList(sessionList, sessions),
      wholeList(logonList, logons),
      rejects && wholeList(rejectList(rejects), rejects),
    ];
  },
};
