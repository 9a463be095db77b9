// Staging from the packed package, on BullMQ 5 and 6. The checks mostly wait, so both run at once.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { guideProject } from '../../consumers/guides.js';

async function walkOn(folder: string, env: object) {
  const args = [
    '--no',
    '--',
    'tsx',
    '--test',
    '--test-reporter=spec',
    join(import.meta.dirname, 'walk.ts'),
  ];
  const child = spawn('npx', args, {
    env: { ...process.env, APP_FOLDER: folder, ...env },
    stdio: 'inherit',
  });
  const [code] = await once(child, 'exit');
  if (code !== 0) throw new Error(`The walk failed in ${folder}`);
}

export async function checkWalk() {
  const [withBullMq5, withBullMq6] = [11, 12].map((major) =>
    guideProject('test-the-whole-app', major),
  );
  console.log('\n== an advance that walks');
  await Promise.all([walkOn(withBullMq5, {}), walkOn(withBullMq6, { ALL_FAULTS: 'yes' })]);
}
