// BullMqOnClockModule on each major version of BullMQ, from the packed package.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECTS } from '../../consumers/projects.js';
import { install, npx, open } from '../../consumers/workspace.js';

const LIBRARIES: Record<string, string[]> = {
  'nest-11-jest': ['bullmq@5', '@nestjs/bullmq@11'],
  'nest-12-vitest': ['bullmq@6', '@nestjs/bullmq@12'],
};

/** Uses the Redis at `REDIS_PORT`. */
export function checkBullMq() {
  for (const project of PROJECTS) {
    const libraries = LIBRARIES[project.name];
    if (!libraries) continue;
    install(open(project), ...libraries);
    // npm may have put an earlier pack back.
    const folder = open(project);
    const spec = join(import.meta.dirname, 'bullmq-on-clock.spec.ts');
    cpSync(spec, join(folder, 'src/bullmq-on-clock.spec.ts'));
    npx(folder, ...project.testCommand);
  }
}
