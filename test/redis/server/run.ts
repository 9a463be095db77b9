// Redis on the clock: the followers on servers of their own, and then the packed package.
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECTS } from '../../consumers/projects.js';
import { install, npx, open, pack, run } from '../../consumers/workspace.js';
import { freePort, startRedis } from '../../servers/services.js';

const SPEC = 'libraries.spec.ts';

/** The checkout has ioredis 6 and BullMQ 6, so these are the versions before them. */
const LIBRARIES = [
  ...['ioredis@5', 'bullmq@5', 'bull@4', 'redis@5', 'keyv@5', '@keyv/redis@5'],
  '@nest-lab/throttler-storage-redis',
];

export async function checkRedis(): Promise<void> {
  console.log('\n== redis');
  run(
    '.',
    'npm',
    'test',
    '--silent',
    '--',
    'test/redis/server',
    '--runInBand',
    `--testPathIgnorePatterns=${SPEC}`,
  );

  // A folder inside the project shares its Nest and Jest, and leaves its other libraries alone.
  const project = PROJECTS.find(({ name }) => name === 'nest-11-jest')!;
  const projectFolder = open(project);
  const folder = join(projectFolder, 'src/redis');
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  install(folder, '--legacy-peer-deps', '--prefer-offline', pack(), ...LIBRARIES);
  cpSync(join(import.meta.dirname, SPEC), join(folder, SPEC));

  const port = await freePort();
  const server = await startRedis(port);
  process.env.OWN_REDIS_PORT = String(port);
  try {
    npx(projectFolder, ...project.testCommand);
  } finally {
    server.kill('SIGKILL');
  }
}
