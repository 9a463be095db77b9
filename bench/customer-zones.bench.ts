import { BusinessDateService, CardExpirationService, Clock } from 'nestjs-clock';
import { costs, cycle, liveMegabytes, report } from './measure.js';

const ZONES = Intl.supportedValuesOf('timeZone').slice(0, 400);
const OPTIONS = { openingHours: '09:00-17:00' };
const zone = cycle(ZONES);

/** The peer is a service that was built by hand for each zone, and kept. */
function compare<Service extends { with(options: { zone: string }): Service }>(
  create: (clock: Clock) => Service,
  calls: Record<string, (service: Service) => unknown>,
): void {
  const service = create(Clock.system());
  const kept = cycle(ZONES.map((each) => create(Clock.system(each))));
  for (const [name, call] of Object.entries(calls)) {
    const [own, peer] = costs(
      [`with({ zone }).${name}`, (i) => call(service.with({ zone: zone(i) }))],
      [`${name} on a kept service`, (i) => call(kept(i))],
    );
    report('  with / kept', own / peer, 'x', { atMost: 3 });
  }
}

compare((clock) => new CardExpirationService(clock), {
  validateExpiration: (cards) => cards.validateExpiration('06/30'),
  inspect: (cards) => cards.inspect('06/30'),
});
compare((clock) => new BusinessDateService(clock, OPTIONS), {
  today: (dates) => dates.today(),
  businessDate: (dates) => dates.businessDate(),
  isOpen: (dates) => dates.isOpen(),
  nextClosing: (dates) => dates.nextClosing(),
  addBusinessTime: (dates) => dates.addBusinessTime('8h'),
});

const dates = new BusinessDateService(Clock.system(), OPTIONS);
costs([
  'with({ zone, openingHours }).isOpen',
  (i) => dates.with({ zone: zone(i), openingHours: '08:00-16:00' }).isOpen(),
]);

const time = (minutes: number): string => new Date(minutes * 60_000).toISOString().slice(11, 16);

/** Each customer has other hours, and one of 2,800 fixed offsets. */
function serveCustomers(from: number, to: number): void {
  for (let i = from; i < to; i++) {
    const offset = `${i % 2 === 0 ? '+' : '-'}${time((i >> 1) % 1400)}`;
    const openingHours = `${time(i % 701)}-${time(720 + (i % 709))}`;
    dates.with({ zone: offset }).with({ openingHours }).isOpen();
  }
}
serveCustomers(0, 10_000);
const before = liveMegabytes();
serveCustomers(10_000, 210_000);
report('memory kept after 200,000 more customers', liveMegabytes() - before, 'MB', { atMost: 15 });
