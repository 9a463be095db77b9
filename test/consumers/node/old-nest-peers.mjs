// Beside class-transformer 0.3 and @nestjs/schedule 3, only a feature that needs more says so.
import 'reflect-metadata';
import assert from 'node:assert/strict';
import { Cron, Interval, ScheduleModule } from '@nestjs/schedule';
import { Test } from '@nestjs/testing';
import transformer from 'class-transformer';
import validator from 'class-validator';
import { Clock, ClockModule } from 'nestjs-clock';
import { ScheduleOnClockModule } from 'nestjs-clock/schedule';
import { TestClock } from 'nestjs-clock/testing';
import { IsPlainDate } from 'nestjs-clock/validation';

const warnings = [];
process.emitWarning = (message) => warnings.push(message);

async function runsOf(decorate) {
  let runs = 0;
  class Jobs {
    run() {
      runs++;
    }
  }
  decorate(Jobs.prototype, 'run', { value: Jobs.prototype.run });
  const clock = new TestClock('2025-05-28');
  const imports = [ClockModule.forRoot({ clock }), ScheduleModule.forRoot(), ScheduleOnClockModule];
  const app = await Test.createTestingModule({ imports, providers: [Jobs] }).compile();
  await app.init();
  await clock.advance({ hours: 3 });
  await app.close();
  return runs;
}

assert.equal(await runsOf(Interval(3_600_000)), 3);
await assert.rejects(runsOf(Cron('0 * * * *')), /@nestjs\/schedule 4 or later/);

const today = Clock.fixed('2025-05-28').today();
assert.equal(JSON.stringify(transformer.classToPlain({ today })), '{"today":"2025-05-28"}');
assert.deepEqual(warnings, []);

class Booking {}
IsPlainDate()(Booking.prototype, 'from');
IsPlainDate()(Booking.prototype, 'to');
assert.equal(warnings.length, 1);
assert.match(warnings[0], /class-transformer 0\.5 or later/);
const booking = transformer.plainToClass(Booking, { from: '2025-05-28', to: 'soon' });
const refused = validator.validateSync(booking).map(({ property }) => property);
assert.deepEqual(refused, ['to']);
