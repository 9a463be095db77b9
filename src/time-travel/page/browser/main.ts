// Joins the page's controls to the routes, and keeps it up to date.
import { element, input, showText } from './elements.js';
import { type Move, MoveLog } from './move-log.js';
import { showMoves } from './moves-view.js';
import { type AppState, Refused, advance, readState, returnToRealTime, setTime } from './routes.js';
import { currentToken, keepToken, takeTokenFromLink } from './token.js';
import { View } from './view.js';
import {
  JOB_CAME_DUE,
  NOT_ALLOWED,
  NO_ANSWER,
  NO_NEXT_JOB,
  UNANSWERED,
  WRONG_TOKEN,
  describeFailedMove,
  describeOutcomes,
  describeStop,
} from './wording.js';

/** The verb starts the sentence that ends with the app's new time. */
type Result = [verb: string, state: AppState];

const TICK = 100;
const POLL = 1000;
const POLL_WHILE_MOVING = 250;
const STEPS = { hour: 'PT1H', day: 'P1D', week: 'P1W', month: 'P1M' };

const needsToken = document.body.dataset.access === 'token';
const view = new View();
const log = new MoveLog();
/** Goes up with each move and token. A reading from before either is out of date. */
let changes = 0;

function isForbidden(error: unknown): boolean {
  return error instanceof Refused && error.status === 403;
}

function isBackward(error: unknown): boolean {
  return error instanceof Refused && error.status === 400 && error.message.includes('backward');
}

function runsJobs(): boolean {
  return view.state?.upcoming !== undefined && input('run-jobs').checked;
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
    view.showProgress(log.isMoving);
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
    const wait = log.isMoving || view.state?.progress ? POLL_WHILE_MOVING : POLL;
    await new Promise((resolve) => setTimeout(resolve, wait));
  }
}

/** Shows the state that a move left, and gives the move's entry for the log. */
function arrive(title: string, [verb, state]: Result, ranJobs: boolean, failure?: string): Move {
  view.show(failure === undefined ? state : { ...state, problem: undefined });
  view.resetPicker(state);
  let summary = `${verb} ${view.text.dateAndTime(state.now)}.`;
  if (failure !== undefined) summary += ` ${describeStop(failure)}`;
  else if (state.jobs?.length === 0) summary += ' No job fell due.';
  return { title, summary, rows: describeOutcomes(state, ranJobs) };
}

async function move(buttonId: string, send: () => Promise<Result>): Promise<void> {
  const pressedAt = element('real-time').textContent;
  const title = `“${element(buttonId).textContent}”, pressed at ${pressedAt} real time`;
  const ranJobs = runsJobs();
  const unanswered: Move = { title, summary: UNANSWERED, rows: [] };
  let outcome: Move | undefined;
  log.begin(unanswered);
  showText('failure', undefined);
  showMoves(undefined, log.moves);
  view.showProgress(true);
  try {
    outcome = arrive(title, await send(), ranJobs);
  } catch (error) {
    if (!(error instanceof Refused)) outcome = unanswered;
    else if (error.state)
      outcome = arrive(title, ['Stopped on', error.state], ranJobs, error.message);
    if (isForbidden(error)) lockOut();
    else showText('failure', describeFailedMove(error));
  }
  changes++;
  log.end(unanswered, outcome);
  showMoves(outcome, log.moves.slice(outcome ? 1 : 0));
  view.showProgress(log.isMoving);
}

function moveIfIdle(buttonId: string, send: () => Promise<Result>): void {
  if (!log.isMoving && !view.isWalking) void move(buttonId, send);
}

async function moveForward(end: { by: string } | { to: string }): Promise<Result> {
  const state = await advance(runsJobs() ? { ...end, runJobs: true } : end);
  return [state.travelled ? 'Moved forward to' : 'Stopped, and returned to real time:', state];
}

/** Asks afresh, since the list on the page may be a second old. An overdue job is passed over. */
async function moveToNextJob(): Promise<Result> {
  const { upcoming, now } = await readState();
  const next = upcoming?.find(({ at }) => Date.parse(at) > Date.parse(now));
  if (!next) throw new Refused(400, NO_NEXT_JOB);
  try {
    return await moveForward({ to: next.at });
  } catch (error) {
    throw isBackward(error) ? new Refused(400, JOB_CAME_DUE) : error;
  }
}

/** The app says which way the moment lies: it knows its zone, and another tester may have moved it. */
async function goTo(moment: string): Promise<Result> {
  try {
    return await moveForward({ to: moment });
  } catch (error) {
    if (!isBackward(error)) throw error;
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
  element(id).addEventListener('click', () => moveIfIdle(id, () => moveForward({ by })));
}
element('next-job').addEventListener('click', () => moveIfIdle('next-job', moveToNextJob));
onSubmit('go-to', () => moveIfIdle('go', () => goTo(input('moment').value)));
element('freeze').addEventListener('click', () => moveIfIdle('freeze', toggleFreeze));
// This one works during an advance too, and stops its jobs.
element('reset').addEventListener('click', () => {
  void move('reset', async () => ['Returned to real time:', await returnToRealTime()]);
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
showMoves(log.moves[0], log.moves.slice(1));
if (needsToken && currentToken() === undefined) view.lock(true, undefined);
setInterval(() => view.tick(), TICK);
void poll();
