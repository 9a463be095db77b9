import { type DynamicModule, Inject, Module, type Provider } from '@nestjs/common';
import { HttpAdapterHost, ModulesContainer } from '@nestjs/core';
import { AppTravel } from '../jobs/app-travel.js';
import { rootModule } from '../nest/async-options.js';
import { ClockWrapper } from '../module/clock-wrapper.js';
import { CLOCK } from '../clock/clock.token.js';
import { classNamesOf } from '../nest/class-names.js';
import { checkSingleRoot, dependsOn, providedValues } from '../nest/provider-graph.js';
import { hasOwnRoute } from './http/app-routes.js';
import { JumpMover } from './jump-mover.js';
import { mount } from './http/mount.js';
import type { Mover } from './mover.js';
import { TimeTravelService } from './time-travel.service.js';
import { TravelRuntime } from './travel-runtime.js';
import {
  type TimeTravelAsyncOptions,
  type TimeTravelOptions,
  TravelSettings,
} from './travel-settings.js';
import { TravelMiddleware } from './http/travel.middleware.js';
import { WalkMover } from './walk/walk-mover.js';

const STARTED_RUNTIME = Symbol('nestjs-clock started travel runtime');

function usesBullMq(modules: ModulesContainer): boolean {
  const classNames = providedValues(modules).flatMap(classNamesOf);
  return classNames.includes('QueueBase') || classNames.includes('WorkerHost');
}

const WIRING: Provider[] = [
  TravelRuntime,
  {
    provide: STARTED_RUNTIME,
    inject: [TravelRuntime, TravelSettings],
    useFactory: (runtime: TravelRuntime, settings: TravelSettings) => runtime.start(settings),
  },
  {
    provide: ClockWrapper,
    inject: [TravelRuntime, ModulesContainer],
    useFactory: (runtime: TravelRuntime, modules: ModulesContainer) => {
      checkSingleRoot(modules, TravelSettings, 'TimeTravelModule');
      return new ClockWrapper((base) =>
        runtime.wrap(base, dependsOn(modules, TravelSettings, CLOCK)),
      );
    },
  },
  {
    provide: TimeTravelService,
    // Injecting CLOCK makes Nest create and wrap it first.
    inject: [STARTED_RUNTIME, CLOCK],
    useFactory: (runtime: TravelRuntime) => new TimeTravelService(runtime.activeClock),
  },
  {
    provide: AppTravel,
    inject: [STARTED_RUNTIME, CLOCK],
    useFactory: (runtime: TravelRuntime) => runtime.makeAppTravel(),
  },
];

/**
 * Lets an authorized caller move a running app's time, for one request or for all. Import it
 * beside `ClockModule`. It is global, and provides `TimeTravelService`.
 */
@Module({})
export class TimeTravelModule {
  /** @internal */
  private mover: Mover | undefined;

  /** @internal */
  constructor(
    @Inject(STARTED_RUNTIME) private readonly runtime: TravelRuntime,
    private readonly adapterHost: HttpAdapterHost,
    private readonly travel: AppTravel,
    private readonly modules: ModulesContainer,
  ) {}

  /** Call it once, in the root module. It does nothing unless `enabled` is `true`. */
  static forRoot(options: TimeTravelOptions = {}): DynamicModule {
    return TimeTravelModule.forRootAsync({ useFactory: () => options });
  }

  /** As {@link forRoot}, with options from other providers. */
  static forRootAsync(options: TimeTravelAsyncOptions): DynamicModule {
    const root = rootModule(TimeTravelModule, options, {
      settings: TravelSettings,
      askFactory: (factory) => factory.createTimeTravelOptions(),
    });
    const providers = [...root.providers, ...WIRING];
    return { ...root, providers, exports: [ClockWrapper, TimeTravelService, AppTravel] };
  }

  /** @internal Middleware, since a controller's routes would exist even with travel disabled. */
  configure(): void {
    const { enabled, trips, activeClock } = this.runtime;
    if (!enabled) return;
    const { settings, shared } = enabled;
    const { httpAdapter } = this.adapterHost;
    const appHasRoute = (path: string): boolean => hasOwnRoute(httpAdapter, path);
    const mover = (this.mover ??= this.makeMover());
    mount(
      new TravelMiddleware(settings, shared, trips, activeClock, mover, appHasRoute),
      httpAdapter,
    );
  }

  /** @internal */
  onModuleInit(): void {
    const { enabled, logger } = this.runtime;
    if (!enabled) return;
    this.mover ??= this.makeMover();
    logger.warn(`Time travel is enabled, through X-Clock-Now and ${enabled.settings.path}.`);
  }

  /** @internal Polling starts here, as the app may connect the store's client in `onModuleInit`. */
  async onApplicationBootstrap(): Promise<void> {
    this.runtime.enabled?.shared.startPolling();
    await this.mover?.start();
  }

  /** @internal */
  async onModuleDestroy(): Promise<void> {
    await this.mover?.close();
    this.runtime.enabled?.shared.stopPolling();
  }

  /** @internal The hooks stay on until here, since the server still answers requests. */
  onApplicationShutdown(): void {
    this.runtime.trips.close();
  }

  /** @internal Call it once all providers are made, since others add to `travel`. */
  private makeMover(): Mover | undefined {
    const { enabled, logger } = this.runtime;
    const { timeline, jobs, parts } = this.travel;
    if (!enabled || !timeline) return undefined;
    if (parts) return new WalkMover({ shared: enabled.shared, timeline, jobs, parts, logger });
    return new JumpMover(enabled.shared, timeline, jobs, () => usesBullMq(this.modules));
  }
}
