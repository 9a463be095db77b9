// May time move? The rules are pure, so each case is a row.
import { type LateFacts, wasWork } from '../../src/testing/idle/late-rules.js';
import { type RealWaitFacts, judgeWait } from '../../src/testing/idle/real-wait-rules.js';
import { type AppFacts, type TaskFacts, awaitedBy } from '../../src/testing/idle/task-rules.js';
import { holdsTime, limitOfGuess } from '../../src/testing/idle/work-rules.js';
import { Cause } from '../../src/testing/work/cause.js';
import { Work, type WorkDescription } from '../../src/testing/work/work.js';

describe('work', () => {
  const work = (facts: Partial<WorkDescription>) => new Work('operation', { name: '', ...facts });
  const abandoned = work({});
  abandoned.abandon();

  it.each([
    ['in flight', work({}), 0, true],
    ['in flight, after a long wait', work({}), 9000, true],
    ['that was abandoned', abandoned, 0, false],
    ['older than the clock', work({ order: 9 }), 0, false],
    ['newer than the clock', work({ order: 11 }), 0, true],
    ['in the background, at first', work({ cause: Cause.background() }), 500, true],
    ['in the background, later', work({ cause: Cause.background() }), 501, false],
  ])('%s', (_, each, outsideWait, holds) => {
    expect(holdsTime(each, { order: 10, outsideWait })).toBe(holds);
  });

  it.each([
    ['possible', 60_000, 500],
    ['likely', 60_000, 3000],
    ['likely', 1000, 1000],
    ['likely', 50, 500],
  ] as const)('that is %s, with a patience of %d, gets %d ms', (confidence, patience, limit) => {
    expect(limitOfGuess(work({ confidence }), patience)).toBe(limit);
  });
});

describe('a blocked task', () => {
  const TASK: TaskFacts = {
    isAwaited: true,
    isAsleep: false,
    isPartlySeen: false,
    hasJustBlocked: true,
    clockTimerCount: 0,
    lastSent: undefined,
    hasSetTimerSinceSending: false,
  };
  const APP: AppFacts = {
    canSeeEventLoop: true,
    hasClockTimers: true,
    hasWorkerThread: false,
    hasSubscription: false,
    hasListener: false,
    isClockAwaited: () => false,
    hasPoller: () => false,
  };
  const yes = () => true;
  const asleep = { isAsleep: true, hasJustBlocked: false, clockTimerCount: 1 };
  const published = { lastSent: { kind: 'message' } } as const;
  const wrote = { lastSent: { kind: 'bytes', connection: { isOpaque: true } } } as const;
  const thenSlept = { ...asleep, hasSetTimerSinceSending: true };
  const subscribed = { hasSubscription: true };

  it.each<[string, Partial<TaskFacts>, Partial<AppFacts>, string]>([
    ['on a lock', {}, {}, 'the clock'],
    ['with no timer pending', {}, { hasClockTimers: false }, 'something unseen'],
    ['beside a thread', {}, { hasWorkerThread: true }, 'a worker thread'],
    ['asleep beside a thread', asleep, { hasWorkerThread: true }, 'the clock'],
    ['that was given up', { isAwaited: false }, { hasWorkerThread: true }, 'the clock'],
    ['that wrote', wrote, {}, 'a message'],
    ['that wrote, and then slept', { ...wrote, ...thenSlept }, { hasListener: true }, 'the clock'],
    ['that published to nobody', published, {}, 'the clock'],
    ['that set a timeout, and published', { ...asleep, ...published }, subscribed, 'a message'],
    ['that published, and slept', { ...published, ...thenSlept }, subscribed, 'maybe a message'],
    ['beside a subscription', {}, subscribed, 'a message'],
    ['beside that and a sleeper', {}, { ...subscribed, isClockAwaited: yes }, 'maybe a message'],
    ['beside a poller', {}, { hasPoller: yes }, 'maybe a poller'],
    ['since long ago, beside a poller', { hasJustBlocked: false }, { hasPoller: yes }, 'the clock'],
    ['on Bun', {}, { canSeeEventLoop: false }, 'a message'],
    ['asleep on Bun', asleep, { canSeeEventLoop: false }, 'the clock'],
  ])('%s', (_, task, app, awaited) => {
    expect(awaitedBy({ ...TASK, ...task }, { ...APP, ...app })).toBe(awaited);
  });
});

describe('a real wait', () => {
  const WAIT: Omit<RealWaitFacts, 'millis' | 'chainMillis'> = {
    kind: 'timeout',
    age: 0,
    previousMillis: 0,
    waitedInCall: 0,
    isOfCurrentStep: false,
    task: 'none',
  };
  const inStep = { isOfCurrentStep: true };
  const inRace = { ...inStep, task: 'has clock timers', chainMillis: 3000 } as const;
  const blocking = { kind: 'blocking read' } as const;

  it.each<[string, number, Partial<RealWaitFacts>, string]>([
    ['of the test', 499, {}, 'work'],
    ['of the test', 500, {}, 'pause'],
    ['of a poller that was waited for', 100, { waitedInCall: 400 }, 'pause'],
    ['after a sleep', 2999, inStep, 'work'],
    ['after a sleep', 3000, inStep, 'pause'],
    ['that repeats', 1000, { ...inStep, kind: 'interval' }, 'pause'],
    ['of a task that polls', 300, { task: 'has no clock timer', chainMillis: 9000 }, 'work'],
    ['that guards a task', 3000, { task: 'has no clock timer' }, 'pause'],
    ['of a steady poller', 1000, { ...inRace, previousMillis: 1000 }, 'pause'],
    ['between retries', 2000, { ...inRace, previousMillis: 1000 }, 'work'],
    ['on the server, just begun', Infinity, { ...inStep, ...blocking }, 'maybe work'],
    ['on the server, unanswered', Infinity, { ...inStep, ...blocking, age: 250 }, 'pause'],
    ["of a queue's worker", 5000, blocking, 'pause'],
  ])('%s, of %d ms', (_, millis, facts, verdict) => {
    expect(judgeWait({ ...WAIT, millis, chainMillis: millis, ...facts })).toBe(verdict);
  });
});

it.each<[LateFacts['kind'], LateFacts['effect'], Partial<LateFacts>, boolean]>([
  ['real timer', 'resumed its own task', { hasAskedServer: true, hasLooped: true }, true],
  ['real timer', 'resumed another task', { hasLooped: true }, true],
  ['real timer', 'resumed another task', { hasAskedServer: true }, false],
  ['real timer', 'resumed a task that had timed out', { hasRenewedItself: true }, true],
  ['real timer', 'resumed a task that had timed out', { hasLooped: true }, false],
  ['real timer', 'slept on the clock', {}, true],
  ['real timer', 'slept on the clock', { hasAskedServer: true }, false],
  ['real timer', 'slept on the clock', { hasIo: true }, false],
  ['real timer', 'slept on the clock', { hasRenewedItself: true }, false],
  ['real timer', 'slept on the clock', { hasRenewedItself: true, hasReleasedWaiter: true }, true],
  ['real timer', 'set a timer on the clock', { hasReleasedWaiter: true, hasLooped: true }, false],
  ['reply', 'slept on the clock', { hasAskedServer: true }, true],
  ['reply', 'set a timer on the clock', {}, false],
  ['worker thread', 'slept on the clock', {}, true],
])('a late %s that %s, with %j, was work: %s', (kind, effect, facts, expected) => {
  const plain = {
    hasAskedServer: false,
    hasIo: false,
    hasReleasedWaiter: false,
    hasRenewedItself: false,
    hasLooped: false,
  };
  expect(wasWork({ kind, effect, ...plain, ...facts })).toBe(expected);
});
