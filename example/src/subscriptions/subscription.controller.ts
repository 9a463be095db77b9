import { Controller, Get, NotFoundException, UseGuards } from '@nestjs/common';
import { ApiBearerAuth } from '@nestjs/swagger';
import { Clock, type Temporal } from 'nestjs-clock';
import { EntityManager } from 'typeorm';
import { SessionGuard, User } from '../session/session.guard.js';
import { CustomerCardsService } from './customer-cards.service.js';
import { Customer, type SubscriptionStatus } from './customer.entity.js';
import { type HistoryEntry, HistoryService } from './history.service.js';

interface Subscription {
  name: string;
  zone: string;
  status: SubscriptionStatus;
  nextChargeOn: Temporal.PlainDate | null;
  canBeCharged: boolean;
  now: Temporal.Instant;
  history: HistoryEntry[];
}

@ApiBearerAuth()
@UseGuards(SessionGuard)
@Controller('subscription')
export class SubscriptionController {
  constructor(
    private readonly clock: Clock,
    private readonly cards: CustomerCardsService,
    private readonly history: HistoryService,
    private readonly database: EntityManager,
  ) {}

  @Get()
  async show(@User() name: string): Promise<Subscription> {
    const customer = await this.database.findOneBy(Customer, { name });
    if (!customer) throw new NotFoundException('This user has no subscription.');
    const { zone, status } = customer;
    const nextChargeOn = status === 'suspended' ? null : customer.nextChargeOn;
    const history = await this.history.of(customer);
    const canBeCharged = await this.cards.canBeCharged(customer);
    return { name, zone, status, nextChargeOn, canBeCharged, now: this.clock.now(), history };
  }
}
