import {
  ValidateBy,
  type ValidationArguments,
  buildMessage,
  getFromContainer,
} from 'class-validator';
import type { AppServices } from '../current-app/app-services.js';
import { CurrentApp } from '../current-app/current-app.js';
import { INPUT_ERRORS } from '../values/errors.js';
import { corrected, settleMoments } from './converted-moments.js';
import { type ZonedValidationOptions, readZoneOption } from './zone-option.js';

type Services = Pick<AppServices, 'dates' | 'cards'>;

type Check = (value: unknown) => boolean;

interface TimeConstraint {
  readonly name: string;
  readonly constraints?: unknown[];
  /** Ends the sentence "$property must be". */
  readonly expectation: string;
  /** Throws the cause for unreadable input, without reading the clock. */
  readonly read: (value: unknown) => unknown;
  /** Gets unchecked input, which the services refuse. Without it, readable input is valid. */
  readonly passes?: (value: never, services: Services) => boolean;
}

/** The action's result, or the error that bad input caused. */
export function attempt<Result>(action: () => Result): Result | Error {
  try {
    return action();
  } catch (error) {
    if (INPUT_ERRORS.some((kind) => error instanceof kind)) return error as Error;
    throw error;
  }
}

function possibleApps(): AppServices[] {
  const apps = CurrentApp.candidates();
  if (apps.length === 1) return apps;
  // Among several apps, useContainer can name one. Without it, this makes a CurrentApp with no clock.
  const named = getFromContainer<Partial<CurrentApp> | undefined>(CurrentApp);
  return named?.clock ? [named as CurrentApp] : apps;
}

/** Each service is made only when a constraint asks for it. */
function servicesIn(zone: string | undefined, app: Services): Services {
  if (zone === undefined) return app;
  return {
    get dates() {
      return app.dates.with({ zone });
    },
    get cards() {
      return app.cards.with({ zone });
    },
  };
}

/** Spares a long list the work for an item that repeats, and for all after one that has failed. */
function overList(check: Check): Check {
  const passed = new Set<unknown>();
  let hasFailed = false;
  return (item) => {
    if (hasFailed) return false;
    if (passed.has(item)) return true;
    hasFailed = !check(item);
    if (!hasFailed) passed.add(item);
    return !hasFailed;
  };
}

export function constrain(
  constraint: TimeConstraint,
  options?: ZonedValidationOptions,
): PropertyDecorator {
  const { name, constraints = [], expectation, read, passes } = constraint;
  const zoneOf = readZoneOption(options ?? undefined);
  CurrentApp.enableGuard();
  const causeIn = (value: unknown, dto: unknown): string => {
    const items: unknown[] = options?.each && Array.isArray(value) ? value : [value];
    const outcome = attempt(() => {
      zoneOf(dto);
      for (const item of items) read(item);
    });
    // class-validator would expand a "$value" in the quoted input to the whole of it.
    return outcome instanceof Error ? `. ${outcome.message.replaceAll('$', '\\u0024')}` : '';
  };
  const checkFor = (dto: unknown): Check => {
    const zone = attempt(() => zoneOf(dto));
    if (zone instanceof Error) return () => false;
    if (!passes) return (value) => !(attempt(() => read(value)) instanceof Error);
    const apps = possibleApps().map((app) => servicesIn(zone, app));
    const user = `The constraint ${name}`;
    return (value) =>
      CurrentApp.ask(apps, user, (services) => {
        return attempt(() => passes(corrected(value) as never, services)) === true;
      });
  };
  // With `each`, class-validator passes the same arguments object with every item.
  const listChecks = new WeakMap<ValidationArguments, Check>();
  const validator = {
    validate: (value: unknown, args?: ValidationArguments): boolean => {
      if (!args) return checkFor(undefined)(value);
      const begun = listChecks.get(args);
      if (begun) return begun(value);

      settleMoments(args);
      if (!options?.each) return checkFor(args.object)(value);
      const check = overList(checkFor(args.object));
      listChecks.set(args, check);
      return check(value);
    },
    defaultMessage: buildMessage(
      (each, args) =>
        `${each}$property must be ${expectation}${causeIn(args?.value, args?.object)}`,
      options,
    ),
  };
  return ValidateBy({ name, constraints, validator }, options);
}
