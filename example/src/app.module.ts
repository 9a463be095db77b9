import { Module } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { ScheduleModule } from '@nestjs/schedule';
import { ClockModule } from 'nestjs-clock';
import { TimeTravelModule } from 'nestjs-clock/time-travel';
import { AlertsController } from './alerts/alerts.controller.js';
import { AlertsService } from './alerts/alerts.service.js';
import { BadTimeFilter } from './bad-time.filter.js';
import { CardsController } from './cards/cards.controller.js';
import { CardsRepository } from './cards/cards.repository.js';
import { ExpiringCardsJob } from './cards/expiring-cards.job.js';
import { clockOptionsFromEnv, travelOptionsFromEnv } from './clock.options.js';
import { RetryService } from './payments/retry.service.js';
import { AgeController } from './people/age.controller.js';
import { SignUpController } from './people/sign-up.controller.js';
import { PostsController } from './posts/posts.controller.js';
import { SettlementController } from './settlement/settlement.controller.js';
import { TimeController } from './time/time.controller.js';

@Module({
  imports: [
    ClockModule.forRootAsync({ useFactory: clockOptionsFromEnv }),
    TimeTravelModule.forRootAsync({ useFactory: travelOptionsFromEnv }),
    ScheduleModule.forRoot(),
  ],
  controllers: [
    TimeController,
    CardsController,
    AgeController,
    SignUpController,
    PostsController,
    AlertsController,
    SettlementController,
  ],
  providers: [
    AlertsService,
    CardsRepository,
    ExpiringCardsJob,
    RetryService,
    { provide: APP_FILTER, useClass: BadTimeFilter },
  ],
})
export class AppModule {}
