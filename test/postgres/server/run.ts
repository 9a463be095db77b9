// PostgreSQL on the clock, from the packed package, on a server of its own and with no superuser.
// RUNS sets how many random schemas are tried.
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECTS } from '../../consumers/projects.js';
import { install, npx, open } from '../../consumers/workspace.js';
import { freePort, postgresProgram } from '../../servers/services.js';
import { OwnServer } from './own-server.js';

const CHECKS: Record<string, { libraries: string[]; files: string[]; options: string[] }> = {
  // Only what depends on the runner and on how `pg` is loaded.
  'nest-11-jest': {
    libraries: [],
    files: ['app.spec.ts', 'database.ts'],
    options: [`--moduleNameMapper=${JSON.stringify({ '^(\\./database)\\.js$': '$1' })}`],
  },
  'nest-12-vitest': {
    libraries: ['postgres', 'kysely@0.28', 'drizzle-orm', 'fast-check'],
    files: readdirSync(import.meta.dirname).filter((file) => file !== 'run.ts'),
    // The specs mostly wait for the server.
    options: ['--maxWorkers=3'],
  },
};

export async function checkPostgres(): Promise<void> {
  process.env.POSTGRES_PROGRAMS = postgresProgram('postgres').replace(/postgres$/, '');
  const server = new OwnServer(await freePort());
  try {
    await server.start();
    process.env.OWN_POSTGRES_PORT = String(server.port);
    for (const project of PROJECTS) {
      const check = CHECKS[project.name];
      if (!check) continue;
      if (check.libraries.length > 0) install(open(project), ...check.libraries);
      // npm may have put an earlier pack back.
      const folder = open(project);
      for (const file of check.files) {
        cpSync(join(import.meta.dirname, file), join(folder, 'src', file));
      }
      npx(folder, ...project.testCommand, ...check.options, '--testTimeout=60000');
    }
  } finally {
    await server.remove();
  }
}
