import { DefaultValuePipe, type Type } from '@nestjs/common';
import { PARAMTYPES_METADATA, ROUTE_ARGS_METADATA } from '@nestjs/common/constants.js';
import { MetadataScanner, type ModulesContainer } from '@nestjs/core';
import { describeForOpenApi } from './open-api.js';
import { ParseInstantPipe } from './parse-instant.pipe.js';
import { ParsePlainDatePipe } from './parse-plain-date.pipe.js';
import { OPTIONS, type ParseTimePipeOptions } from './parse-time.js';

/** Keyed by the argument's source and position, such as `4:0` for a query parameter. */
type RouteArguments = Record<string, { index: number; data?: unknown; pipes?: unknown[] }>;

const FORMATS = [
  [ParsePlainDatePipe, 'date'],
  [ParseInstantPipe, 'date-time'],
] as const;

/** A pipe is given as an instance or as a class, and either may be of a subclass. */
function isPipeOf(kind: Type, pipe: unknown): boolean {
  return pipe === kind || (typeof pipe === 'function' ? pipe.prototype : pipe) instanceof kind;
}

/** Tells `ValidationPipe` and Swagger about each handler's parameters that our pipes read. */
export function declarePipedParameters(modules: ModulesContainer): void {
  const scanner = new MetadataScanner();
  for (const { controllers, providers, injectables } of modules.values()) {
    const instanceOf = (pipe: unknown): unknown => injectables.get(pipe as Type)?.instance ?? pipe;
    // Gateways and resolvers are providers.
    for (const { metatype } of [...controllers.values(), ...providers.values()]) {
      const owner = metatype as Type | null | undefined;
      if (!owner?.prototype) continue;
      for (const method of scanner.getAllMethodNames(owner.prototype as object)) {
        declareMethod(owner, method, instanceOf);
      }
    }
  }
}

function declareMethod(owner: Type, method: string, instanceOf: (pipe: unknown) => unknown): void {
  const prototype = owner.prototype as Record<string, object>;
  const args = Reflect.getMetadata(ROUTE_ARGS_METADATA, owner, method) as
    RouteArguments | undefined;
  for (const [key, { index, data, pipes = [] }] of Object.entries(args ?? {})) {
    const [, format] = FORMATS.find(([kind]) => pipes.some((pipe) => isPipeOf(kind, pipe))) ?? [];
    if (!format) continue;
    // A global ValidationPipe runs first, and would take a Temporal class for a DTO.
    const types = Reflect.getMetadata(PARAMTYPES_METADATA, prototype, method) as
      unknown[] | undefined;
    if (types) types[index] = Object;
    describeForOpenApi(prototype[method] as object, {
      source: Number.parseInt(key),
      name: data,
      format,
      isOptional: () => pipes.map(instanceOf).some(acceptsAbsence),
    });
  }
}

function acceptsAbsence(pipe: unknown): boolean {
  // Nest's own pipes keep theirs as `options`.
  const { options, [OPTIONS]: own = options } = pipe as Partial<
    Record<'options' | typeof OPTIONS, ParseTimePipeOptions>
  >;
  return pipe instanceof DefaultValuePipe || Boolean(own?.optional);
}
