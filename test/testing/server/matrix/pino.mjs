import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import pino from 'pino';
import { check, checkEverywhere } from './harness.mjs';

const destination = `pino-${process.pid}.log`;
const transport = pino.transport({ target: 'pino/file', options: { destination } });
const ready = once(transport, 'ready');
const logger = pino(transport);
let lines = 0;

async function logAroundWork() {
  logger.info('before');
  const { length } = await readFile(import.meta.filename);
  logger.info('after');
  lines += 2;
  return length > 0;
}

await checkEverywhere(['logging through a worker thread', logAroundWork, true]);
await ready;
transport.ref();
transport.end();
await once(transport, 'close');
const written = readFileSync(destination, 'utf8').split('\n').length - 1;
rmSync(destination);
await check('every line is written', lines, async () => written, 1);
