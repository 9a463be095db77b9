// Finds out who is setting a real timer, to name it in a warning.
import { relative } from 'node:path';
import { CALLER_DEPTH, filesAbove } from '../../clock/call-stack.js';

/** Read once, since it can throw, and an error in an async hook ends the process. */
const ROOT = process.cwd();
const PACKAGE = /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/;

const isOfNode = (file: string): boolean => file.startsWith('node:');

/** The code that has called Node's timer function. */
export interface Setter {
  readonly file: string | undefined;
  /** It used `node:timers/promises`. */
  readonly isAwaiting: boolean;
}

/** Only for the hook that reports the timer. */
export function findSetter(): Setter {
  // The watcher's own frames and Node's come before the caller's.
  const files = filesAbove(findSetter, CALLER_DEPTH);
  const fromNode = files.slice(files.findIndex(isOfNode));
  return {
    file: fromNode.find((file) => !isOfNode(file)),
    isAwaiting: fromNode.includes('node:timers/promises'),
  };
}

/** Names a timer by its delay, and by the package or the app's file that set it. */
export function nameTimer(millis: number, setter: string | undefined): string {
  const timer = `a real timer of ${millis} ms`;
  if (setter === undefined) return timer;
  return `${timer} set by ${PACKAGE.exec(setter)?.[1] ?? relative(ROOT, setter)}`;
}
