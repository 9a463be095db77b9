// Libraries that keep real timers around work on the clock.
import CircuitBreaker from 'opossum';
import retry from 'p-retry';
import { check, checkWarns, elapsed } from './harness.mjs';

const retryAgainstTimeout = async (clock) => {
  const flaky = (attempt) => (attempt < 3 ? Promise.reject(new Error('Busy')) : 'paid');
  const result = await clock.run(() => Promise.race([retry(flaky), clock.sleep(30_000)]));
  return [elapsed(clock), result];
};
await check("p-retry's default pauses", [0, 'paid'], retryAgainstTimeout, 1);

async function fire(clock, timeout) {
  const breaker = new CircuitBreaker(() => clock.sleep(500).then(() => 'paid'), { timeout });
  return clock.run(() => breaker.fire()).finally(() => breaker.shutdown());
}
const warning = /a real timer of 200 ms set by opossum.*3000 ms or longer/;
await checkWarns("opossum's short timeout", warning, (clock) => fire(clock, 200).catch(String));
await check('the timeout that the warning advises', 'paid', (clock) => fire(clock, 3000));
