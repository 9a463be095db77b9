import type { ValidationOptions } from 'class-validator';
import { type InstantReader, appInstantReader } from '../current-app/app-instant.js';
import { transformerForFields } from '../values/serialization.js';
import { readDate } from '../values/date.js';
import { checkEpochUnit } from '../values/epoch-unit.js';
import { readEpochNanos, readMoment } from '../values/moment.js';
import { Temporal } from '../values/temporal.js';
import { asWritten, noteConversion } from './converted-moments.js';
import { attempt, constrain } from './time-constraint.js';
import { type ZonedValidationOptions, readZoneOption } from './zone-option.js';

/** What a transform knows of the DTO that it is filling. */
interface Source {
  readonly prototype: object;
  readonly fields: object | undefined;
  readonly preview: unknown;
}

/** Gives the function that converts each item of one field. */
type Converter = (source: Source) => (item: unknown) => unknown;

/** Making an error is slow, and one bad item is enough to fail the list. */
const MAX_UNREADABLE_ITEMS = 100;

/** A date. With `transform: true`, the handler gets it as a `PlainDate`. */
export function IsPlainDate(options?: ValidationOptions): PropertyDecorator {
  const read = (value: unknown): unknown => value instanceof Temporal.PlainDate || readDate(value);
  const check = constrain({ name: 'isPlainDate', expectation: 'a date', read }, options);
  return converting(check, () => convertDate, options);
}

function convertDate(item: unknown): Temporal.PlainDate {
  const { year, month, day } = readDate(item);
  return new Temporal.PlainDate(year, month, day);
}

/**
 * A moment, which with no offset is local to `zone`, or else to the app's zone. With
 * `transform: true`, the handler gets it as an `Instant`.
 */
export function IsInstant(options?: ZonedValidationOptions): PropertyDecorator {
  const read = (value: unknown): unknown => readEpochNanos(checkEpochUnit(value), 'UTC');
  const check = constrain({ name: 'isInstant', expectation: 'a moment', read }, options);
  const zoneOf = readZoneOption(options ?? undefined);
  const isZoneOfDto = typeof options?.zone === 'function';
  const converter: Converter = ({ prototype, fields, preview }) => {
    const zone = zoneOf(preview);
    const readFirst = readerIn(zone);
    const readAgain = (written: unknown, dto: object): object | undefined => {
      if (!isZoneOfDto || !(dto instanceof prototype.constructor)) return undefined;
      const outcome = attempt(() =>
        zoneOf(dto) === zone ? undefined : readerIn(zoneOf(dto))(written),
      );
      return outcome instanceof Error ? undefined : outcome;
    };
    return (item) => {
      const written = checkEpochUnit(asWritten(item, fields));
      const instant = readFirst(written);
      if (typeof written === 'string') noteConversion(instant, { written, fields, readAgain });
      return instant;
    };
  };
  return converting(check, converter, options);
}

function readerIn(zone: string | undefined): InstantReader {
  if (zone === undefined) return appInstantReader('@IsInstant()');
  return (moment) => readMoment(moment, zone);
}

/** Unreadable input is left as it came, for `check` to refuse with its cause. */
function converting(
  check: PropertyDecorator,
  converter: Converter,
  options: ZonedValidationOptions | undefined,
): PropertyDecorator {
  const convertAll = (items: unknown[], source: Source): unknown[] => {
    if (items.length === 0) return items;
    const convert = attempt(() => converter(source));
    if (convert instanceof Error) return items;
    let unreadable = 0;
    // A body has room for 50,000 zeros, but for far fewer numbers that differ.
    const byNumber = new Map<unknown, unknown>();
    return items.map((item) => {
      if (unreadable === MAX_UNREADABLE_ITEMS) return item;
      const isNumber = typeof item === 'number';
      const known = isNumber ? byNumber.get(item) : undefined;
      const outcome = known ?? attempt(() => convert(item));
      if (isNumber && !known) byNumber.set(item, outcome);
      if (!(outcome instanceof Error)) return outcome;
      unreadable++;
      return item;
    });
  };
  const transformer = transformerForFields();
  return (target, property) => {
    const transform = ({ value, obj }: { value: unknown; obj?: object }): unknown => {
      const preview = typeof options?.zone === 'function' ? previewOfDto(target, obj) : undefined;
      const source = { prototype: target, fields: obj, preview };
      const isList = options?.each && Array.isArray(value);
      return isList ? convertAll(value, source) : convertAll([value], source)[0];
    };
    transformer?.Transform(transform, { toClassOnly: true })(target, property);
    check(target, property);
  };
}

/** A transform cannot see the DTO. This has its class's defaults and getters, and the raw fields. */
function previewOfDto(prototype: object, fields: object = {}): unknown {
  const defaults = new (prototype.constructor as new () => object)();
  return Object.create(defaults, Object.getOwnPropertyDescriptors(fields));
}
