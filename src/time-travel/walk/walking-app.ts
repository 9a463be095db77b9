import type { Logger } from '@nestjs/common';
import type {
  AppTimeline,
  TravellingJobs,
  TravellingParts,
  UpcomingJob,
} from '../../jobs/app-travel.js';
import { Temporal } from '../../values/temporal.js';
import type { SharedTime } from '../store/shared-time.js';

/** One replica of an app with `AppOnClockModule`. */
export interface WalkingApp {
  readonly shared: SharedTime;
  readonly timeline: AppTimeline;
  readonly jobs: TravellingJobs | undefined;
  readonly parts: TravellingParts;
  readonly logger: Logger;
}

/** The names of its jobs and queues. */
export function jobNamesOf({ jobs, parts }: WalkingApp): string[] {
  const queues = parts.queues().map(({ name }) => name);
  return [...new Set([...(jobs?.names() ?? []), ...queues])];
}

/** The next run of each job and queue, soonest first. A queue that does not answer is left out. */
export async function upcomingJobsOf({ jobs, parts }: WalkingApp): Promise<UpcomingJob[]> {
  const upcoming = jobs?.upcoming() ?? [];
  const looks = parts.queues().map(async (queue) => {
    const { firstDue } = await queue.watch()();
    if (firstDue === undefined) return;
    upcoming.push({ name: queue.name, at: Temporal.Instant.fromEpochMilliseconds(firstDue) });
  });
  await Promise.allSettled(looks);
  return upcoming.sort((a, b) => Temporal.Instant.compare(a.at, b.at));
}
