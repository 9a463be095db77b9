// Joins the page's controls to the routes, and keeps it up to date.
import { element, input, showText } from './elements.js';
import { type AppState, Refused, advance, readState, returnToRealTime, setTime } from './routes.js';
import { currentToken, keepToken, takeTokenFromLink } from './token.js';
import { View } from './view.js';
import { NOT_ALLOWED, NO_ANSWER, WRONG_TOKEN, describeFailedMove } from './wording.js';

type Result = [verb: string, state: AppState];

const TICK = 100;
const POLL = 1000;
const POLL_WHILE_MOVING = 250;
const STEPS = { hour: 'PT1H', day: 'P1D', month: 'P1M' };

const needsToken = document.body.dataset.access === 'token';
const view = new View();
let movesUnderWay = 0;
/** Goes up with each move and token. A reading from before either is out of date. */
let changes = 0;

function isForbidden(error: unknown): boolean {
  return error instanceof Refused && error.status === 403;
}

function lockOut(): void {
  keepToken(undefined);
  view.lock(needsToken, needsToken ? WRONG_TOKEN : NOT_ALLOWED);
}

async function refresh(): Promise<void> {
  if (needsToken && currentToken() === undefined) return;
  const before = changes;
  try {
    const state = await readState();
    if (before !== changes) return;
    view.show(state);
    view.showProgress(movesUnderWay > 0);
  } catch (error) {
    if (before !== changes) return;
    if (isForbidden(error)) lockOut();
    else if (error instanceof Refused) showText('problem', `The app says: “${error.message}”`);
    else showText('problem', NO_ANSWER);
  }
}

async function poll(): Promise<never> {
  for (;;) {
    if (!document.hidden) await refresh();
    const wait = movesUnderWay > 0 || view.state?.progress ? POLL_WHILE_MOVING : POLL;
    await new Promise((resolve) => setTimeout(resolve, wait));
  }
}

async function move(send: () => Promise<Result>): Promise<void> {
  movesUnderWay++;
  showText('failure', undefined);
  element('result').hidden = true;
  view.showProgress(true);
  try {
    const [verb, state] = await send();
    view.show(state);
    view.showResult(verb, state);
  } catch (error) {
    if (isForbidden(error)) lockOut();
    else showText('failure', describeFailedMove(error));
  }
  changes++;
  view.showProgress(--movesUnderWay > 0);
}

function moveIfIdle(send: () => Promise<Result>): void {
  if (movesUnderWay === 0) void move(send);
}

async function moveForward(end: { by: string } | { to: string }): Promise<Result> {
  const runsJobs = view.state?.upcoming !== undefined && input('run-jobs').checked;
  const state = await advance(runsJobs ? { ...end, runJobs: true } : end);
  return [state.travelled ? 'Moved forward to' : 'Stopped, and returned to real time:', state];
}

/** The app says which way the moment lies: it knows its zone, and another tester may have moved it. */
async function goTo(moment: string): Promise<Result> {
  try {
    return await moveForward({ to: moment });
  } catch (error) {
    if (!(error instanceof Refused && error.message.includes('backward'))) throw error;
    return ['Went back to', await setTime({ now: moment, frozen: view.state?.frozen ?? false })];
  }
}

async function toggleFreeze(): Promise<Result> {
  const frozen = !view.state?.frozen;
  return [frozen ? 'Time is frozen on' : 'Time runs on from', await setTime({ frozen })];
}

function onSubmit(id: string, act: () => void): void {
  element(id).addEventListener('submit', (event) => {
    event.preventDefault();
    act();
  });
}

function tryNewToken(): void {
  changes++;
  void refresh();
}

for (const [id, by] of Object.entries(STEPS)) {
  element(id).addEventListener('click', () => moveIfIdle(() => moveForward({ by })));
}
onSubmit('go-to', () => moveIfIdle(() => goTo(input('moment').value)));
element('freeze').addEventListener('click', () => moveIfIdle(toggleFreeze));
// This one works during an advance too, and stops its jobs.
element('reset').addEventListener('click', () => {
  void move(async () => ['Returned to real time:', await returnToRealTime()]);
});
onSubmit('sign-in', () => {
  keepToken(input('token').value);
  input('token').value = '';
  tryNewToken();
});
addEventListener('hashchange', () => {
  takeTokenFromLink();
  tryNewToken();
});

takeTokenFromLink();
if (needsToken && currentToken() === undefined) view.lock(true, undefined);
setInterval(() => view.tick(), TICK);
void poll();
