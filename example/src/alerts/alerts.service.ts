import { Injectable } from '@nestjs/common';
import { Clock, type Temporal } from 'nestjs-clock';

const CUT_OFF_HOUR = 17;

export interface Alert {
  sendOn: Temporal.PlainDate;
  afterCutOff: boolean;
  updatedAt: Temporal.Instant;
}

@Injectable()
export class AlertsService {
  constructor(private readonly clock: Clock) {}

  /** An alert raised at 17:00 or later goes out the next day. */
  raise(): Alert {
    // One reading, so the decision and its time stamp cannot fall on two sides of the cut-off.
    const at = this.clock.snapshot();
    const afterCutOff = at.zonedNow().hour >= CUT_OFF_HOUR;
    const sendOn = at.today().add({ days: afterCutOff ? 1 : 0 });
    return { sendOn, afterCutOff, updatedAt: at.now() };
  }
}
