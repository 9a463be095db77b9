import { AsyncLocalStorage } from 'node:async_hooks';
import { type CanActivate, Injectable } from '@nestjs/common';
import { ApplicationConfig } from '@nestjs/core';
import { BusinessDateService } from '../business-date/business-date.service.js';
import { CardExpirationService } from '../cards/card-expiration.service.js';
import { Clock } from '../clock/clock.js';
import { ClockConfigError } from '../values/errors.js';

const runningApps = new Set<CurrentApp>();
const requestApp = new AsyncLocalStorage<CurrentApp>();
let isGuardNeeded = false;

/**
 * One app's clock and services, for a decorator or a pipe made with `new`: Nest injects nothing
 * into those, and every app in the process shares them. If one app is running, that is the current
 * app. If several are, a global guard records which app handles the request. A guard costs much
 * less than an interceptor.
 */
@Injectable()
export class CurrentApp implements CanActivate {
  constructor(
    readonly clock: Clock,
    readonly dates: BusinessDateService,
    readonly cards: CardExpirationService,
    private readonly config?: ApplicationConfig,
  ) {}

  /** Makes apps that start later add the guard. Validators and pipes call it when declared. */
  static enableGuard(): void {
    isGuardNeeded = true;
  }

  /** The calling code's app, if that can be determined. */
  static find(): CurrentApp | undefined {
    if (runningApps.size > 1) {
      const marked = requestApp.getStore();
      return marked && runningApps.has(marked) ? marked : undefined;
    }
    const [only] = runningApps;
    return only;
  }

  /** The error for when {@link find} returns nothing. */
  static unreachableBy(user: string): ClockConfigError {
    return new ClockConfigError(
      `${user} cannot reach the app's clock. ` +
        (runningApps.size === 0
          ? 'Import ClockModule, and start the app first.'
          : `${runningApps.size} apps with ClockModule are alive, and this code is in no handler of one. ` +
            'Close the others: a testing module lives until its close().'),
    );
  }

  open(): void {
    // Nest 12 drops a lazy module that failed, and makes its imports anew at the next attempt.
    for (const other of runningApps) if (other.config === this.config) runningApps.delete(other);
    runningApps.add(this);
    if (isGuardNeeded) this.config?.addGlobalGuard(this);
  }

  close(): void {
    runningApps.delete(this);
    // On Node 20, an enabled AsyncLocalStorage slows every promise.
    if (runningApps.size < 2) requestApp.disable();
  }

  /** As the first guard, it runs in the handler's own async context. */
  canActivate(): boolean {
    if (runningApps.size > 1) requestApp.enterWith(this);
    return true;
  }
}
