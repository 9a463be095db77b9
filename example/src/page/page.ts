/// <reference lib="dom" />
import {
  type Subscription,
  addCard,
  advance,
  getSubscription,
  getZone,
  returnToRealTime,
} from './api.js';
import { formatDate, formatDatesIn, formatTime } from './dates.js';

type Entry = Subscription['history'][number];

function element(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}.`);
  return found;
}

function describeNextStep({ nextChargeOn, canBeCharged }: Subscription): string {
  if (nextChargeOn) return `The next charge is on ${formatDatesIn(nextChargeOn)}.`;
  if (canBeCharged) return 'The next night\'s job charges the new card. Press "A day".';
  return "Add a new card, and the next night's job charges it.";
}

function keyOf({ at, text }: Entry): string {
  return `${at} ${text}`;
}

/** Unset until the history is first shown. */
let shownKeys: string[] | undefined;
let newKeys: string[] = [];

/** The marks stay until a button is pressed or further rows come. */
function findNewRows(history: Entry[], wasPressed: boolean): void {
  const keys = history.map(keyOf);
  const added = keys.filter((key) => shownKeys?.includes(key) === false);
  if (wasPressed || added.length > 0) newKeys = added;
  shownKeys = keys;
}

function historyRow(entry: Entry, zone: string): HTMLElement {
  const row = document.createElement('tr');
  row.insertCell().textContent = `${formatDate(entry.at, zone)} at ${formatTime(entry.at, zone)}`;
  const cell = row.insertCell();
  cell.textContent = formatDatesIn(entry.text);
  if (newKeys.includes(keyOf(entry))) {
    const mark = document.createElement('mark');
    mark.textContent = 'New';
    cell.append(' ', mark);
  }
  return row;
}

/** Everything goes in through `textContent`, so a user's text never becomes markup. */
function show(subscription: Subscription, zone: string): void {
  const { name, status, now, history } = subscription;
  element('today').textContent = formatDate(now, zone);
  element('time').textContent = `at ${formatTime(now, zone)} (${zone})`;
  element('name').textContent = name;
  element('status').textContent = `Status: ${status}. ${describeNextStep(subscription)}`;
  element('history').replaceChildren(
    ...history.toReversed().map((entry) => historyRow(entry, zone)),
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
      const [subscription, zone] = await Promise.all([getSubscription(), getZone()]);
      findNewRows(subscription.history, action !== undefined);
      show(subscription, zone);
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
