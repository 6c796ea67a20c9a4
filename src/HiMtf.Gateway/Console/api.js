import { h } from './dom.js';

export class Unauthorized extends Error {}

export const session = { canChange: false, firm: null };

export async function call(path, body) {
  const response = await fetch(`api/${path}`, {
    method: body ? 'POST' : 'GET',
    headers: { Authorization: `Bearer ${sessionStorage.token ?? ''}`, 'Content-Type': 'application/json' },
    body: body && JSON.stringify(body),
  });
  if (response.status === 401) throw new Unauthorized();
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.faults.join(' '));
  return answer;
}

// Shows a question, and stays open with the venue's reason if it refuses.
export function ask({ title, text, fields = {}, choices = {}, verb, type = 'text' }, act) {
  const dialog = document.getElementById('dialog');
  const input = name => h('input', { name, type, autocomplete: 'off' });
  const select = (name, options) =>
    h(
      'select',
      { name },
      options.map(option => h('option', {}, option)),
    );
  const field = ([name, label]) => h('label', {}, label, choices[name] ? select(name, choices[name]) : input(name));
  const inputs = Object.entries(fields).map(field);
  const fault = h('p', { class: 'sell', role: 'alert' });
  const dismiss = h('button', { type: 'button', onclick: () => dialog.close() }, 'Not now');
  const close = h('button', { type: 'button', onclick: () => dialog.close() }, 'Close');
  const confirm = h('button', { id: 'confirm', class: 'danger' }, verb);
  const buttons = h('div', { class: 'actions' }, dismiss, confirm);
  const form = h('form', { onsubmit: submit }, h('h1', {}, title), h('p', {}, text), inputs, fault, buttons);
  dialog.replaceChildren(form);
  dialog.showModal();

  async function submit(event) {
    event.preventDefault();
    try {
      const answer = await act(Object.fromEntries(new FormData(form)));
      if (answer.notes) form.replaceChildren(h('h1', {}, 'Done'), h('p', {}, answer.notes.join(' ')), close);
      else dialog.close();
    } catch (error) {
      fault.textContent = error instanceof Unauthorized ? 'That token is not accepted.' : error.message;
    }
  }
}

// A button for a change, which is made only after a confirmation. A read-only token gets no buttons, and a firm's
// token only those that are for firms.
export function action(verb, subject, text, path, options = {}) {
  const { fields, choices, body = () => ({}), danger = false, forFirms = false } = options;
  if (!session.canChange || (session.firm && !forFirms)) return null;
  const label = `${verb} ${subject}`;
  const send = values => call(path, body(values));
  const onclick = () => ask({ title: `${label}?`, text, fields, choices, verb }, send);
  return h('button', { class: danger && 'danger', 'aria-label': label, onclick }, verb);
}

// An empty field is left out. What is not a number goes as it is, for the venue to take or to name.
export function numbers(values) {
  const body = {};
  for (const [name, typed] of Object.entries(values)) {
    const text = typed.trim();
    if (text === '') continue;
    body[name] = Number.isNaN(Number(text)) ? text : Number(text);
  }
  return body;
}
