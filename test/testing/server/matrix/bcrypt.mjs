import bcrypt from 'bcrypt';
import { check, checkEverywhere, elapsed } from './harness.mjs';

const hashAndCompare = async () => bcrypt.compare('secret', await bcrypt.hash('secret', 6));

await check('begun just before an advance', 0, async (clock) => {
  const end = hashAndCompare().then(() => elapsed(clock));
  clock.setTimeout(() => undefined, 5000);
  await clock.advance(5000);
  return end;
});
await checkEverywhere(['hash and compare', hashAndCompare, true]);
