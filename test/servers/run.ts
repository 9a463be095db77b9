// Runs each folder's `server/` checks, the test clock's with every core kept busy.
// RUNS sets how often each case is repeated. Arguments choose among the checks.
import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { checkWholeApp } from '../app/server/run.js';
import { chooseChecks } from '../choose-checks.js';
import { PROJECTS } from '../consumers/projects.js';
import { npx, open, run } from '../consumers/workspace.js';
import { checkPostgres } from '../postgres/server/run.js';
import { checkRedis } from '../redis/server/run.js';
import { checkWalk } from '../time-travel/server/run.js';
import { checkTimers } from '../timers/server/run.js';
import { checkBullMq } from '../bullmq/server/run.js';
import { checkMatrix } from '../testing/server/matrix.js';
import { freePort, owned, startPostgres, startRedis, stopAll } from './services.js';
import { checkTypeOrm } from '../typeorm/server/run.js';

const here = import.meta.dirname;
const withLibraries = PROJECTS.filter(({ specs }) => specs.includes('libraries'));
const isChosen = chooseChecks([
  ...['replicas', 'typeorm', 'redis', 'postgres', 'timers', 'app', 'walk', 'bullmq'],
  ...['matrix', 'jest-esm', ...withLibraries.map(({ name }) => name)],
]);

if (isChosen('replicas')) {
  for (const file of ['replicas.ts', 'job-replicas.ts']) {
    npx(
      '.',
      'tsx',
      '--tsconfig',
      join(here, 'tsconfig.json'),
      '--test',
      join('test/time-travel/server', file),
    );
  }
}
const projects = withLibraries.filter(({ name }) => isChosen(name));

const [postgres, redis] = [await freePort(), await freePort()];
await Promise.all([startPostgres(postgres), startRedis(redis)]);
const network = owned(fork(join(here, 'slow-network.ts'), [String(postgres), String(redis)]));
const [ports] = (await once(network, 'message')) as [number[]];
[process.env.POSTGRES_PORT, process.env.REDIS_PORT, process.env.HTTP_PORT] = ports.map(String);

if (isChosen('typeorm')) await checkTypeOrm(postgres);
if (isChosen('redis')) await checkRedis();
if (isChosen('postgres')) await checkPostgres();
if (isChosen('timers')) await checkTimers();
if (isChosen('app')) await checkWholeApp(postgres, redis);
if (isChosen('walk')) await checkWalk();
if (isChosen('bullmq')) checkBullMq();

const BURN_FOR_AN_HOUR = 'for (const end = Date.now() + 36e5; Date.now() < end; );';
for (let core = 0; core < availableParallelism(); core++) {
  owned(spawn(process.execPath, ['-e', BURN_FOR_AN_HOUR], { stdio: 'ignore' }));
}

if (isChosen('matrix')) await checkMatrix(postgres, redis);
if (isChosen('jest-esm')) {
  console.log('\n== jest-esm');
  const only = [
    'test/testing/server/specs',
    'test/testing/idle.spec',
    '--testPathIgnorePatterns=none',
    '--runInBand',
  ];
  run('.', 'npm', 'test', '--silent', '--', ...only);
}
for (const project of projects) {
  const folder = open(project);
  cpSync('test/testing/server/specs', join(folder, 'src'), { recursive: true });
  cpSync('test/bullmq/server/hold.spec.ts', join(folder, 'src/hold.spec.ts'));
  cpSync(join(here, '../testing/idle.spec.ts'), join(folder, 'src/idle.spec.ts'));
  npx(folder, ...project.testCommand);
}
stopAll();
