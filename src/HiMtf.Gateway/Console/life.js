import { NoAnswer, Refused, Unauthorized, read, session } from './api.js';
import { moment, part } from './dom.js';

const beatMs = 1000;
const patienceMs = 2500;

// What has been asked and not yet answered, and what went wrong last: for the gateway's status, and for the page.
export const statusCall = { since: null, fault: null };
export const pageCall = { since: null, fault: null };

let troubleOfVenue = null;
let timer;

const isOverdue = call => call.since !== null && performance.now() - call.since > patienceMs;

function notServing(reason) {
  if (reason === 'standby') return 'This gateway is a standby. The market is on the primary’s console.';
  return `This gateway is not serving members: ${reason}.`;
}

// Why the figures on the screen are not live; or nothing, if they are.
function findStaleness() {
  const { fault } = statusCall;
  if (isOverdue(statusCall) || fault instanceof NoAnswer) return 'The gateway does not answer.';
  if (fault) return fault instanceof Refused && fault.status === 503 ? notServing(fault.message) : fault.message;
  if (pageCall.fault) return pageCall.fault.message;
  return isOverdue(pageCall) && 'This page is still waiting for its answer.';
}

export function showLife() {
  const staleness = findStaleness();
  const hasFigures = part('view').hasChildNodes() && session.marketTime;
  const age = hasFigures ? ` What is shown is out of date: it is from ${moment(part('view').dataset.asOf)}.` : '';
  const text = staleness ? staleness + age : (troubleOfVenue && notServing(troubleOfVenue)) || '';
  if (part('trouble').textContent !== text) part('trouble').textContent = text;
  part('trouble').hidden = text === '';
  document.body.classList.toggle('stale', Boolean(staleness));
}

// Asks for the status each second, apart from the page, whose own answer may take long.
export function keepWatch(onStatus, onUnauthorized) {
  async function beat() {
    if (statusCall.since !== null) return;
    clearTimeout(timer);
    statusCall.since = performance.now();
    let status;
    try {
      status = await read('status', 2 * patienceMs);
      statusCall.fault = null;
    } catch (error) {
      statusCall.fault = error instanceof Unauthorized ? null : error;
      if (error instanceof Unauthorized) onUnauthorized();
    }

    statusCall.since = null;
    troubleOfVenue = status?.trouble;
    timer = setTimeout(beat, beatMs);
    if (status) onStatus(status);
    showLife();
  }

  setInterval(showLife, beatMs / 4);
  addEventListener('visibilitychange', beat);
  beat();
  return beat;
}
