// Finds out who is setting a real timer, to name it in a warning.
import { relative } from 'node:path';

/** The watcher's own frames and Node's come before the caller's. */
const DEPTH = 14;
/** Read once, since it can throw, and an error in an async hook ends the process. */
const ROOT = process.cwd();
const PACKAGE = /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/;

/** The files on the stack, nearest first. It is quick, since no source map is read. */
function filesOnStack(): string[] {
  const prepareStackTrace: unknown = Reflect.get(Error, 'prepareStackTrace');
  const { stackTraceLimit } = Error;
  Reflect.set(Error, 'prepareStackTrace', (_: unknown, sites: unknown) => sites);
  Reflect.set(Error, 'stackTraceLimit', DEPTH);
  const stack: unknown = new Error().stack;
  Reflect.set(Error, 'prepareStackTrace', prepareStackTrace);
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  const sites = Array.isArray(stack) ? (stack as NodeJS.CallSite[]) : [];
  return sites.map((site) => site.getFileName() ?? '');
}

const toPath = (file: string): string => file.replace(/^file:\/\//, '').replaceAll('\\', '/');

/** This package's `src/`, or its build. Unset in a bundle. */
const OWN_FOLDER = /^(.*\/)testing\/process\/[^/]+$/.exec(filesOnStack()[0] ?? '')?.[1];

/** The file that has called Node's timer function. Only for the hook that reports the timer. */
export function findSetter(): string | undefined {
  const files = filesOnStack();
  const firstOfNode = files.findIndex((file) => file.startsWith('node:'));
  return files.slice(firstOfNode).find((file) => file !== '' && !file.startsWith('node:'));
}

export function isOwnFile(file: string | undefined): boolean {
  return OWN_FOLDER !== undefined && file?.startsWith(OWN_FOLDER) === true;
}

/** Names a timer by its delay, and by the package or the app's file that set it. */
export function nameTimer(millis: number, setter: string | undefined): string {
  const timer = `a real timer of ${millis} ms`;
  if (setter === undefined) return timer;
  const path = toPath(setter);
  return `${timer} set by ${PACKAGE.exec(path)?.[1] ?? relative(ROOT, path)}`;
}
