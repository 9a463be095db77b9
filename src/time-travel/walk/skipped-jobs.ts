import type { TimedJob } from '../../jobs/app-travel.js';
import { Temporal } from '../../values/temporal.js';
import { CatchUp } from '../jobs/catch-up.js';
import type { Outcomes } from '../jobs/outcomes.js';
import type { WalkRecord } from '../store/travel-record.js';
import type { WalkingApp } from './walking-app.js';

/** The rows of an advance that runs no cron job or interval. */
export async function skipTimedJobs(
  app: WalkingApp,
  walk: WalkRecord,
  reason: string,
): Promise<Outcomes> {
  const end = Temporal.Instant.from(walk.to).epochMilliseconds;
  const catchUp = new CatchUp(walk.madeUpTo, end, () => false);
  catchUp.stop(reason);
  app.jobs?.offerTo(catchUp);
  await catchUp.run({
    patience: undefined,
    prepare: ({ name }: TimedJob) => (walk.alsoMade.includes(name) ? walk.madeUpTo + 1 : undefined),
    run: (_job, _due, call) => call(),
  });
  return catchUp.outcomes;
}

/** The queues that have a delayed job up to the advance's end. Ask before time moves. */
export async function findDueQueues(app: WalkingApp, walk: WalkRecord): Promise<string[]> {
  const end = Temporal.Instant.from(walk.to).epochMilliseconds;
  const due: string[] = [];
  const looks = app.parts.queues().map(async (queue) => {
    const { firstDue = Infinity } = await queue.watch()();
    if (firstDue <= end) due.push(queue.name);
  });
  // A queue that does not answer fails the move a moment later, with its reason.
  await Promise.allSettled(looks);
  return due;
}
