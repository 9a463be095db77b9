// Nest makes providers side by side, so a constructor may set a timer before the options are read.
import { createHook } from 'node:async_hooks';
import { CALLER_DEPTH, filesAbove } from '../clock/call-stack.js';
import { type NodeTimeout, delayOfNew, hasEnded } from './node-timeout.js';

export interface EarlyTimer {
  readonly handle: NodeTimeout;
  readonly millis: number;
  /** The stack of the code that set it. */
  readonly files: readonly string[];
}

/** A start-up that fails never takes its timers, so the noting ends by itself. */
const MAX_TIMERS = 1000;

const noted: EarlyTimer[] = [];
const hook = createHook({ init });

function init(_id: number, type: string, _trigger: number, resource: object): void {
  if (type !== 'Timeout') return;
  const handle = resource as NodeTimeout;
  const millis = delayOfNew(handle);
  if (millis !== undefined) noted.push({ handle, millis, files: filesAbove(init, CALLER_DEPTH) });
  if (noted.length >= MAX_TIMERS) hook.disable();
}

/** Notes the timers that are set from now on, and changes none. Call it before any constructor. */
export function noteEarlyTimers(): void {
  noted.length = 0;
  hook.enable();
}

/** Ends the noting, and gives the timers that are still pending. */
export function takeEarlyTimers(): EarlyTimer[] {
  hook.disable();
  return noted.splice(0).filter(({ handle }) => !hasEnded(handle));
}
