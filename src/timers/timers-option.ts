import { badOption } from '../values/options.js';

/**
 * `true` puts the timers of the app's own code and of RxJS on the test clock. A list of package
 * names does the same, and adds those packages' timers. RxJS, p-retry, croner, node-cron, lodash's
 * `debounce` and Bull 4 are checked under Jest and Vitest. A listed package's heartbeats move
 * too: croner wakes every 30 seconds of the clock.
 *
 * A timer function follows even if it was imported or kept before start-up, or has a spy. The handle
 * is Node's own, so `clearTimeout`, `refresh` and `unref` work as ever. The callback's result is
 * ignored, but time waits for the I/O that it starts. `pendingTimers()` names who set each timer.
 * Node reads a delay of `NaN`, or of more than 24.8 days, as 1 ms, which stays real.
 */
export type TimersOption = boolean | readonly string[];

const PACKAGE_NAME = /^(@[\w-][\w.-]*\/)?[\w-][\w.-]*$/;

function isPackageName(name: unknown): name is string {
  return typeof name === 'string' && PACKAGE_NAME.test(name) && name.length <= 214;
}

/** The listed packages, or `undefined` when the option is off. */
export function readTimersOption(option: unknown): readonly string[] | undefined {
  if (option === undefined || option === false) return undefined;
  if (option === true) return [];
  if (!Array.isArray(option)) {
    throw badOption('timers', option, "true, false or a list of packages, such as ['p-retry']");
  }
  return Array.from(option, (name: unknown, index) => {
    if (isPackageName(name)) return name;
    throw badOption(`timers[${index}]`, name, "a package's name, with no path or version");
  });
}
