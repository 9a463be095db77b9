import type { UpcomingJob } from '../jobs/app-travel.js';
import type { Temporal } from '../values/temporal.js';
import type { JobsProgress } from './jobs/catch-up.js';
import type { JobOutcome } from './jobs/outcomes.js';
import type { KnownJobs, WantedJobs } from './jobs/wanted-jobs.js';
import type { Trip } from './trips/trip.js';

/** Computes the new trip from the current one. It is called again if another replica writes first. */
export type TripChange = (trip: Trip | undefined, real: Temporal.Instant) => Trip | undefined;

/** Gives an advance's end from its start, or throws if that is earlier. */
export type FindEnd = (start: Temporal.Instant) => Temporal.Instant;

/** What a move did. */
export interface MoveResult {
  readonly jobs?: JobOutcome[] | undefined;
  /** Why it was not completed. */
  readonly failure?: string | undefined;
}

/** The fields of a reply, beside the time. */
export interface MoverState {
  readonly problem: string | undefined;
  readonly upcoming: UpcomingJob[] | undefined;
  readonly progress: JobsProgress | undefined;
  readonly follows?: string[];
}

/** Moves the whole app's time. Each move resolves once every healthy replica has the new time. */
export interface Mover {
  /** Unset if no module gives it any. */
  knownJobs(): KnownJobs | undefined;
  state(): Promise<MoverState>;
  set(change: TripChange): Promise<MoveResult>;
  advance(findEnd: FindEnd, isWanted: WantedJobs): Promise<MoveResult>;
  returnToRealTime(): Promise<MoveResult>;
  /** Called once the app has started. */
  start(): Promise<void>;
  /** Stops the advances of this replica, and waits for them. */
  close(): Promise<void>;
}
