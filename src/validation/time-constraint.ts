import {
  ValidateBy,
  type ValidationArguments,
  buildMessage,
  getFromContainer,
} from 'class-validator';
import type { AppServices } from '../current-app/app-services.js';
import { CurrentApp } from '../current-app/current-app.js';
import { INPUT_ERRORS } from '../values/errors.js';
import { settleMoments } from './converted-moments.js';
import { type ZonedValidationOptions, readZoneOption } from './zone-option.js';

type Services = Pick<AppServices, 'dates' | 'cards'>;

interface TimeConstraint {
  readonly name: string;
  readonly constraints?: unknown[];
  /** Ends the sentence "$property must be". */
  readonly expectation: string;
  /** Throws the cause for unreadable input, without reading the clock. */
  readonly read: (value: unknown) => unknown;
  /**
   * Gets one value, or a list's items. They are unchecked, and the services refuse bad ones.
   * Without it, readable input is valid.
   */
  readonly allPass?: (values: readonly never[], services: Services) => boolean;
}

export function isInputError(error: unknown): error is Error {
  return INPUT_ERRORS.some((kind) => error instanceof kind);
}

/** The action's result, or the error that bad input caused. */
export function attempt<Result>(action: () => Result): Result | Error {
  try {
    return action();
  } catch (error) {
    if (isInputError(error)) return error;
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

/** What class-validator checks one by one for `each`, with no repeats. Like it, this skips gaps. */
function distinctItemsOf(field: unknown): unknown[] {
  const isList = Array.isArray(field) || field instanceof Set || field instanceof Map;
  if (!isList) return [field];
  const items = new Set<unknown>();
  field.forEach((item: unknown) => items.add(item));
  return [...items];
}

export function constrain(
  constraint: TimeConstraint,
  options?: ZonedValidationOptions,
): PropertyDecorator {
  const { name, constraints = [], expectation, read, allPass } = constraint;
  const zoneOf = readZoneOption(options ?? undefined);
  CurrentApp.enableGuard();
  const readAll = (items: unknown[]): void => {
    for (const item of items) read(item);
  };
  const causeIn = (value: unknown, dto: unknown): string => {
    const items = options?.each ? distinctItemsOf(value) : [value];
    const outcome = attempt(() => {
      zoneOf(dto);
      readAll(items);
    });
    // class-validator would expand a "$value" in the quoted input to the whole of it.
    return outcome instanceof Error ? `. ${outcome.message.replaceAll('$', '\\u0024')}` : '';
  };
  const areValid = (items: unknown[], dto: unknown): boolean => {
    const zone = attempt(() => zoneOf(dto));
    if (zone instanceof Error) return false;
    if (!allPass) return !(attempt(() => readAll(items)) instanceof Error);
    const apps = possibleApps().map((app) => servicesIn(zone, app));
    return CurrentApp.ask(apps, `The constraint ${name}`, (services) => {
      return attempt(() => allPass(items as never[], services)) === true;
    });
  };
  // With `each`, class-validator passes the same arguments object with every item. So the whole
  // list is checked at its first item, and each later item gets that verdict.
  const listVerdicts = new WeakMap<ValidationArguments, boolean>();
  const validator = {
    validate: (value: unknown, args?: ValidationArguments): boolean => {
      if (!args) return areValid([value], undefined);
      const known = listVerdicts.get(args);
      if (known !== undefined) return known;

      if (!options?.each) return areValid(settleMoments([value], args), args.object);
      const items = settleMoments(distinctItemsOf(args.value), args);
      const verdict = areValid(items, args.object);
      listVerdicts.set(args, verdict);
      return verdict;
    },
    defaultMessage: buildMessage(
      (each, args) =>
        `${each}$property must be ${expectation}${causeIn(args?.value, args?.object)}`,
      options,
    ),
  };
  return ValidateBy({ name, constraints, validator }, options);
}
