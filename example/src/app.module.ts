import { Module } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { ClockModule } from 'nestjs-clock';
import { AlertsController } from './alerts/alerts.controller.js';
import { AlertsService } from './alerts/alerts.service.js';
import { BadTimeFilter } from './bad-time.filter.js';
import { CardsController } from './cards/cards.controller.js';
import { clockOptionsFromEnv } from './clock.options.js';
import { AgeController } from './people/age.controller.js';
import { PostsController } from './posts/posts.controller.js';
import { TimeController } from './time/time.controller.js';

@Module({
  imports: [ClockModule.forRootAsync({ useFactory: clockOptionsFromEnv })],
  controllers: [TimeController, CardsController, AgeController, PostsController, AlertsController],
  providers: [AlertsService, { provide: APP_FILTER, useClass: BadTimeFilter }],
})
export class AppModule {}
