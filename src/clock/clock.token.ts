import { Inject } from '@nestjs/common';
import { Clock } from './clock.js';

/** The clock's injection token. It is the class `Clock`, so overriding either overrides both. */
export const CLOCK: typeof Clock = Clock;

/** Injects the app's clock. The same as `@Inject(CLOCK)`. */
export function InjectClock(): PropertyDecorator & ParameterDecorator {
  return Inject(CLOCK);
}
