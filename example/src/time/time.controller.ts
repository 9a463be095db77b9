import { Controller, Get } from '@nestjs/common';
import { BusinessDateService, Clock, type Temporal } from 'nestjs-clock';

interface Time {
  instant: Temporal.Instant;
  date: Temporal.PlainDate;
  zone: string;
  text: string;
}

@Controller('time')
export class TimeController {
  constructor(private readonly clock: Clock) {}

  @Get()
  time(): Time {
    const at = this.clock.snapshot();
    const text = new BusinessDateService(at).formatNow();
    return { instant: at.now(), date: at.today(), zone: at.zone, text };
  }
}
