export class Unauthorized extends Error {}

// The gateway has answered, and says what is wrong with the call.
export class Refused extends Error {
  constructor(status, answer) {
    super(answer.faults.join('\n'));
    Object.assign(this, { status, answer });
  }
}

// Nothing came back, so a change may or may not have been made.
export class NoAnswer extends Error {}

export const session = { canChange: false, firm: null, marketTime: null };

async function request(path, body, timeoutMs) {
  // The browser would refuse to send any other, and that would pass for a gateway that is down.
  const token = sessionStorage.token ?? '';
  if (!/^[ -~]+$/.test(token)) throw new Unauthorized();

  let response, content;
  try {
    response = await fetch(`api/${path}`, {
      method: body ? 'POST' : 'GET',
      headers: { Authorization: `Bearer ${token}`, 'Content-Type': 'application/json' },
      body: body && JSON.stringify(body),
      signal: timeoutMs && AbortSignal.timeout(timeoutMs),
    });
    content = await response.blob();
  } catch {
    throw new NoAnswer('The gateway does not answer.');
  }

  if (response.status === 401) throw new Unauthorized();
  if (response.ok) return content;
  if (!content.type.includes('json')) throw new NoAnswer(`A server in front of the gateway says ${response.status}.`);
  throw new Refused(response.status, JSON.parse(await content.text()));
}

// A search can wait 20 s for the history.
const readTimeoutMs = 30_000;

export const read = async (path, timeoutMs = readTimeoutMs) =>
  JSON.parse(await (await request(path, undefined, timeoutMs)).text());

export const readAll = (...paths) => Promise.all(paths.map(path => read(path)));

export const post = async (path, body, timeoutMs) => JSON.parse(await (await request(path, body, timeoutMs)).text());

// A plain link could not carry the token.
export async function download(path, fileName) {
  const address = URL.createObjectURL(await request(path));
  Object.assign(document.createElement('a'), { href: address, download: fileName }).click();
  URL.revokeObjectURL(address);
}

export function filledIn(values) {
  const texts = Object.entries(values).map(([name, value]) => [name, `${value ?? ''}`.trim()]);
  return Object.fromEntries(texts.filter(([, text]) => text !== ''));
}

export function withQuery(path, values) {
  const query = `${new URLSearchParams(filledIn(values))}`;
  return query === '' ? path : `${path}?${query}`;
}

export const pathOf = (...parts) => parts.map(encodeURIComponent).join('/');
