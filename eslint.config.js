import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import clock from 'nestjs-clock/eslint';
import tseslint from 'typescript-eslint';

export default defineConfig(
  globalIgnores(['**/dist/', 'coverage/', 'test/docs/extracted/', '**/*.generated.ts']),
  js.configs.recommended,
  tseslint.configs.strictTypeChecked,
  {
    languageOptions: {
      parserOptions: {
        projectService: {
          allowDefaultProject: ['eslint.config.js', 'jest.config.ts'],
          defaultProject: 'test/tsconfig.json',
        },
      },
    },
    rules: {
      // Nest declares option bags as classes, and means them to be passed as literals.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  {
    files: ['src/**', 'example/src/**', 'bench/**', 'scripts/**'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['src/**', 'example/src/**'],
    ignores: [
      'src/clock/system-time.ts',
      'src/clock/real-timers.ts',
      'src/testing/process/real-time.ts',
      'src/time-travel/page/browser/**',
    ],
    extends: [clock.configs.recommended],
    rules: { 'nestjs-clock/no-ambient-time': ['error', { timers: true }] },
  },
  {
    files: ['src/values/peers.ts'],
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    // Tests pass wrong types on purpose, and supertest's bodies are untyped.
    files: ['test/**', 'example/test/**'],
    rules: {
      '@typescript-eslint/no-unsafe-assignment': 'off',
      '@typescript-eslint/no-unsafe-member-access': 'off',
      '@typescript-eslint/no-non-null-assertion': 'off',
    },
  },
  {
    // These run inside the consumer projects, against packages that only those install.
    files: ['test/consumers/{node,libraries,jest,fixtures}/**', 'test/*/server/**'],
    extends: [tseslint.configs.disableTypeChecked],
    languageOptions: { globals: { console: 'readonly', fetch: 'readonly', process: 'readonly' } },
    rules: { '@typescript-eslint/no-extraneous-class': 'off' },
  },
);
