// The timers option beside real libraries and servers, from the packed package.
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECTS } from '../../consumers/projects.js';
import { install, npx, open, run } from '../../consumers/workspace.js';
import { freePort, startPostgres, startRedis } from '../../servers/services.js';

const EVERY_PROJECT = ['croner', 'node-cron', 'lodash', '@types/lodash', 'bull@4'];

/** p-retry 4 is CommonJS, and leaves its timer to `retry`. Version 7 is an ES module with its own. */
const LIBRARIES: Record<string, string[]> = {
  'nest-11-jest': [...EVERY_PROJECT, 'p-retry@4'],
  'nest-12-vitest': [...EVERY_PROJECT, 'p-retry@7'],
};

const JEST = {
  testRegex: 'src/.*\\.spec\\.ts$',
  moduleNameMapper: { '^\\./shop\\.js$': './shop.ts' },
};
const AS_ES_MODULES = {
  useESM: true,
  tsconfig: { module: 'esnext', moduleResolution: 'bundler' },
};
const JEST_CONFIGS = {
  'timers-cjs.json': { ...JEST, transform: { '\\.ts$': 'ts-jest' } },
  'timers-esm.json': {
    ...JEST,
    extensionsToTreatAsEsm: ['.ts'],
    transform: { '\\.ts$': ['ts-jest', AS_ES_MODULES] },
  },
};

function runJest(folder: string) {
  for (const [name, config] of Object.entries(JEST_CONFIGS)) {
    writeFileSync(join(folder, name), JSON.stringify(config));
    const flags = 'extensionsToTreatAsEsm' in config ? ['--experimental-vm-modules'] : [];
    run(
      folder,
      process.execPath,
      ...flags,
      'node_modules/jest/bin/jest.js',

      '--config',
      name,
      '--verbose',
    );
  }
}

export async function checkTimers(): Promise<void> {
  const [postgres, redis] = [await freePort(), await freePort()];
  await Promise.all([startPostgres(postgres), startRedis(redis)]);
  process.env.TIMERS_POSTGRES_PORT = String(postgres);
  process.env.TIMERS_REDIS_PORT = String(redis);

  for (const project of PROJECTS) {
    const libraries = LIBRARIES[project.name];
    if (!libraries) continue;
    install(open(project), ...libraries);
    // npm may have put an earlier pack back.
    const folder = open(project);
    for (const file of ['libraries.spec.ts', 'shop.ts', 'kept-timers.cjs']) {
      cpSync(join(import.meta.dirname, file), join(folder, 'src', file));
    }
    if (project.testCommand[0] === 'jest') runJest(folder);
    else npx(folder, ...project.testCommand, '--reporter=verbose');
  }
}
