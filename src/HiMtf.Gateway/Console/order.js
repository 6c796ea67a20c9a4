import { pathOf, read } from './api.js';
import { badge, card, count, figures, h, link, priceIn, prose, side, title, when, whole, words } from './dom.js';
import { wholeList } from './list.js';
import { cancelAction, isLive, statusOf } from './orders.js';

// The first value of each tag.
function fieldsOf(fix) {
  const pairs = fix.split('|').map(field => field.split(/=(.*)/s, 2));
  return Object.fromEntries(pairs.reverse());
}

const requests = {
  D: 'The member sent it.',
  F: 'The member asked to cancel it.',
  G: 'The member asked to replace it.',
  S: 'The specialist sent a quote.',
  i: 'The specialist sent a mass quote.',
  Z: 'The specialist asked to cancel the quote.',
};

function sentenceOf(message, order) {
  const fields = fieldsOf(message.fix);
  const {
    35: type,
    38: quantity,
    44: limit,
    32: lastQuantity,
    31: lastPrice,
    151: left,
    527: trade,
    58: text,
  } = fields;
  if (message.direction === 'in') return requests[type] ?? 'The member asked about it.';

  const at = value => (value ? ` at ${priceIn(Number(value), order.currency)}` : '');
  const terms = `${count(Number(quantity))}${at(limit)}`;
  const fill = `${count(Number(lastQuantity))}${at(lastPrice)}`;
  const tradeLink = link(`trade ${trade}`, 'trades', { id: trade });
  const sentences = {
    new: `Accepted, for ${terms}.`,
    replaced: `Replaced. It is now for ${terms}.`,
    trade: [`Traded ${fill}, in `, tradeLink, `. That left ${count(Number(left))}.`],
    'trade-cancelled': ['The venue cancelled ', tradeLink, `, of ${fill}.`],
    quoted: 'The quote was accepted.',
    cancelled: text?.startsWith('Cancelled') ? '' : 'Cancelled.',
    expired: 'Expired.',
    refused: 'That was refused.',
    status: 'The member was told how it stands.',
  };
  return [sentences[message.event] ?? `${words(message.event)}.`, text && ` ${text}`];
}

function summaryOf(order) {
  const left = count(order.quantity - order.filled);
  const filled = order.filled > 0 ? `${count(order.filled)} traded` : 'Nothing traded';
  const end = {
    filled: 'It traded in full.',
    cancelled: `${filled}, and ${left} were cancelled.`,
    expired: `${filled}, and ${left} expired.`,
  };
  const what = order.isQuote ? 'The side of a quote by' : 'An order by';
  return h(
    'p',
    {},
    `${what} ${order.firm} to `,
    side(order.side),
    ` ${count(order.quantity)} `,
    link(order.name ?? order.isin, ['instrument', order.isin]),
    order.price == null ? ' at the market. ' : ` at ${priceIn(order.price, order.currency)}. `,
    isLive(order) ? `${filled}, and ${left} can still trade.` : end[order.status],
  );
}

// Each field is an element of its own, so that lines break between fields.
function fixMessage(text) {
  const fields = text.split(/(?<=\|)/).map(field => h('span', {}, field));
  return h('span', { class: 'fix' }, fields);
}

const messageList = {
  name: 'messages',
  title: 'FIX messages, with drop copies',
  key: row => row.fix,
  textOf: row => [row.session, row.event, row.fix],
  columns: {
    Time: row => when(row.time),
    Session: row => whole(`${row.direction === 'in' ? 'from' : 'to'} ${row.session}`),
    Message: row => fixMessage(row.fix),
  },
};

export const order = {
  async render(_, id) {
    const { order: view, messages, isComplete } = await read(pathOf('orders', id));
    const columns = { Time: row => when(row.time), 'What happened': row => prose(sentenceOf(row, view)) };
    const story = { name: 'story', title: 'Its story', key: row => row.fix, columns };
    const facts = figures([
      ['ClOrdID', h('span', { class: 'id' }, view.clOrdId)],
      ['Session', view.session],
      ['ISIN', view.isin],
      [isLive(view) ? 'Live on' : 'Ended on', view.date],
    ]);
    const lacks = !isComplete && badge('some messages are archived, or too many to show', 'warn');
    const own = messages.filter(message => message.session === view.session);
    return [
      title(`Order ${view.id}`, [statusOf(view), lacks], cancelAction(view)),
      card('', 'summary', summaryOf(view), facts),
      wholeList(story, own),
      wholeList(messageList, messages),
    ];
  },
};
