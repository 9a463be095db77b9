import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';

const OPT_IN =
  'time-travel schedule validation global-date typeorm eslint testing holidays bullmq ' +
  'redis postgres timers';

/** A file may import its own folder, and the layers after its own. */
const LAYERS = [
  'index.ts app',
  OPT_IN,
  'module jobs',
  'http',
  'current-app',
  'cards business-date',
  'calendar',
  'nest',
  'clock',
  'values',
];

const folderOf = (file: string) => relative('src', file).split('/')[0]!;
const layerOf = (file: string) =>
  LAYERS.findIndex((layer) => layer.split(' ').includes(folderOf(file)));

function importsOf(file: string, { withTypes = false } = {}) {
  const text = readFileSync(file, 'utf8');
  const source = withTypes ? text : text.replace(/^import type [^;]+;/gm, '');
  const names = ts
    .preProcessFile(source, true, false)
    .importedFiles.map(({ fileName }) => fileName);
  return {
    files: names
      .filter((name) => name.startsWith('.'))
      .map((name) => join(dirname(file), name).replace(/\.js$/, '.ts')),
    packages: names
      .filter((name) => !/^(\.|node:)/.test(name))
      .map((name) => /^(@[^/]+\/)?[^/]+/.exec(name)![0]),
  };
}

function loadedBy(entry: string) {
  const files = new Set([join('src', entry)]);
  for (const file of files) for (const next of importsOf(file).files) files.add(next);
  return [...new Set([...files].flatMap((file) => importsOf(file).packages))].sort();
}

const FILES = readdirSync('src', { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => join('src', name));

const IMPORTS = new Map(FILES.map((file) => [file, importsOf(file, { withTypes: true }).files]));

it('gives every folder a layer', () => {
  expect(readdirSync('src').sort()).toEqual(LAYERS.join(' ').split(' ').sort());
});

it('imports only downward', () => {
  const upward = [...IMPORTS].flatMap(([file, imports]) =>
    imports
      .filter((next) => folderOf(next) !== folderOf(file) && layerOf(next) <= layerOf(file))
      .map((next) => [file, next]),
  );
  expect(FILES.length).toBeGreaterThan(50);
  expect(upward).toEqual([]);
});

it('has no import cycle, not even of types', () => {
  const cycles: string[] = [];
  const done = new Set<string>();
  const visit = (file: string, path: string[]) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(' > '));
    if (path.includes(file) || done.has(file)) return;
    for (const next of IMPORTS.get(file) ?? []) visit(next, [...path, file]);
    done.add(file);
  };
  for (const file of FILES) visit(file, []);
  expect(cycles).toEqual([]);
});

const NEST = ['@nestjs/common', '@nestjs/core'];

it.each([
  ['index.ts', [...NEST, 'rxjs', 'temporal-polyfill']],
  ['time-travel/index.ts', [...NEST, 'temporal-polyfill']],
  ['schedule/index.ts', [...NEST, '@nestjs/schedule', 'temporal-polyfill']],
  ['validation/index.ts', [...NEST, 'class-validator', 'temporal-polyfill']],
  ['global-date/index.ts', [...NEST, 'temporal-polyfill']],
  ['typeorm/index.ts', [...NEST, 'temporal-polyfill', 'typeorm']],
  ['app/index.ts', [...NEST, 'temporal-polyfill']],
  ['bullmq/index.ts', [...NEST, 'temporal-polyfill']],
  ['testing/index.ts', ['temporal-polyfill']],
  ['holidays/index.ts', ['temporal-polyfill']],
  ['cards/card-expiry.ts', ['temporal-polyfill']],
  ['eslint/index.ts', []],
])('%s loads only %j, which the manifest declares', (entry, packages) => {
  const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(loadedBy(entry)).toEqual(packages);
  expect(Object.keys({ ...dependencies, ...peerDependencies } as object)).toEqual(
    expect.arrayContaining(packages),
  );
});
