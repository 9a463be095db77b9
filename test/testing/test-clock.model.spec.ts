import fc from 'fast-check';
import { TestClock } from 'nestjs-clock/testing';
import { SEEDED } from '../property.js';

/** The plainest clock that follows the rules: a list, sorted whenever it is read. */
class Model {
  wall = 0;
  elapsed = 0;
  timers: { id: number; due: number; every?: number }[] = [];
  log: number[][] = [];

  inOrder() {
    return this.timers.sort((a, b) => a.due - b.due || a.id - b.id);
  }

  advance(millis: number) {
    const end = this.elapsed + millis;
    for (let [next] = this.inOrder(); next && next.due <= end; [next] = this.inOrder()) {
      this.moveTo(next.due);
      this.log.push([next.id, this.wall]);
      if (next.every) next.due += next.every;
      else this.timers.shift();
    }
    this.moveTo(end);
  }

  private moveTo(elapsed: number) {
    this.wall += elapsed - this.elapsed;
    this.elapsed = elapsed;
  }
}

const step = fc.tuple(
  fc.constantFrom('timeout', 'timeout', 'interval', 'sleep', 'cancel', 'cancel', 'set', 'advance'),
  fc.integer({ min: -3, max: 40 }),
);

it('agrees with a plain model on any sequence of calls', async () => {
  const property = fc.asyncProperty(
    fc.array(step, { minLength: 40, maxLength: 90 }),
    async (steps) => {
      const clock = new TestClock(0);
      const model = new Model();
      const log: number[][] = [];
      const cancels: { cancel(): void }[] = [];

      for (const [kind, amount] of steps) {
        const id = cancels.length;
        const note = () => void log.push([id, clock.epochMillis()]);
        const size = Math.abs(amount);
        const due = model.elapsed + Math.max(0, amount);
        if (kind === 'timeout') {
          cancels.push(clock.setTimeout(note, amount));
          model.timers.push({ id, due });
        } else if (kind === 'interval') {
          cancels.push(clock.setInterval(note, size + 5));
          model.timers.push({ id, due: model.elapsed + size + 5, every: size + 5 });
        } else if (kind === 'sleep') {
          const controller = new AbortController();
          clock.sleep(amount, { signal: controller.signal }).then(note, () => undefined);
          cancels.push({ cancel: () => controller.abort() });
          model.timers.push({ id, due });
        } else if (kind === 'cancel') {
          cancels[size % id]?.cancel();
          model.timers = model.timers.filter((timer) => timer.id !== size % id);
        } else if (kind === 'set') {
          clock.set(amount * 10);
          model.wall = amount * 10;
        } else {
          await clock.advance(size);
          model.advance(size);
        }
        expect([clock.epochMillis(), clock.monotonic()]).toEqual([model.wall, model.elapsed]);
      }
      expect(log).toEqual(model.log);
      expect(clock.pendingTimers().map(({ dueAt }) => dueAt.epochMilliseconds)).toEqual(
        model.inOrder().map(({ due }) => model.wall + due - model.elapsed),
      );
    },
  );
  await fc.assert(property, { ...SEEDED, numRuns: 150 });
});
