import { filledIn, pathOf, session } from './api.js';
import { action } from './dialog.js';
import { h } from './dom.js';
import { breachWords, limitWords, scopeOf } from './limits.js';
import { numbers, readNumber } from './numbers.js';

const forFirms = true;

function limitOf(name, text) {
  if (text.toLowerCase() === 'none') return null;
  if (name === 'unlisted_accounts') return text.toLowerCase();
  return name === 'restricted'
    ? text
        .toUpperCase()
        .split(/[\s,;]+/)
        .filter(Boolean)
    : readNumber(text);
}

const limitBody = ({ name, value, ...rest }) => ({ [name]: limitOf(name, value.trim()), ...filledIn(rest) });

const valueField = (label, value) => ({ label, value, ifEmpty: 'Give a value, or “none” to remove the limit.' });

const breachField = value => ({ label: 'On a breach', options: { '': 'as it is', ...breachWords }, value });

// A new list takes the place of the old, so whoever sets one must see the old.
function restrictedLists(view) {
  const lists = view.limits.filter(limit => limit.isins);
  const inWords = list => `Restricted now for ${scopeOf(list)}, by the ${list.setBy}: ${list.isins.join(' ')}`;
  return lists.slice(0, 5).map(list => h('p', { class: 'quiet' }, inWords(list)));
}

export function newLimitAction(view) {
  const owned = session.firm ? 'The venue’s limits still apply.' : 'The firm cannot touch a limit that the venue owns.';
  const text = `${owned} A new limit refuses the order, unless you choose another action.`;
  const fields = {
    name: { label: 'Limit', options: limitWords },
    value: valueField('Euro or a number; all the restricted ISINs; “reject” for accounts; or “none” to remove it'),
    on_breach: breachField(),
    comp_id: 'Only for this session',
    account: 'Only for this account',
    ...(session.firm ? {} : { owner: { label: 'Owner', options: { venue: 'the venue', firm: 'the firm' } } }),
  };
  const form = { about: restrictedLists(view), fields, body: limitBody, forFirms };
  return action('Set a limit', `for ${view.firm}`, text, pathOf('firms', view.firm, 'risk', 'limits'), form);
}

export function changeLimitAction(firm, limit) {
  if (session.firm && limit.setBy !== 'firm') return null;
  const { name, kind, scope, setBy } = limit;
  const now = limit.isins?.join(' ') ?? (name === 'unlisted_accounts' ? 'reject' : `${limit.limit}`);
  const unit = name.endsWith('_value') ? ', in euro' : '';
  const fields = { value: valueField(`${limitWords[name]}${unit}`, now), on_breach: breachField(limit.on_breach) };
  const place = {
    comp_id: kind === 'session' ? scope : null,
    account: kind === 'account' ? scope : null,
    owner: setBy,
  };
  const form = { fields, body: values => limitBody({ ...values, ...place, name }), forFirms };
  const subject = `the ${setBy}’s limit on ${limitWords[name].toLowerCase()} of ${scopeOf(limit)}`;
  return action('Change', subject, 'Give “none” to remove it.', pathOf('firms', firm, 'risk', 'limits'), form);
}

export function releaseAction(firm, block) {
  if (session.firm && block.setBy !== 'firm') return null;
  const form = { body: () => ({ blocks: [{ scope: block.scope, kind: block.kind }] }), forFirms };
  const text = 'This block ends. Its limits, and any other block, stay.';
  return action('Release', scopeOf(block), text, pathOf('firms', firm, 'risk', 'release'), form);
}

export function releaseAllAction(firm) {
  const text = 'The blocks that the preview shows end. Their limits stay.';
  return action('Release all', `blocks of ${firm}`, text, pathOf('firms', firm, 'risk', 'release'), { forFirms });
}

export function overrideAction(firm) {
  const text = 'One order with this unused ClOrdID may pass the limits on size and risk, within five minutes.';
  const fields = {
    compId: { label: 'Session', ifEmpty: 'Give the session that will send the order.' },
    clOrdId: { label: 'ClOrdID', ifEmpty: 'Give the ClOrdID that the order will have.' },
    maxQuantity: 'Up to this quantity, if any',
    maxValue: 'Up to this value in euro, if any',
  };
  const body = ({ maxQuantity, maxValue, ...rest }) => ({ ...rest, ...numbers({ maxQuantity, maxValue }) });
  return action('Override', `for ${firm}`, text, pathOf('firms', firm, 'overrides'), { fields, body });
}

export function withdrawAction(firm, { compId, clOrdId }) {
  const text = 'The order will be held to the limits like any other.';
  const path = pathOf('firms', firm, 'overrides', 'withdraw');
  return action('Withdraw', `the override for ${clOrdId}`, text, path, { body: () => ({ compId, clOrdId }) });
}
