import { NoAnswer, Refused, Unauthorized, post, session } from './api.js';
import { buttons, h, part, present } from './dom.js';
import { effect } from './effect.js';

const dialog = part('dialog');
const answerPatienceMs = 5000;
const retryMs = 1000;

const closeButton = text => h('button', { type: 'button', onclick: () => dialog.close() }, text);
const faultOf = error => (error instanceof Unauthorized ? 'That token is not accepted.' : error.message);
const pause = ms => new Promise(resolve => setTimeout(resolve, ms));

// A gateway that stops while it makes a change says 503, and may have made it.
const isUnknown = error => error instanceof NoAnswer || (error instanceof Refused && error.status >= 500);

// A field is its label, or has one and perhaps options, a first value, and what to say if it is left empty.
function field(name, { label, options, value }) {
  const choices = options && Object.entries(options).map(([key, text]) => h('option', { value: key }, text));
  const control = choices ? h('select', { name, value }, choices) : h('input', { name, value, autocomplete: 'off' });
  return h('label', {}, label, control);
}

// Every change goes through this. It is made only as its preview showed it, and only by a button of its own.
class ChangeDialog {
  #change;
  #form;
  #preview = h('div', { id: 'preview', 'aria-live': 'polite' });
  #fault = h('p', { class: 'fault', role: 'alert' });
  #last = h('div', { class: 'actions' });
  #previewed = null;
  #isBusy = false;

  constructor(change) {
    this.#change = change;
    const { label, text, about, fields } = change;
    const inputs = Object.entries(fields).map(([name, each]) => field(name, each));
    const reason = h('input', { name: 'reason', maxlength: 500, autocomplete: 'off' });
    const showPreview = event => {
      event?.preventDefault();
      this.#attempt(() => this.#showPreview());
    };
    const oninput = event => event.target.name in fields && this.#setPreview(null);
    this.#form = h(
      'form',
      { onsubmit: showPreview, oninput },
      h('h1', { id: 'dialog-title' }, `${label}?`),
      about,
      h('p', {}, text),
      inputs,
      h('label', {}, 'Reason, for the audit trail', reason),
      buttons(h('button', { id: 'show-preview' }, inputs.length > 0 ? 'Preview' : 'Preview again')),
      this.#preview,
      this.#fault,
      this.#last,
    );
    this.#setPreview(null);
    dialog.replaceChildren(this.#form);
    dialog.showModal();
    if (inputs.length === 0) showPreview();
  }

  get #reason() {
    return this.#form.elements.reason.value.trim();
  }

  #bodyNow() {
    const values = Object.entries(this.#change.fields).map(([name, { ifEmpty }]) => {
      const { value } = this.#form.elements[name];
      if (ifEmpty && value.trim() === '') throw new Error(ifEmpty);
      return [name, value];
    });
    return this.#change.body(Object.fromEntries(values));
  }

  #ask(body, offset = 0) {
    return post(`${this.#change.path}?preview=true&offset=${offset}`, { ...body, reason: this.#reason || undefined });
  }

  async #attempt(step) {
    if (this.#isBusy) return;
    this.#isBusy = true;
    this.#form.ariaBusy = 'true';
    this.#fault.textContent = '';
    try {
      await step();
    } catch (error) {
      this.#fault.textContent = faultOf(error);
      this.#fault.scrollIntoView({ block: 'nearest' });
    }
    this.#isBusy = false;
    this.#form.ariaBusy = 'false';
  }

  async #showPreview() {
    this.#setPreview(null);
    const body = this.#bodyNow();
    const answer = await this.#ask(body);

    // A value may have been edited while the preview was on its way.
    if (JSON.stringify(body) === JSON.stringify(this.#bodyNow())) this.#setPreview(answer, body);
  }

  // The button is no submit button, so Enter in a field never presses it. Nor does the second half of a double click.
  #setPreview(answer, body) {
    this.#previewed = answer && { answer, body };
    const tick = h(
      'label',
      { class: 'consent' },
      h('input', { type: 'checkbox', name: 'checked' }),
      'I have checked this',
    );
    const shown = answer && [effect(answer, offset => this.#ask(body, offset)), answer.warnings.length > 0 && tick];
    this.#preview.replaceChildren(...present([shown]));

    const onclick = event => event.detail < 2 && this.#attempt(() => this.#make());
    const confirm = h('button', { id: 'confirm', type: 'button', class: 'danger', onclick }, this.#change.label);
    this.#last.replaceChildren(...present([closeButton('Not now'), answer && confirm]));
    if (answer) this.#preview.scrollIntoView({ block: 'start' });
  }

  async #make() {
    if (this.#form.elements.checked?.checked === false) throw new Error('Read the warning, and tick the box to go on.');
    if (this.#reason === '') throw new Error('Give a reason, for the audit trail.');

    const { answer, body } = this.#previewed;
    const slow = setTimeout(() => this.#sayUnknown('Waiting for it…'), answerPatienceMs);
    try {
      const done = await post(this.#change.path, { ...body, reason: this.#reason, expect: answer.plan });
      const isAsShown = done.ordersCancelled === answer.ordersCancelled && done.ordersWaiting === 0;
      if (isAsShown && !done.notes && !done.awaitsRestart?.length) this.#close();
      else this.#end('Done', effect(done));
    } catch (error) {
      clearTimeout(slow);
      if (isUnknown(error)) return await this.#findOut(answer, body);
      this.#setPreview(error.answer?.plan && error.answer, body);
      if (!this.#previewed) throw error;
    } finally {
      clearTimeout(slow);
    }
  }

  #sayUnknown(next) {
    this.#fault.textContent = `The gateway has not answered, so it is unknown whether the change was made. ${next}`;
  }

  // The same call is previewed again. If it would still make the same changes, they have not been made.
  async #findOut(before, body) {
    this.#setPreview(null);
    this.#sayUnknown('Finding out…');
    const changesOf = answer => JSON.stringify(answer.changes.map(change => [change.subject, change.name, change.old]));
    while (this.#form.isConnected && dialog.open) {
      await pause(retryMs);
      try {
        const now = await this.#ask(body);
        if (now.plan !== before.plan && changesOf(now) !== changesOf(before))
          return this.#end(
            'It has been made',
            h('p', {}, 'The answer was lost, and the values are no longer the old ones.'),
          );
        this.#setPreview(now, body);
        this.#fault.textContent = 'The change has not been made. You can confirm it again.';
        return;
      } catch (error) {
        if (isUnknown(error)) continue;
        const text = `The answer was lost, and the same call is now refused: ${faultOf(error)}`;
        return this.#end('Nothing is left to do', h('p', {}, text));
      }
    }
  }

  #close() {
    if (this.#form.isConnected) dialog.close();
  }

  #end(heading, content) {
    const close = closeButton('Close');
    this.#form.replaceChildren(h('h1', { id: 'dialog-title' }, heading), content, buttons(close));
    close.focus({ preventScroll: true });
  }
}

// A button for a change. A read-only token gets no buttons, and a firm's token only those that are for firms.
export function action(verb, subject, text, path, options = {}) {
  const { about, body = () => ({}), danger = false, forFirms = false } = options;
  if (!session.canChange || (session.firm && !forFirms)) return null;
  const label = `${verb} ${subject}`;
  const inFull = ([name, each]) => [name, typeof each === 'string' ? { label: each } : each];
  const fields = Object.fromEntries(Object.entries(options.fields ?? {}).map(inFull));
  const onclick = () => new ChangeDialog({ label, text, path, about, fields, body });
  return h('button', { class: danger && 'danger', 'aria-label': label, onclick }, verb);
}
