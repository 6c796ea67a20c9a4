export class Unauthorized extends Error {}

// The venue has answered, and says what is wrong with the call.
export class Refused extends Error {}

export const session = { canChange: false, firm: null };

async function request(path, body) {
  const response = await fetch(`api/${path}`, {
    method: body ? 'POST' : 'GET',
    headers: { Authorization: `Bearer ${sessionStorage.token ?? ''}`, 'Content-Type': 'application/json' },
    body: body && JSON.stringify(body),
  });
  if (response.status === 401) throw new Unauthorized();
  if (response.ok) return response;

  const { faults } = await response.json();
  const Fault = response.status < 500 ? Refused : Error;
  throw new Fault(faults.join('\n'));
}

export const call = async (path, body) => (await request(path, body)).json();

// A plain link could not carry the token.
export async function download(path, fileName) {
  const address = URL.createObjectURL(await (await request(path)).blob());
  Object.assign(document.createElement('a'), { href: address, download: fileName }).click();
  URL.revokeObjectURL(address);
}

export function filledIn(values) {
  const texts = Object.entries(values).map(([name, value]) => [name, `${value ?? ''}`.trim()]);
  return Object.fromEntries(texts.filter(([, text]) => text !== ''));
}

export const withQuery = (path, values) => `${path}?${new URLSearchParams(filledIn(values))}`;
