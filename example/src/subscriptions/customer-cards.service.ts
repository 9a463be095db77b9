import { Injectable } from '@nestjs/common';
import { CardExpirationService } from 'nestjs-clock';
import { EntityManager } from 'typeorm';
import { Card } from '../cards/card.entity.js';
import type { Customer } from './customer.entity.js';

@Injectable()
export class CustomerCardsService {
  constructor(
    private readonly expiration: CardExpirationService,
    private readonly database: EntityManager,
  ) {}

  /** Stands in for a payment provider, which accepts the newest card unless it has expired. */
  async canBeCharged({ name, zone }: Customer): Promise<boolean> {
    const card = await this.database.findOne(Card, {
      where: { holder: name },
      order: { id: 'DESC' },
    });
    return card !== null && this.expiration.with({ zone }).validateExpiration(card) !== 'EXPIRED';
  }
}
