import type { SchedulerRegistry } from '@nestjs/schedule';
import { LONGEST_NODE_DELAY } from '../../clock/real-timers.js';
import type { Timer } from '../../clock/timer.js';
import { ClockConfigError } from '../../values/errors.js';
import { CronOnClock, type Planner } from '../cron/cron-on-clock.js';
import { type CronJob, cronPackages } from '../cron/cron-package.js';
import type { Job } from './job-discovery.js';

type RegisteredJob = Parameters<SchedulerRegistry['addCronJob']>[1];

/** Stands in for a Node timeout in the registry. Node's `clearTimeout` unsets `_onTimeout`. */
class TimerHandle {
  readonly _destroyed = true;

  constructor(readonly timer: Timer) {}

  get _onTimeout(): unknown {
    return true;
  }

  set _onTimeout(_: unknown) {
    this.timer.cancel();
  }
}

/** Mounts jobs in one `SchedulerRegistry`, and puts every cron job in it on the clock. */
export class RegistryOnClock {
  private readonly adopted = new WeakMap<object, CronOnClock>();
  private readonly initialDelays: Timer[] = [];

  constructor(
    private readonly registry: SchedulerRegistry,
    private readonly planner: Planner,
  ) {
    const addCronJob = registry.addCronJob.bind(registry);
    registry.addCronJob = (name, job) => {
      // The registry would wrap this in a catch that only logs.
      const own = Object.getOwnPropertyDescriptor(job, 'fireOnTick');
      addCronJob(name, job);
      if (own) Object.defineProperty(job, 'fireOnTick', own);
      this.adopt(job as unknown as CronJob, name, false);
    };
    for (const [name, job] of registry.getCronJobs())
      this.adopt(job as unknown as CronJob, name, false);

    // Under a suite's fake timers, the global clearTimeout would not reach a handle.
    for (const kind of ['Timeout', 'Interval'] as const) {
      const remove = registry[`delete${kind}`].bind(registry);
      registry[`delete${kind}`] = (name) => {
        const handle: unknown = registry[`get${kind}`](name);
        if (handle instanceof TimerHandle) handle.timer.cancel();
        remove(name);
      };
    }
  }

  get cronJobNames(): string[] {
    return [...this.registry.getCronJobs()].map(([key, job]) => this.adopted.get(job)?.name ?? key);
  }

  mount(job: Job): void {
    const { key, label, run } = job;
    if (job.kind === 'cron') {
      this.mountCron(job);
      return;
    }
    const { planner, registry } = this;
    const millis = nodeDelay(job.options.timeout, label);
    if (job.kind === 'timeout') {
      registry.addTimeout(key, new TimerHandle(planner.clock.setTimeout(run, millis, { label })));
    } else {
      registry.addInterval(key, new TimerHandle(planner.startInterval(run, millis, label)));
    }
  }

  /** `@nestjs/schedule` itself empties the registry at shutdown, which stops the rest. */
  cancelInitialDelays(): void {
    for (const timer of this.initialDelays) timer.cancel();
  }

  private mountCron({ key, label, run, options }: Job & { kind: 'cron' }): void {
    const job = cronPackages().CronJob.from({ ...options, onTick: run, start: false });
    const registered = job as unknown as RegisteredJob;
    const onClock = this.adopt(job, label, Boolean(options.timeZone));
    this.registry.addCronJob(key, registered);
    const { disabled, initialDelay } = options;
    if (disabled) return;
    if (!initialDelay) job.start();
    if (!initialDelay || initialDelay < 0) return;
    const start = (): void => {
      if (this.registry.getCronJobs().get(key) === registered) job.start();
    };
    const delay = nodeDelay(initialDelay, label);
    const timer = this.planner.clock.setTimeout(start, delay, { label: `${label} (initialDelay)` });
    this.initialDelays.push(timer);
    this.planner.onInitialDelay?.(onClock, delay, () => {
      timer.cancel();
      start();
    });
  }

  private adopt(job: CronJob, label: string, hasOwnZone: boolean): CronOnClock {
    const known = this.adopted.get(job);
    if (known) return known;
    const onClock = new CronOnClock(job, this.planner, label, hasOwnZone);
    this.adopted.set(job, onClock);
    onClock.takeOver();
    return onClock;
  }
}

/** The delay as Node's timers, which production uses, would take it. */
function nodeDelay(millis: number, label: string): number {
  if (millis > LONGEST_NODE_DELAY) {
    throw new ClockConfigError(
      `The job ${label} has a delay over 24.8 days, which Node turns into 1 ms in production. ` +
        'Use @Cron for it.',
    );
  }
  return millis >= 1 ? Math.trunc(millis) : 1;
}
