import type { ModulesContainer } from '@nestjs/core';
import type { Clock } from '../clock/clock.js';
import type { AppTravel } from '../jobs/app-travel.js';

/** The app that is put on the clock. */
export interface App {
  readonly clock: Clock;
  readonly modules: ModulesContainer;
  /** Unset without `TimeTravelModule`. */
  readonly travel: AppTravel | undefined;
}

/** One thing that is on the clock. Its methods are called with Nest's hooks of the same names. */
export interface Part {
  onModuleInit?(): void | Promise<void>;
  onApplicationBootstrap?(): void | Promise<void>;
  onModuleDestroy?(): void | Promise<void>;
  /** Also called if start-up fails. */
  onApplicationShutdown?(): void | Promise<void>;
}
