/** @jest-config-loader esbuild-register */
import { availableParallelism } from 'node:os';
import type { Config } from 'jest';

const config: Config = {
  roots: ['<rootDir>/src', '<rootDir>/test', '<rootDir>/example/test'],
  testRegex: '[.-]spec\\.ts$',
  testPathIgnorePatterns: ['/test/consumers/', '/test/docs/extracted/', '/server/'],
  collectCoverageFrom: ['src/**/*.ts', '!src/time-travel/page/browser/**'],
  // Many specs wait in real time, so two workers pay even on two cores.
  maxWorkers: Math.max(2, availableParallelism() - 1),
  testTimeout: 60_000,
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['ts-jest', { useESM: true, tsconfig: '<rootDir>/test/tsconfig.json' }] },
  moduleNameMapper: {
    '^nestjs-clock$': '<rootDir>/src/index.ts',
    '^nestjs-clock/(.+)$': '<rootDir>/src/$1/index.ts',
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
  setupFilesAfterEnv: ['<rootDir>/src/testing/index.ts'],
};

export default config;
