// Redis on the clock: the followers on servers of their own, and then the packed package.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECTS, type Project } from '../../consumers/projects.js';
import { npx, open, run } from '../../consumers/workspace.js';
import { freePort, startRedis } from '../../servers/services.js';

const LIBRARIES_SPEC = 'libraries.spec.ts';

/** The checkout has ioredis 6 and BullMQ 6, so this project has the versions before them. */
const PROJECT: Project = {
  ...PROJECTS.find(({ name }) => name === 'nest-11-jest')!,
  name: 'redis-libraries',
  optionalPeers: ['ioredis@5', 'bullmq@5'],
  libraries: [
    ...['redis', 'keyv', '@keyv/redis', 'bull@4', 'supertest', '@types/supertest'],
    ...['@nestjs/throttler', '@nest-lab/throttler-storage-redis'],
  ],
};

export async function checkRedis(): Promise<void> {
  console.log('\n== redis');
  const only = ['test/redis/server', `--testPathIgnorePatterns=${LIBRARIES_SPEC}`];
  run('.', 'npm', 'test', '--silent', '--', ...only);

  const folder = open(PROJECT);
  cpSync(join(import.meta.dirname, LIBRARIES_SPEC), join(folder, 'src', LIBRARIES_SPEC));
  const port = await freePort();
  const server = await startRedis(port);
  process.env.OWN_REDIS_PORT = String(port);
  try {
    npx(folder, ...PROJECT.testCommand);
  } finally {
    server.kill('SIGKILL');
  }
}
