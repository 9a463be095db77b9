import { Injectable } from '@nestjs/common';
import { CardExpirationService, Temporal } from 'nestjs-clock';
import { EntityManager } from 'typeorm';
import { Card } from '../cards/card.entity.js';
import { BillingEvent } from './billing-event.entity.js';
import type { Customer } from './customer.entity.js';

export interface HistoryEntry {
  at: Temporal.Instant;
  text: string;
}

function entry({ createdAt }: { createdAt: Date }, text: string): HistoryEntry {
  return { at: Temporal.Instant.fromEpochMilliseconds(createdAt.getTime()), text };
}

@Injectable()
export class HistoryService {
  constructor(
    private readonly expiration: CardExpirationService,
    private readonly database: EntityManager,
  ) {}

  /** What happened to the customer's cards and subscription, oldest first. */
  async of({ name, zone }: Customer): Promise<HistoryEntry[]> {
    const cards = await this.database.findBy(Card, { holder: name });
    const events = await this.database.findBy(BillingEvent, { customerName: name });
    return [
      ...cards.flatMap((card) => this.ofCard(card, zone)),
      ...events.map((event) => entry(event, event.text)),
    ].sort((one, other) => Temporal.Instant.compare(one.at, other.at));
  }

  private ofCard(card: Card, zone: string): HistoryEntry[] {
    const label = `Card ${card.expirationDate}`;
    const { status, lastValidDate } = this.expiration.with({ zone }).inspect(card);
    const entries = [entry(card, `${label} added.`)];
    if (card.reminder) entries.push(entry(card.reminder, `${label} expires soon. Reminder sent.`));
    if (status === 'EXPIRED') {
      const at = lastValidDate.add({ days: 1 }).toZonedDateTime(zone).toInstant();
      entries.push({ at, text: `${label} expired.` });
    }
    return entries;
  }
}
