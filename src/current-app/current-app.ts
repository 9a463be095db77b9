import { AsyncLocalStorage } from 'node:async_hooks';
import { type CanActivate, Injectable } from '@nestjs/common';
import { ApplicationConfig } from '@nestjs/core';
import { BusinessDateService } from '../business-date/business-date.service.js';
import { CardExpirationService } from '../cards/card-expiration.service.js';
import { Clock } from '../clock/clock.js';
import { ClockConfigError } from '../values/errors.js';

const alive = new Set<CurrentApp>();
const handling = new AsyncLocalStorage<CurrentApp>();
let isNeeded = false;

/**
 * One app's clock and services, for a decorator or a pipe made with `new`: Nest injects nothing into
 * those, and every app in the process shares them. A lone app is simply the one that is alive.
 * Among several, a handler is marked with its app by a guard, which costs a fraction of an
 * interceptor.
 */
@Injectable()
export class CurrentApp implements CanActivate {
  constructor(
    readonly clock: Clock,
    readonly dates: BusinessDateService,
    readonly cards: CardExpirationService,
    private readonly config?: ApplicationConfig,
  ) {}

  /** Called as classes are declared, so before any app starts. Other apps get no guard. */
  static enableGuard(): void {
    isNeeded = true;
  }

  /** The calling code's app, if it can be told. */
  static find(): CurrentApp | undefined {
    if (alive.size > 1) {
      const marked = handling.getStore();
      return marked && alive.has(marked) ? marked : undefined;
    }
    const [only] = alive;
    return only;
  }

  /** Why {@link find} gave nothing. */
  static unreachableBy(user: string): ClockConfigError {
    return new ClockConfigError(
      `${user} cannot reach the app's clock. ` +
        (alive.size === 0
          ? 'Import ClockModule, and start the app first.'
          : `${alive.size} apps with ClockModule are alive, and this code is in no handler of one. ` +
            'Close the others: a testing module lives until its close().'),
    );
  }

  open(): void {
    // Nest 12 drops a lazy module that failed, and makes its imports anew at the next attempt.
    for (const other of alive) if (other.config === this.config) alive.delete(other);
    alive.add(this);
    if (isNeeded) this.config?.addGlobalGuard(this);
  }

  close(): void {
    alive.delete(this);
    // On Node 20 a storage in use slows every promise.
    if (alive.size < 2) handling.disable();
  }

  /** As the first guard, it runs in the handler's own async context. */
  canActivate(): boolean {
    if (alive.size > 1) handling.enterWith(this);
    return true;
  }
}
