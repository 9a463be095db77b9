import { Injectable } from '@nestjs/common';
import { Clock, type Temporal } from 'nestjs-clock';
import { EntityManager } from 'typeorm';
import { Card } from '../cards/card.entity.js';
import { BillingEvent } from '../subscriptions/billing-event.entity.js';
import { Customer } from '../subscriptions/customer.entity.js';

const NAME = 'Demo customer';
const ZONE = 'Europe/Berlin';

function next31st(today: Temporal.PlainDate): Temporal.PlainDate {
  let date = today.add({ days: 1 });
  while (date.day !== 31) date = date.add({ days: 1 });
  return date;
}

/** The month as a card shows it: `02/28`. */
function asExpiry({ month, year }: Temporal.PlainDate): string {
  return [month, year % 100].map((part) => String(part).padStart(2, '0')).join('/');
}

@Injectable()
export class DemoService {
  constructor(
    private readonly clock: Clock,
    private readonly database: EntityManager,
  ) {}

  /**
   * Replaces the demo customer with one who signs up today. Whatever the date, the trial ends on a
   * 31st, and the card lasts for one renewal after that.
   */
  async startOver(): Promise<void> {
    const firstChargeOn = next31st(this.clock.withZone(ZONE).today());
    const expirationDate = asExpiry(firstChargeOn.add({ months: 1 }));

    await this.database.transaction(async (database) => {
      // Unlike delete, remove cascades to the cards' reminders.
      await database.remove(await database.findBy(Card, { holder: NAME }));
      await database.delete(BillingEvent, { customerName: NAME });
      await database.delete(Customer, { name: NAME });

      await database.insert(Card, { holder: NAME, expirationDate });
      await database.insert(Customer, {
        name: NAME,
        zone: ZONE,
        status: 'trial',
        firstChargeOn,
        nextChargeOn: firstChargeOn,
      });
      await database.insert(BillingEvent, {
        customerName: NAME,
        text: `Trial started. Free until ${firstChargeOn.toString()}.`,
      });
    });
  }
}
