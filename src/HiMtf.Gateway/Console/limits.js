import { count } from './dom.js';

// Each risk limit's column in risk-limits.csv, in a risk officer's words.
export const limitWords = {
  max_open_value: 'Value of open orders',
  max_gross_value: 'Gross value today',
  max_long_value: 'Long value',
  max_short_value: 'Short value',
  max_position_value: 'Position in one instrument',
  max_open_orders: 'Number of open orders',
  max_order_value: 'Value of one order',
  max_order_quantity: 'Quantity of one order',
  max_orders_per_second: 'Orders a second',
  max_repeats: 'Repeats of one order',
  restricted: 'Restricted instruments',
  unlisted_accounts: 'Accounts with no limit',
};

export const limitValue = (name, value) => (name.endsWith('_value') ? `${count(value)} EUR` : count(value));

export const breachWords = {
  reject: 'refuse the order',
  alert: 'only alert',
  block: 'refuse it and block',
  cancel: 'block and cancel open orders',
};

export const scopeOf = limit => (limit.kind === 'firm' ? limit.scope : `${limit.kind} ${limit.scope}`);
