// A Temporal value has no fields, so whatever copies or prints an object by its fields sees `{}`.
import { inspect } from 'node:util';
import { isTemporal, kindOf } from './kind.js';
import { requireFromDisk } from './require-from-disk.js';
import { Temporal } from './temporal.js';
import { warnOnce } from './warn.js';
import { requireClassTransformer } from './class-transformer.peer.js';

/** The parts of class-transformer that we use. */
export interface ClassTransformer {
  classToPlain(value: object): Record<string, unknown>;
  plainToClass<Instance>(type: new () => Instance, value: object): Instance;
  Transform(
    convert: (field: { value: unknown }) => unknown,
    options: { toClassOnly: boolean },
  ): PropertyDecorator;
}

type Transform = (source: unknown, value: unknown, type: unknown, ...rest: unknown[]) => unknown;

interface ExecutorModule {
  readonly TransformOperationExecutor?: { readonly prototype: { transform: Transform } };
}

/** Makes `console.log`, and so Nest's logger, print a Temporal value's ISO text. */
export function showTemporalInLogs(): void {
  for (const name of Object.getOwnPropertyNames(Temporal)) {
    const { prototype } = Reflect.get(Temporal, name) as { prototype?: object };
    if (!prototype || inspect.custom in prototype) continue;
    Object.defineProperty(prototype, inspect.custom, {
      configurable: true,
      writable: true,
      value(this: { toJSON(): string }): unknown {
        // Nest's JSON logger prints this as it is, so it must read well alone.
        return this === prototype ? kindOf(this) : this.toJSON();
      },
    });
  }
}

/** Node's build, the one that bundlers may prefer, and the only one of 0.3.1 and earlier. */
const BUILDS = ['class-transformer/cjs', 'class-transformer/esm5', 'class-transformer'];

const load = (path: string): unknown => requireClassTransformer(path) ?? requireFromDisk(path);

let transformer: ClassTransformer | undefined;
let canConvert: boolean | undefined;

/**
 * As {@link passTemporalValues}, and returns class-transformer, for a decorator that converts a
 * field. If the installed version is too old for that, it warns and returns nothing.
 */
export function transformerForFields(): ClassTransformer | undefined {
  passTemporalValues();
  if (!transformer || (canConvert ??= givesFieldToConverter(transformer))) return transformer;
  warnOnce(
    'CLOCK_OLD_CLASS_TRANSFORMER',
    '@IsPlainDate() and @IsInstant() check their fields, but cannot convert them with this old ' +
      'class-transformer. Install class-transformer 0.5 or later.',
  );
  return undefined;
}

/** Up to 0.3.1, a converter got the bare value. */
function givesFieldToConverter(library: ClassTransformer): boolean {
  class Probe {
    field: unknown;
  }
  library.Transform(({ value }) => value, { toClassOnly: true })(Probe.prototype, 'field');
  return library.plainToClass(Probe, { field: 1 }).field === 1;
}

/**
 * Makes class-transformer, if it is installed, pass Temporal values through as it does a `Date`. It
 * has no option for that, and would call a value's constructor with no arguments.
 */
export function passTemporalValues(): void {
  if (transformer) return;
  transformer = load('class-transformer') as ClassTransformer | undefined;
  if (!transformer) return;
  const date = new Temporal.PlainDate(2000, 1, 1);
  const isKept = (): boolean => transformer?.classToPlain({ date }).date === date;
  for (const build of BUILDS) {
    if (isKept()) return;
    wrapExecutor(load(`${build}/TransformOperationExecutor.js`) as ExecutorModule | undefined);
  }
  if (!isKept()) {
    warnOnce(
      'CLOCK_SERIALIZER',
      'This build of class-transformer will turn Temporal values into {}. Use its version 0.5, ' +
        'and in a bundle mark it as external.',
    );
  }
}

function wrapExecutor(executor: ExecutorModule | undefined): void {
  const prototype = executor?.TransformOperationExecutor?.prototype;
  if (typeof prototype?.transform !== 'function') return;
  const { transform } = prototype;
  prototype.transform = function (source, value, type, ...rest): unknown {
    const isKept = isTemporal(value)
      ? type !== String
      : isTemporal((type as { prototype?: unknown } | undefined)?.prototype);
    return isKept ? value : transform.call(this, source, value, type, ...rest);
  };
}
