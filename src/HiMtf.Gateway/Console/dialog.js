import { Unauthorized, call, session } from './api.js';
import { effect } from './effect.js';
import { h } from './dom.js';

const dialog = document.getElementById('dialog');
const closeButton = text => h('button', { type: 'button', onclick: () => dialog.close() }, text);
const faultOf = error => (error instanceof Unauthorized ? 'That token is not accepted.' : error.message);

function field(name, label, { options, ...attributes } = {}) {
  const choices = options?.map(option => h('option', {}, option));
  const control = choices ? h('select', { name }, choices) : h('input', { name, autocomplete: 'off', ...attributes });
  return h('label', {}, label, control);
}

function show(form) {
  dialog.replaceChildren(form);
  dialog.showModal();
}

export function askForToken(signIn) {
  if (dialog.open) return;
  const text = 'The admin token is HIMTF_ADMIN_TOKEN, or the file admin-token in the data folder.';
  const fault = h('p', { class: 'fault', role: 'alert' });
  const buttons = h('div', { class: 'actions' }, h('button', { id: 'confirm' }, 'Sign in'));
  const token = field('token', 'Token', { type: 'password' });
  const form = h('form', { onsubmit }, h('h1', {}, 'Sign in'), h('p', {}, text), token, fault, buttons);
  show(form);

  async function onsubmit(event) {
    event.preventDefault();
    try {
      await signIn(form.elements.token.value.trim());
      dialog.close();
    } catch (error) {
      fault.textContent = faultOf(error);
    }
  }
}

// A change is made only once its preview is on the screen, for the very values that are sent.
function askToChange({ label, text, path, about, fields, choices, body }) {
  const inputs = Object.entries(fields).map(([name, caption]) => field(name, caption, { options: choices[name] }));
  const preview = h('div', { id: 'preview' });
  const reason = field('reason', 'Reason, for the audit trail', { maxlength: 500 });
  const fault = h('p', { class: 'fault', role: 'alert' });
  const confirm = h('button', { id: 'confirm' }, 'Preview');
  const buttons = h('div', { class: 'actions' }, closeButton('Not now'), confirm);
  const content = [h('h1', {}, `${label}?`), about, h('p', {}, text), inputs, preview, reason, fault, buttons];
  const form = h('form', { onsubmit, oninput }, content);
  let previewed = null;
  show(form);
  if (inputs.length === 0) attempt(showPreview);

  function bodyNow() {
    return body(Object.fromEntries(Object.keys(fields).map(name => [name, form.elements[name].value])));
  }

  function setPreview(values, ...shown) {
    previewed = values && JSON.stringify(values);
    preview.replaceChildren(...shown);
    confirm.textContent = values ? label : 'Preview';
    confirm.className = values ? 'danger' : '';
  }

  function oninput(event) {
    if (event.target.name in fields) setPreview(null);
  }

  function onsubmit(event) {
    event.preventDefault();
    attempt(() => (previewed === JSON.stringify(bodyNow()) ? change() : showPreview()));
  }

  async function attempt(step) {
    fault.textContent = '';
    confirm.disabled = true;
    try {
      await step();
    } catch (error) {
      fault.textContent = faultOf(error);
    } finally {
      confirm.disabled = false;
    }
  }

  async function showPreview() {
    setPreview(null);
    const values = bodyNow();
    const answer = await call(`${path}?preview=true`, values);
    const tick = h('input', { type: 'checkbox', name: 'checked' });
    const consent = answer.warnings.length > 0 ? [h('label', { class: 'consent' }, tick, 'I have checked this')] : [];
    setPreview(values, effect(answer), ...consent);
  }

  async function change() {
    const why = form.elements.reason.value.trim();
    if (form.elements.checked?.checked === false) throw new Error('Read the warning, and tick the box to go on.');
    if (why === '') throw new Error('Give a reason, for the audit trail.');

    const answer = await call(path, { ...bodyNow(), reason: why });
    if (answer.awaitsRestart || answer.notes)
      form.replaceChildren(h('h1', {}, 'Done'), effect(answer), closeButton('Close'));
    else dialog.close();
  }
}

// A button for a change. A read-only token gets no buttons, and a firm's token only those that are for firms.
export function action(verb, subject, text, path, options = {}) {
  const { about, fields = {}, choices = {}, body = () => ({}), danger = false, forFirms = false } = options;
  if (!session.canChange || (session.firm && !forFirms)) return null;
  const label = `${verb} ${subject}`;
  const onclick = () => askToChange({ label, text, path, about, fields, choices, body });
  return h('button', { class: danger && 'danger', 'aria-label': label, onclick }, verb);
}
