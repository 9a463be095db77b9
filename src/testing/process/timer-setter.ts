// Finds out who is setting a real timer, to name it in a warning.
import { relative } from 'node:path';
import { CALLER_DEPTH, filesAbove } from '../../clock/call-stack.js';

/** Read once, since it can throw, and an error in an async hook ends the process. */
const ROOT = process.cwd();
const PACKAGE = /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/;

/** The file that has called Node's timer function. Only for the hook that reports the timer. */
export function findSetter(): string | undefined {
  // The watcher's own frames and Node's come before the caller's.
  const files = filesAbove(findSetter, CALLER_DEPTH);
  const firstOfNode = files.findIndex((file) => file.startsWith('node:'));
  return files.slice(firstOfNode).find((file) => !file.startsWith('node:'));
}

/** Names a timer by its delay, and by the package or the app's file that set it. */
export function nameTimer(millis: number, setter: string | undefined): string {
  const timer = `a real timer of ${millis} ms`;
  if (setter === undefined) return timer;
  return `${timer} set by ${PACKAGE.exec(setter)?.[1] ?? relative(ROOT, setter)}`;
}
