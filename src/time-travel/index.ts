export { type RedisClient, RedisTravelStore } from './redis-travel-store.js';
export { TimeTravelModule } from './time-travel.module.js';
export { TimeTravelService } from './time-travel.service.js';
export type {
  AuthorizeTravel,
  TimeTravelAsyncOptions,
  TimeTravelOptions,
  TimeTravelOptionsFactory,
} from './travel-settings.js';
export type { TravelStore } from './store/travel-store.js';
