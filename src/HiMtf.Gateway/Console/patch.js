import { present } from './dom.js';

const handlers = ['onclick', 'oninput', 'onchange', 'onkeydown'];
const keyOf = node => node.dataset?.key;

let isTouch = false;
addEventListener('pointermove', event => (isTouch = event.pointerType === 'touch'));
addEventListener('pointerdown', event => (isTouch = event.pointerType === 'touch'));

// While the pointer is on a row, all that could move it is held to its size, by a style that a patch leaves alone.
const pinned = new Set();

// Changes only what differs, so that a refresh does not take away the focus, a selection or a click in progress.
export function update(parent, ...children) {
  const focused = document.activeElement;
  const around = focused.closest('section');
  patch(parent, nodesOf(children), { isHeld: false });
  if (document.activeElement === focused) return;

  // The keyboard goes on from where it was, also if its row has moved or gone.
  const next = [focused, around, parent].find(node => node?.isConnected);
  if (next !== focused) next.tabIndex = -1;
  next.focus({ preventScroll: true });
}

// For a refresh that nobody asked for. Under the pointer, values change but no row or card comes, goes or moves.
// Returns whether any is being kept waiting.
export function updateAroundPointer(parent, ...children) {
  if (isTouch || !parent.querySelector('.rows:hover')) {
    letGo();
    update(parent, children);
    return false;
  }

  if (pinned.size === 0) pinSizes(parent);
  const hold = { isHeld: true, isWaiting: false };
  patch(parent, nodesOf(children), hold);
  return hold.isWaiting;
}

export function letGo() {
  pinned.forEach(node => node.removeAttribute('style'));
  pinned.clear();
}

function pinSizes(parent) {
  function pin(node, style) {
    Object.assign(node.style, style);
    pinned.add(node);
  }
  const sized = (selector, size) =>
    [...parent.ownerDocument.querySelectorAll(selector)].map(node => [node, node.getBoundingClientRect()[size]]);
  const heights = sized('header, main > *, .head, .rows > *', 'height');
  const widths = sized('main th', 'width');
  heights.forEach(([node, height]) => pin(node, { height: `${height}px` }));
  widths.forEach(([node, width]) => pin(node, { width: `${width}px` }));
  parent.querySelectorAll('table').forEach(node => pin(node, { tableLayout: 'fixed' }));
}

const nodesOf = children => present(children).map(child => (child instanceof Node ? child : new Text(child)));

function patch(parent, wanted, hold) {
  const olds = [...parent.childNodes];
  const byKey = Map.groupBy(olds, keyOf);
  const pairs = wanted.map(fresh => {
    const old = byKey.get(keyOf(fresh))?.shift();
    return [old?.nodeName === fresh.nodeName ? old : null, fresh];
  });
  const kept = new Set(pairs.map(([old]) => old));
  const gone = olds.filter(old => !kept.has(old));
  pairs.forEach(([old, fresh]) => old && copy(fresh, old, hold));

  if (hold.isHeld && parent.matches('main, .rows')) {
    gone.forEach(old => old.classList.add('gone'));
    hold.isWaiting ||= gone.length > 0 || pairs.some(([old], i) => old !== olds[i]);
    return;
  }

  gone.forEach(old => old.remove());
  pairs.forEach(([old, fresh], i) => {
    const node = old ?? fresh;
    if (parent.childNodes[i] !== node) parent.insertBefore(node, parent.childNodes[i] ?? null);
  });
}

function copy(fresh, old, hold) {
  if (old instanceof Text) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return;
  }

  const isOurs = name => name === 'tabindex' || (name === 'style' && pinned.has(old));
  const isStale = name => !fresh.hasAttribute(name) && !isOurs(name);
  for (const name of old.getAttributeNames().filter(isStale)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) === value) continue;

    // The page's policy allows no style attribute to be set as text.
    if (name === 'style') old.style.cssText = value;
    else old.setAttribute(name, value);
  }
  handlers.forEach(name => (old[name] = fresh[name]));
  patch(old, [...fresh.childNodes], hold);
}
