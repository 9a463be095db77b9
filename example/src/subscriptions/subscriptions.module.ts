import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { SessionModule } from '../session/session.module.js';
import { BillingEvent } from './billing-event.entity.js';
import { BillingJob } from './billing.job.js';
import { CustomerCardsService } from './customer-cards.service.js';
import { Customer } from './customer.entity.js';
import { HistoryService } from './history.service.js';
import { SubscriptionController } from './subscription.controller.js';

@Module({
  imports: [TypeOrmModule.forFeature([Customer, BillingEvent]), SessionModule],
  controllers: [SubscriptionController],
  providers: [BillingJob, CustomerCardsService, HistoryService],
})
export class SubscriptionsModule {}
