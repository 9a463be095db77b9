import type { BusinessDateService } from '../business-date/business-date.service.js';
import type { CardExpirationService } from '../cards/card-expiration.service.js';
import type { Clock } from '../clock/clock.js';

/** One app's clock and services. It does not hold the app, so keeping it keeps little. */
export interface AppServices {
  readonly clock: Clock;
  readonly dates: BusinessDateService;
  readonly cards: CardExpirationService;
}
