import { type ValidationOptions, getMetadataStorage } from 'class-validator';
import { type InstantReader, appInstantReader } from '../current-app/app-instant.js';
import { expectManyZones } from '../current-app/zone-loading.js';
import { transformerForFields } from '../values/serialization.js';
import { readDate } from '../values/date.js';
import { checkEpochUnit } from '../values/epoch-unit.js';
import { readEpochNanos, readMoment } from '../values/moment.js';
import { Temporal } from '../values/temporal.js';
import {
  type ReadAgain,
  asWritten,
  forgetReading,
  noteConversion,
  settleLater,
} from './converted-moments.js';
import { attempt, constrain, isInputError } from './time-constraint.js';
import { type ZoneReader, type ZonedValidationOptions, readZoneOption } from './zone-option.js';

/** What a transform knows of the DTO that it is filling. */
interface Source {
  readonly prototype: object;
  readonly fields: object;
}

/** Converts the items of one field. Unreadable ones stay, for validation to refuse with a cause. */
type Converter = (items: readonly unknown[], source: Source) => readonly unknown[];

/** Making an error is slow, and one bad item is enough to fail the list. */
const MAX_UNREADABLE_ITEMS = 100;

/** A date. With `transform: true`, the handler gets it as a `PlainDate`. */
export function IsPlainDate(options?: ValidationOptions): PropertyDecorator {
  const read = (value: unknown): unknown => value instanceof Temporal.PlainDate || readDate(value);
  const check = constrain({ name: 'isPlainDate', expectation: 'a date', read }, options);
  return converting(check, (items) => convertEach(items, convertDate), options);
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
  if (options?.each) expectManyZones();
  const read = (value: unknown): unknown =>
    value instanceof Temporal.Instant || readEpochNanos(checkEpochUnit(value), 'UTC');
  const constraints: unknown[] = [];
  const check = constrain(
    { name: 'isInstant', constraints, expectation: 'a moment', read },
    options,
  );
  const zoneOf = readZoneOption(options ?? undefined);
  const isZoneOfDto = typeof options?.zone === 'function';
  const convertMoments: Converter = (items, source) => {
    if (items.length === 0) return items;
    const preview = isZoneOfDto ? previewOfDto(source) : undefined;
    const zone = attempt(() => zoneOf(preview));
    if (zone instanceof Error) return items;

    const readInZone = readerIn(zone);
    const written = asWritten(items, source.fields);
    const converted = convertEach(written, (item) => {
      forgetReading(item);
      return readInZone(checkEpochUnit(item));
    });
    noteConversion(source.fields, { written, converted });
    if (isZoneOfDto) {
      const isOwnDto = ownDtoTest(source.prototype, constraints);
      settleLater({ written, converted }, readerAfter(zone, zoneOf, isOwnDto));
    }
    return converted;
  };
  return converting(check, convertMoments, options);
}

function readerIn(zone: string | undefined): InstantReader {
  if (zone === undefined) return appInstantReader('@IsInstant()');
  return (moment) => readMoment(moment, zone);
}

/** Reads a moment again if the whole DTO has another zone than the one that the transform found. */
function readerAfter(
  firstZone: string | undefined,
  zoneOf: ZoneReader,
  isOwnDto: (dto: object) => boolean,
): ReadAgain {
  return (written, dto) => {
    if (!isOwnDto(dto)) return undefined;
    const outcome = attempt(() => {
      const zone = zoneOf(dto);
      return zone === firstZone ? undefined : readerIn(zone)(written);
    });
    return outcome instanceof Error ? undefined : outcome;
  };
}

/**
 * Tells a DTO that has the decorator from one that only got a copy of the instant. A mapped type,
 * such as `PartialType`'s, is no instance of the class, but it shares the decorator's `constraints`.
 */
function ownDtoTest(prototype: object, constraints: unknown[]): (dto: object) => boolean {
  const byClass = new Map<unknown, boolean>();
  return (dto) => {
    if (dto instanceof prototype.constructor) return true;
    const known = byClass.get(dto.constructor);
    if (known !== undefined) return known;
    const rules = getMetadataStorage().getTargetValidationMetadatas(
      dto.constructor,
      '',
      false,
      false,
    );
    const isOwn = rules.some((rule) => rule.constraints === constraints);
    byClass.set(dto.constructor, isOwn);
    return isOwn;
  };
}

/** A transform cannot see the DTO. This has its class's defaults and getters, and the raw fields. */
function previewOfDto({ prototype, fields }: Source): unknown {
  const defaults = new (prototype.constructor as new () => object)();
  return Object.create(defaults, Object.getOwnPropertyDescriptors(fields));
}

function convertEach(items: readonly unknown[], convert: (item: unknown) => object): unknown[] {
  let unreadable = 0;
  const convertOrKeep = (item: unknown): unknown => {
    if (unreadable === MAX_UNREADABLE_ITEMS) return item;
    try {
      return convert(item);
    } catch (error) {
      if (!isInputError(error)) throw error;
      unreadable++;
      return item;
    }
  };
  // A body has room for 45,000 zeros, but for far fewer numbers that differ.
  const byNumber = new Map<number, unknown>();
  return items.map((item) => {
    if (typeof item !== 'number') return convertOrKeep(item);
    const known = byNumber.get(item);
    if (known !== undefined) return known;
    const outcome = convertOrKeep(item);
    byNumber.set(item, outcome);
    return outcome;
  });
}

function converting(
  check: PropertyDecorator,
  convert: Converter,
  options: ValidationOptions | undefined,
): PropertyDecorator {
  const transformer = transformerForFields();
  return (target, property) => {
    const transform = ({ value, obj = {} }: { value: unknown; obj?: object }): unknown => {
      const source = { prototype: target, fields: obj };
      const isList = options?.each && Array.isArray(value);
      return isList ? convert(value, source) : convert([value], source)[0];
    };
    transformer?.Transform(transform, { toClassOnly: true })(target, property);
    check(target, property);
  };
}
