import { performance } from 'node:perf_hooks';
import timers from 'node:timers';

// Taken from the modules, once, so that a suite's fake timers do not replace them.
export const { setImmediate: setRealImmediate } = timers;
export const realNow: () => number = performance.now.bind(performance);
