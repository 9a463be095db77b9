import { Injectable } from '@nestjs/common';
import { Cron } from '@nestjs/schedule';
import { BusinessDateService, Temporal } from 'nestjs-clock';
import { EntityManager } from 'typeorm';
import { BillingEvent } from './billing-event.entity.js';
import { CustomerCardsService } from './customer-cards.service.js';
import { Customer } from './customer.entity.js';

/** The days to wait after the first, second and third failed payment. */
const RETRY_AFTER_DAYS = [1, 3, 5];

/**
 * Adds n months to the first date. Adding one month to the last renewal would turn the 31st into
 * the 28th in February, and leave it there.
 */
function renewalAfter(today: Temporal.PlainDate, first: Temporal.PlainDate): Temporal.PlainDate {
  for (let months = 1; ; months++) {
    const renewal = first.add({ months });
    if (Temporal.PlainDate.compare(renewal, today) > 0) return renewal;
  }
}

@Injectable()
export class BillingJob {
  constructor(
    private readonly dates: BusinessDateService,
    private readonly cards: CustomerCardsService,
    private readonly database: EntityManager,
  ) {}

  @Cron('0 4 * * *', { name: 'billing', timeZone: 'Europe/Berlin' })
  async chargeDueCustomers(): Promise<void> {
    for (const customer of await this.database.find(Customer)) {
      const today = this.dates.with({ zone: customer.zone }).today();
      // An earlier date is due too, so a night on which the job did not run loses no charge.
      if (Temporal.PlainDate.compare(customer.nextChargeOn, today) > 0) continue;

      if (await this.cards.canBeCharged(customer)) await this.renew(customer, today);
      else if (customer.status !== 'suspended') await this.retryOrSuspend(customer, today);
    }
  }

  private async renew(customer: Customer, today: Temporal.PlainDate): Promise<void> {
    const paid = customer.status === 'trial' ? 'Trial ended. Paid' : 'Paid';
    customer.status = 'active';
    customer.failedPayments = 0;
    customer.nextChargeOn = renewalAfter(today, customer.firstChargeOn);
    await this.record(customer, `${paid} until ${customer.nextChargeOn.toString()}.`);
  }

  private async retryOrSuspend(customer: Customer, today: Temporal.PlainDate): Promise<void> {
    const days = RETRY_AFTER_DAYS[customer.failedPayments];
    customer.failedPayments++;
    if (days === undefined) {
      customer.status = 'suspended';
      await this.record(customer, 'Payment failed. Suspended until there is a new card.');
    } else {
      customer.status = 'past due';
      customer.nextChargeOn = today.add({ days });
      await this.record(customer, `Payment failed. Retry on ${customer.nextChargeOn.toString()}.`);
    }
  }

  /** Saves the customer and the event in one transaction. */
  private async record(customer: Customer, text: string): Promise<void> {
    const event = this.database.create(BillingEvent, { customerName: customer.name, text });
    await this.database.save([customer, event]);
  }
}
