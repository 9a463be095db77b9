import { MetadataScanner, type ModulesContainer } from '@nestjs/core';
import { declaredParts } from './provider-graph.js';

/** Whether a decorator has put `key` on a method of any provider or controller. */
export function hasMethodWithMetadata(modules: ModulesContainer, key: string): boolean {
  const scanner = new MetadataScanner();
  return declaredParts(modules).some(({ metatype }) => {
    const prototype = metatype?.prototype as Record<string, object> | undefined;
    const methods = prototype ? scanner.getAllMethodNames(prototype) : [];
    return methods.some((name) => Reflect.hasMetadata(key, prototype?.[name] ?? {}));
  });
}
