/** A project as `nest new` makes it, less the tools that the checks do not run. */
export interface Project {
  name: string;
  manifest: { dependencies: Record<string, string> } & Record<string, unknown>;
  compilerOptions: Record<string, unknown>;
  files?: Record<string, string>;
  testCommand: [string, ...string[]];
  /** Installed only after the main entry has been shown to load without them. */
  optionalPeers: string[];
  /** Other libraries that its checks run beside. Kept here, so that a git install stays quick. */
  libraries: string[];
  /** The folders beside this file whose specs it runs. */
  specs: string[];
  /** Those of `node/` that it runs, beyond the ones that every project does. */
  scripts: string[];
}

const nest = (major: number) => ({
  '@nestjs/common': `^${major}`,
  '@nestjs/core': `^${major}`,
  '@nestjs/testing': `^${major}`,
  '@nestjs/platform-express': `^${major}`,
  '@types/node': '^20',
  'reflect-metadata': '^0.2',
  rxjs: '^7',
});

const ANY_NEST = [
  'date-holidays',
  'ioredis',
  'class-validator',
  'class-transformer',
  'ical.js',
  'csv-parse',
];

export const PGLITE = '@electric-sql/pglite';

const DATE_LIBRARIES = ['date-fns', 'dayjs', 'luxon', '@types/luxon', 'moment'];
const EVERY_VERSION = [
  'supertest',
  '@types/supertest',
  'sql.js',
  'pg',
  '@types/pg',
  'mysql2',
  ...DATE_LIBRARIES,
];

const appLibraries = (major: 11 | 12) => [
  ...EVERY_VERSION,
  ...['swagger', 'websockets', 'platform-ws', 'microservices', 'jwt', 'passport', 'typeorm'].map(
    (name) => `@nestjs/${name}@${major}`,
  ),
  ...['graphql', 'apollo'].map((name) => `@nestjs/${name}@${major + 2}`),
  ...['graphql@16', '@apollo/server', '@as-integrations/express5', '@types/ws', 'esbuild'],
  ...['passport', 'passport-jwt', '@types/passport-jwt', '@nestjs/throttler', 'cache-manager'],
  ...['keyv', 'bullmq', 'webpack'],
];

const jest = {
  moduleFileExtensions: ['js', 'json', 'ts'],
  rootDir: 'src',
  testRegex: '.*\\.spec\\.ts$',
  transform: { '^.+\\.(t|j)s$': 'ts-jest' },
  testEnvironment: 'node',
  // The manual's snippets import their files as an ES module does.
  moduleNameMapper: { '^(\\./.*(module|scalar))\\.js$': ['$1.js', '$1.ts'] },
};

const everyVersion = {
  declaration: true,
  emitDecoratorMetadata: true,
  experimentalDecorators: true,
  allowSyntheticDefaultImports: true,
  outDir: './dist',
  skipLibCheck: true,
};

const nodeNext = {
  ...everyVersion,
  module: 'nodenext',
  moduleResolution: 'nodenext',
  esModuleInterop: true,
  isolatedModules: true,
  target: 'ES2023',
};

export const PROJECTS: Project[] = [
  {
    name: 'nest-10-jest',
    manifest: {
      jest,
      dependencies: {
        ...nest(10),
        typescript: '^5.1',
        jest: '^29',
        'ts-jest': '^29',
        '@types/jest': '^29',
      },
    },
    compilerOptions: { ...everyVersion, module: 'commonjs', target: 'ES2021', baseUrl: './' },
    testCommand: ['jest'],
    optionalPeers: [
      ...ANY_NEST,
      '@nestjs/schedule@6',
      '@nestjs/platform-fastify@10',
      'eslint@9',
      'typeorm@0.3',
    ],
    libraries: [...EVERY_VERSION, '@nestjs/typeorm@10', '@typescript-eslint/parser'],
    specs: ['app'],
    scripts: [],
  },
  {
    name: 'nest-11-jest',
    manifest: {
      // The cure that countryCalendar's error gives. The Nest 10 project checks the error itself.
      overrides: { 'date-chinese': '2.1.4' },
      jest,
      dependencies: {
        ...nest(11),
        typescript: '^5.7',
        jest: '^30',
        'ts-jest': '^29',
        '@types/jest': '^30',
      },
    },
    compilerOptions: { ...nodeNext, strictNullChecks: true },
    testCommand: ['jest'],
    optionalPeers: [
      ...ANY_NEST,
      '@nestjs/schedule@6',
      '@nestjs/platform-fastify@11',
      'eslint@10',
      'typeorm@0.3',
    ],
    libraries: [
      ...appLibraries(11),
      '@nestjs/cache-manager@3',
      'jose@5',
      '@golevelup/ts-jest',
      'jest-mock-extended',
      '@typescript-eslint/parser',
    ],
    specs: ['app', 'libraries', 'jest'],
    scripts: ['bundle', 'webpack', 'global-date'],
  },
  {
    name: 'nest-12-vitest',
    manifest: { type: 'module', dependencies: { ...nest(12), typescript: '~6.0', vitest: '^4' } },
    compilerOptions: { ...nodeNext, strict: true, rootDir: '.', types: ['vitest/globals', 'node'] },
    files: {
      'vitest.config.ts': `import { defineConfig } from 'vitest/config';
export default defineConfig({ test: { globals: true, include: ['src/**/*.spec.ts'] } });`,
    },
    testCommand: ['vitest', 'run'],
    optionalPeers: [
      ...ANY_NEST,
      '@nestjs/schedule@12',
      '@nestjs/platform-fastify@12',
      'oxlint',
      'typeorm@1',
    ],
    libraries: [
      ...appLibraries(12),
      '@nestjs/cache-manager@12',
      'jose',
      '@playwright/test',
      PGLITE,
      'helmet',
      '@fastify/helmet',
    ],
    specs: ['app', 'libraries'],
    scripts: [
      'bundle',
      'webpack',
      'global-date',
      'hooks-off',
      'large-files',
      'host-zones',
      'http2',
      'control-page',
      'control-page-bundled',
    ],
  },
];
