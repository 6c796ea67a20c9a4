import { h } from './dom.js';

export class Unauthorized extends Error {}

export const session = { canChange: false };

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
export function ask({ title, text, fields = {}, verb, type = 'text' }, act) {
  const dialog = document.getElementById('dialog');
  const fault = h('p', { class: 'sell', role: 'alert' });
  const form = h(
    'form',
    {
      onsubmit: async event => {
        event.preventDefault();
        try {
          await act(Object.fromEntries(new FormData(form)));
          dialog.close();
        } catch (error) {
          fault.textContent = error instanceof Unauthorized ? 'That token is not accepted.' : error.message;
        }
      },
    },
    h('h1', {}, title),
    h('p', {}, text),
    Object.entries(fields).map(([name, label]) =>
      h('label', {}, label, h('input', { name, type, autocomplete: 'off' })),
    ),
    fault,
    h(
      'div',
      { class: 'actions' },
      h('button', { type: 'button', onclick: () => dialog.close() }, 'Not now'),
      h('button', { id: 'confirm', class: 'danger' }, verb),
    ),
  );
  dialog.replaceChildren(form);
  dialog.showModal();
}

// A button for a change, which is made only after a confirmation. A read-only token gets no buttons.
export function action(verb, subject, text, path, { fields, body = () => ({}), danger = false } = {}) {
  return (
    session.canChange &&
    h(
      'button',
      {
        class: danger && 'danger',
        'aria-label': `${verb} ${subject}`,
        onclick: () => ask({ title: `${verb} ${subject}?`, text, fields, verb }, values => call(path, body(values))),
      },
      verb,
    )
  );
}

// An empty field is left out. What is not a number goes as it is, for the venue to take or to name.
export const numbers = values =>
  Object.fromEntries(
    Object.entries(values)
      .filter(([, text]) => text.trim() !== '')
      .map(([name, text]) => [name, Number.isNaN(Number(text)) ? text.trim() : Number(text)]),
  );
