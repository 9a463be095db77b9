import { randomUUID } from 'node:crypto';
import type { DynamicModule, FactoryProvider, ModuleMetadata, Type } from '@nestjs/common';
import { ClockConfigError } from '../values/errors.js';
import { checkOptionNames } from '../values/options.js';

/** Nest's three usual ways to give a module its options. */
export type AsyncOptions<Options, Factory> = Pick<ModuleMetadata, 'imports'> &
  (
    | {
        useFactory: FactoryProvider<Options>['useFactory'];
        inject?: FactoryProvider['inject'];
        useClass?: never;
        useExisting?: never;
      }
    | { useClass: Type<Factory>; useFactory?: never; useExisting?: never }
    | { useExisting: Type<Factory> | string | symbol; useFactory?: never; useClass?: never }
  );

/** How one module turns its options into a provider. */
interface RootRecipe<Options, Factory> {
  /** Checks the options, and is the token that they are provided under. */
  readonly settings: new (options: Options) => unknown;
  readonly askFactory: (factory: Factory) => Options | Promise<Options>;
}

/** What `forRootAsync` gives: a global module that exports its settings. */
export function rootModule<Options, Factory>(
  module: Type,
  options: AsyncOptions<Options, Factory>,
  { settings, askFactory }: RootRecipe<Options, Factory>,
): DynamicModule & Required<Pick<DynamicModule, 'providers'>> {
  const owner = `${module.name}.forRootAsync`;
  checkOptionNames(options, ['imports', 'inject', 'useFactory', 'useClass', 'useExisting'], owner);
  const { useFactory, useClass, useExisting } = options;
  if ([useFactory, useClass, useExisting].filter(Boolean).length !== 1) {
    throw new ClockConfigError(`${owner} takes one of useFactory, useClass and useExisting.`);
  }
  const factoryToken = useClass ?? useExisting;
  const load: (...args: Factory[]) => Options | Promise<Options> = useFactory ?? askFactory;
  const providers = [
    ...(useClass ? [useClass] : []),
    {
      provide: settings,
      inject: options.useFactory ? (options.inject ?? []) : factoryToken ? [factoryToken] : [],
      useFactory: async (...args: Factory[]) => new settings(await load(...args)),
    },
    // Nest 10 merges dynamic modules that look alike, which would hide a second call.
    { provide: `${module.name} call`, useValue: randomUUID() },
  ];
  return { module, global: true, imports: options.imports ?? [], providers, exports: [settings] };
}
