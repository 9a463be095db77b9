// How BullMQ reports a job's attempts in a queue's stream of events.
import type { QueueLook } from '../../jobs/app-travel.js';

export interface QueueEvent {
  readonly event: string;
  readonly jobId?: string;
  /** Set if the job has failed before, or is gone. */
  readonly failedReason?: string;
}

type Tally = Pick<QueueLook, 'hasProgressed' | 'runs' | 'failures' | 'hasStalled'>;

const PROGRESS = ['active', 'progress', 'completed', 'failed'];
/** After `active`, these mean that the job is to be tried again, or that it has put itself off. */
const PUT_BACK = ['delayed', 'waiting'];

/** Counts the attempts that start while it is watching. */
export class Attempts {
  private readonly running = new Set<string>();

  tally(events: readonly QueueEvent[]): Tally {
    const failures: string[] = [];
    for (const { event, jobId = '', failedReason } of events) {
      if (event === 'active') this.running.add(jobId);
      const isFailure = event === 'failed' || PUT_BACK.includes(event);
      if (!isFailure && event !== 'completed') continue;
      const wasRunning = this.running.delete(jobId);
      if (wasRunning && isFailure && failedReason !== undefined) failures.push(failedReason);
    }
    return {
      hasProgressed: events.some(({ event }) => PROGRESS.includes(event)),
      runs: events.filter(({ event }) => event === 'active').length,
      failures,
      hasStalled: events.some(({ event }) => event === 'stalled'),
    };
  }
}
