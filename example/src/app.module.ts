import { ClassSerializerInterceptor, Module, ValidationPipe } from '@nestjs/common';
import { APP_FILTER, APP_INTERCEPTOR, APP_PIPE } from '@nestjs/core';
import { ScheduleModule } from '@nestjs/schedule';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ClockExceptionFilter, ClockModule } from 'nestjs-clock';
import { AppOnClockModule } from 'nestjs-clock/app';
import { ScheduleOnClockModule } from 'nestjs-clock/schedule';
import { TimeTravelModule } from 'nestjs-clock/time-travel';
import { TypeOrmOnClockModule } from 'nestjs-clock/typeorm';
import { AlertsController } from './alerts/alerts.controller.js';
import { AlertsService } from './alerts/alerts.service.js';
import { CardsModule } from './cards/cards.module.js';
import { appOptionsFromEnv, clockOptionsFromEnv, travelOptionsFromEnv } from './clock.options.js';
import { databaseOptionsFromEnv } from './database.options.js';
import { DemoController } from './demo/demo.controller.js';
import { DemoService } from './demo/demo.service.js';
import { RetryService } from './payments/retry.service.js';
import { AgeController } from './people/age.controller.js';
import { SignUpController } from './people/sign-up.controller.js';
import { PostsController } from './posts/posts.controller.js';
import { SettlementController } from './settlement/settlement.controller.js';
import { SubscriptionsModule } from './subscriptions/subscriptions.module.js';
import { DeadlineController } from './support/deadline.controller.js';
import { TimeController } from './time/time.controller.js';

@Module({
  imports: [
    ClockModule.forRootAsync({ useFactory: clockOptionsFromEnv }),
    TimeTravelModule.forRootAsync({ useFactory: travelOptionsFromEnv }),
    AppOnClockModule.forRootAsync({ useFactory: appOptionsFromEnv }),
    TypeOrmModule.forRootAsync({ useFactory: databaseOptionsFromEnv }),
    ScheduleModule.forRoot(),
    // With these two, rows and jobs follow a test's clock even while AppOnClockModule is off.
    TypeOrmOnClockModule,
    ScheduleOnClockModule,
    CardsModule,
    SubscriptionsModule,
  ],
  controllers: [
    DemoController,
    TimeController,
    AgeController,
    SignUpController,
    PostsController,
    AlertsController,
    SettlementController,
    DeadlineController,
  ],
  providers: [
    DemoService,
    AlertsService,
    RetryService,
    { provide: APP_FILTER, useClass: ClockExceptionFilter },
    { provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor },
    { provide: APP_PIPE, useValue: new ValidationPipe({ transform: true, whitelist: true }) },
  ],
})
export class AppModule {}
