import { AsyncLocalStorage } from 'node:async_hooks';
import { type CanActivate, Injectable } from '@nestjs/common';
import { ApplicationConfig, HttpAdapterHost, type ModulesContainer } from '@nestjs/core';
import { BusinessDateService } from '../business-date/business-date.service.js';
import { CardExpirationService } from '../cards/card-expiration.service.js';
import { Clock } from '../clock/clock.js';
import { onCreationFailure } from '../nest/start-up-failure.js';
import { ClockConfigError } from '../values/errors.js';
import { afterClose, watchCloses } from './after-close.js';
import type { AppServices } from './app-services.js';
import { KnownApps } from './known-apps.js';
import { loadExpectedZones } from './zone-loading.js';

const knownApps = new KnownApps();
const requestApp = new AsyncLocalStorage<AppServices>();
const byConfig = new WeakMap<ApplicationConfig, AppServices>();
let isNeeded = false;

/**
 * One app's clock and services, for a decorator or a pipe made with `new`: Nest injects nothing
 * into those, and every app in the process shares them. Among several apps, a global guard records
 * which one handles the request. A guard costs much less than an interceptor.
 *
 * A hybrid app's microservice runs global guards only with `inheritAppConfig: true`. Outside a
 * handler, class-validator's `useContainer` can pick the app. Pass it `app.select(AppModule)`: with
 * the app itself, Nest exits at the first class that it cannot find.
 *
 * After the last app has closed, its clock is still used if that is the system clock, or if every
 * app has had the same time. A time with no offset then needs the system clock, and the same zone in
 * every app.
 */
@Injectable()
export class CurrentApp implements CanActivate, AppServices {
  private readonly services: AppServices;

  constructor(
    readonly clock: Clock,
    readonly dates: BusinessDateService,
    readonly cards: CardExpirationService,
    private readonly config?: ApplicationConfig,
    private readonly http?: HttpAdapterHost,
  ) {
    this.services = { clock, dates, cards };
  }

  /** Makes apps that start later add the guard. Validators and pipes call it when declared. */
  static enableGuard(): void {
    isNeeded = true;
  }

  /** The apps that the calling code may belong to. */
  static candidates(): AppServices[] {
    const marked = requestApp.getStore();
    return marked ? [marked] : knownApps.candidates();
  }

  /** As {@link candidates}, for code that needs only a zone. */
  static zoneCandidates(): AppServices[] {
    const marked = requestApp.getStore();
    return marked ? [marked] : knownApps.zoneCandidates();
  }

  /**
   * The answer on which all of `apps` agree.
   * @param user Starts the sentence of the error.
   */
  static ask<App, Answer>(
    apps: readonly App[],
    user: string,
    answerOf: (app: App) => Answer,
  ): Answer {
    if (apps.length === 1) return answerOf(apps[0] as App);
    // Two running clocks may be read on either side of a tick, so they get a second chance.
    for (let tries = 0; tries < 2; tries++) {
      const answers = new Set(apps.map(answerOf));
      if (answers.size === 1) return [...answers][0] as Answer;
    }
    throw new ClockConfigError(
      `${user} cannot reach the app's clock. ` +
        (apps.length === 0
          ? 'Import ClockModule, and start the app first.'
          : `${apps.length} apps with ClockModule are alive and disagree, and this code is in no ` +
            'handler of one. Close the others: a testing module lives until its close(). ' +
            'In a hybrid app, connect the microservice with inheritAppConfig: true.'),
    );
  }

  open(modules: ModulesContainer): void {
    const { config, services } = this;
    // Nest 12 drops a lazy module that failed, and makes its imports anew at the next attempt.
    const earlier = config && byConfig.get(config);
    if (earlier) knownApps.forget(earlier);
    if (config) byConfig.set(config, services);
    knownApps.add(services);
    if (!isNeeded) return;
    loadExpectedZones(this.clock);
    config?.addGlobalGuard(this);
    watchCloses();
    onCreationFailure(modules, () => knownApps.forget(services));
  }

  /** Other modules' shutdown hooks may still be to come, and may validate. */
  close(): void {
    afterClose(() => {
      // A hybrid app's microservice runs every shutdown hook when it alone closes.
      if (this.isServingHttp()) return;
      knownApps.retire(this.services);
      // On Node 20, an enabled AsyncLocalStorage slows every promise.
      if (knownApps.candidates().length < 2) requestApp.disable();
    });
  }

  /** As the first guard, it runs in the handler's own async context. */
  canActivate(): boolean {
    const [first, second] = knownApps.candidates();
    if (first !== this.services || second) requestApp.enterWith(this.services);
    return true;
  }

  private isServingHttp(): boolean {
    const adapter: Partial<HttpAdapterHost['httpAdapter']> | undefined = this.http?.httpAdapter;
    const server = adapter?.getHttpServer?.() as { listening?: unknown } | undefined;
    return server?.listening === true;
  }
}
