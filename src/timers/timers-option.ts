import { badOption } from '../values/options.js';

/**
 * `true` puts the timers of the app's own code and of RxJS on the test clock. A list of package
 * names does the same, and adds those packages' timers.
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
