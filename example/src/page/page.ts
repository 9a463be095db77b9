/// <reference lib="dom" />
import { type Subscription, addCard, advance, getSubscription, returnToRealTime } from './api.js';

function element(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}.`);
  return found;
}

/** Everything goes in through `textContent`, so a user's text never becomes markup. */
function show({ name, zone, status, nextChargeOn, now, history }: Subscription): void {
  const format = (moment: string): string =>
    new Date(moment).toLocaleString('en-GB', {
      timeZone: zone,
      dateStyle: 'medium',
      timeStyle: 'short',
    });

  element('now').textContent = `${format(now)} (${zone})`;
  element('name').textContent = name;
  element('status').textContent = nextChargeOn
    ? `Status: ${status}. The next charge is on ${nextChargeOn}.`
    : `Status: ${status}. Add a new card, and the next night's job charges it.`;
  element('history').replaceChildren(
    ...history.toReversed().map(({ at, text }) => {
      const row = document.createElement('tr');
      row.insertCell().textContent = format(at);
      row.insertCell().textContent = text;
      return row;
    }),
  );
  element('notice').textContent = history.some(({ at }) => Date.parse(at) > Date.parse(now))
    ? 'Time went back, but the database keeps what the jobs wrote. Press "Back to real time".'
    : '';
}

let queue = Promise.resolve();

/** Runs the action after those before it, and then shows the subscription as it is now. */
function refresh(action?: () => Promise<void>): void {
  queue = queue.then(async () => {
    document.body.ariaBusy = 'true';
    element('controls').setAttribute('href', `/_clock/ui${location.hash}`);
    try {
      await action?.();
      show(await getSubscription());
    } catch (error) {
      element('notice').textContent = (error as Error).message;
    }
    document.body.ariaBusy = 'false';
  });
}

element('day').onclick = () => refresh(() => advance('P1D'));
element('month').onclick = () => refresh(() => advance('P1M'));
element('real-time').onclick = () => refresh(returnToRealTime);
element('new-card').onclick = () => refresh(addCard);
// Besides the first load: the time may have moved on another page, or the token may be new.
for (const event of ['pageshow', 'focus', 'hashchange']) addEventListener(event, () => refresh());
