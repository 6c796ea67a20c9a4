import { Unauthorized, read } from './api.js';
import { buttons, h, part } from './dom.js';

// A mail program or a word processor may have put quotes around it.
const keep = typed => (sessionStorage.token = typed.replace(/^[\s"'“”‘’«»]+|[\s"'“”‘’«»]+$/g, ''));

// A token in the address never reaches the server, and is taken out of the history at once.
export function takeTokenFromAddress() {
  if (!location.hash.startsWith('#token=')) return false;
  keep(new URLSearchParams(location.hash.slice(1).replaceAll('+', '%2B')).get('token'));
  history.replaceState(null, '', '#');
  return true;
}

export function signOut() {
  sessionStorage.clear();
  location.reload();
}

export function askForToken(whenSignedIn) {
  const dialog = part('dialog');
  if (dialog.open && dialog.querySelector('[name=token]')) return;
  const text = 'The admin token is HIMTF_ADMIN_TOKEN, or the file admin-token in the data folder.';
  const token = h('input', { name: 'token', type: 'password', autocomplete: 'off' });
  const refusal = 'That token is not accepted.';
  const fault = h('p', { class: 'fault', role: 'alert' }, sessionStorage.token && refusal);
  const submit = buttons(h('button', { id: 'sign-in' }, 'Sign in'));
  const heading = h('h1', { id: 'dialog-title' }, 'Sign in');
  dialog.replaceChildren(
    h('form', { onsubmit }, heading, h('p', {}, text), h('label', {}, 'Token', token), fault, submit),
  );
  dialog.showModal();

  async function onsubmit(event) {
    event.preventDefault();
    keep(token.value);
    try {
      await read('status');
    } catch (error) {
      fault.textContent = refusal;

      // Any other trouble is the gateway's, and the banner tells of it.
      if (error instanceof Unauthorized) return;
    }
    dialog.close();
    whenSignedIn();
  }
}
