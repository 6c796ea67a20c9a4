import { filledIn } from './api.js';

const twoReadings = /^[1-9]\d{0,2}[.,]\d{3}$/;
const groupedByPoints = /^[1-9]\d{0,2}(\.\d{3})+(,\d+)?$/;
const groupedByCommas = /^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/;
const plain = /^(\d+([.,]\d*)?|[.,]\d+)$/;

// A currency sign at either end, and spaces or apostrophes between groups of three digits.
const ornaments = /^(€|EUR)\s*|\s*(€|EUR)$|(?<=\d)[\s'’](?=\d{3}(\D|$))/gi;

function question(text) {
  const withDecimals = text.endsWith('0') ? Number(text.replace(',', '.')) : `${text}0`;
  const whole = text.replace(/[.,]/, '');
  return `${text} could be ${whole} or ${Number(text.replace(',', '.'))}. Write ${whole}, or ${withDecimals}.`;
}

// Reads a number as an Italian or an English hand writes it. One that could be either is never guessed.
export function readNumber(typed) {
  const text = typed.trim().replace(ornaments, '');
  if (text.includes('%')) throw new Error(`“${typed}” has a percent sign, and this value is not a percentage.`);
  if (/^[-−]/.test(text)) throw new Error(`“${typed}” is below zero, which this value cannot be.`);
  if (twoReadings.test(text)) throw new Error(question(text));
  if (groupedByPoints.test(text)) return Number(text.replaceAll('.', '').replace(',', '.'));
  if (groupedByCommas.test(text)) return Number(text.replaceAll(',', ''));
  if (plain.test(text)) return Number(text.replace(',', '.'));
  throw new Error(`“${typed}” is not a number. Write it as 48.20 or 48,20.`);
}

// An empty field is left out.
function readAll(values, read) {
  return Object.fromEntries(Object.entries(filledIn(values)).map(([name, text]) => [name, read(text)]));
}

export const numbers = values => readAll(values, readNumber);

// The words that a field may hold go as they are.
export function percentages(values, words) {
  const read = text => (words.includes(text) ? text : readNumber(text.replace(/%$/, '')));
  return readAll(values, text => read(text.trim().toLowerCase()));
}
