import { Controller, Get, Query } from '@nestjs/common';
import { BusinessDateService, ParseInstantPipe, type Temporal } from 'nestjs-clock';

interface Settlement {
  tradeDate: Temporal.PlainDate;
  settlementDate: Temporal.PlainDate;
}

@Controller('settlement-date')
export class SettlementController {
  constructor(private readonly dates: BusinessDateService) {}

  /** T+2 for a trade made at `tradedAt`, or now. */
  @Get()
  settle(
    @Query('tradedAt', new ParseInstantPipe({ optional: true })) tradedAt?: Temporal.Instant,
  ): Settlement {
    const tradeDate = this.dates.businessDate(tradedAt);
    return { tradeDate, settlementDate: this.dates.addBusinessDays(2, tradeDate) };
  }
}
