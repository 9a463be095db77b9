import { Injectable } from '@nestjs/common';
import { Cron } from '@nestjs/schedule';
import { CardExpirationService } from 'nestjs-clock';
import { CardsRepository } from './cards.repository.js';

@Injectable()
export class ExpiringCardsJob {
  constructor(
    private readonly cards: CardsRepository,
    private readonly expiration: CardExpirationService,
  ) {}

  // Without timeZone, production would run this in the host's zone.
  @Cron('0 3 * * *', { timeZone: 'Europe/Berlin' })
  async remindHolders(): Promise<void> {
    for (const card of await this.cards.findUnreminded()) {
      const { status, daysLeft } = this.expiration.inspect(card);
      if (status === 'EXPIRES_SOON') await this.cards.addReminder({ cardId: card.id, daysLeft });
    }
  }
}
