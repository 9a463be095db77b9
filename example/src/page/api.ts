/** The body of `GET /subscription`. */
export interface Subscription {
  name: string;
  zone: string;
  status: string;
  nextChargeOn: string | null;
  canBeCharged: boolean;
  now: string;
  history: { at: string; text: string }[];
}

async function call(method: string, path: string, headers = {}, body?: object): Promise<Response> {
  const response = await fetch(path, {
    method,
    headers: { 'Content-Type': 'application/json', ...headers },
    body: body && JSON.stringify(body),
  }).catch(() => {
    throw new Error('The app does not answer. Is npm start still running?');
  });
  if (response.ok) return response;
  if (response.status === 403) throw new Error('Open the link that npm start printed last.');
  if (response.status === 404 && path.startsWith('/_clock')) throw new Error('Time travel is off.');
  throw new Error(((await response.json()) as { message: string }).message);
}

/** The token is in the link's fragment, which a browser sends to no server. */
function asTraveller(): object {
  return { 'X-Clock-Token': new URLSearchParams(location.hash.slice(1)).get('token') ?? '' };
}

/** Signs in for each call, because a session lasts one hour of the app's time. */
async function asCustomer(): Promise<object> {
  const response = await call('POST', '/session', {}, { user: 'Demo customer' });
  const { token } = (await response.json()) as { token: string };
  return { Authorization: `Bearer ${token}` };
}

export async function getSubscription(): Promise<Subscription> {
  const response = await call('GET', '/subscription', await asCustomer());
  return (await response.json()) as Subscription;
}

/** The app's zone, which the control page shows too. */
export async function getZone(): Promise<string> {
  const response = await call('GET', '/time');
  return ((await response.json()) as { zone: string }).zone;
}

export async function advance(by: string): Promise<void> {
  const response = await call('POST', '/_clock/advance', asTraveller(), { by, runJobs: true });
  const { jobs } = (await response.json()) as { jobs: { name: string; error?: string }[] };
  for (const { name, error } of jobs) if (error) throw new Error(`${name} failed: ${error}`);
}

export async function returnToRealTime(): Promise<void> {
  await call('DELETE', '/_clock', asTraveller());
  await call('PUT', '/demo');
}

export async function addCard(): Promise<void> {
  const year = new Date((await getSubscription()).now).getUTCFullYear() + 3;
  const expirationDate = `12/${String(year).slice(-2)}`;
  await call('POST', '/cards', await asCustomer(), { expirationDate });
}
