import { isTemporal, kindOf } from '../values/kind.js';

/**
 * Makes matchers such as `toEqual` compare Temporal values, which have no fields. Two are equal
 * when their type and ISO text are. Pass it to `expect.addEqualityTesters`.
 */
export function temporalEqualityTester(a: unknown, b: unknown): boolean | undefined {
  if (!isTemporal(a) || !isTemporal(b)) return undefined;
  return kindOf(a) === kindOf(b) && String(a) === String(b);
}
