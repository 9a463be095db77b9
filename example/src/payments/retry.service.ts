import { Injectable } from '@nestjs/common';
import { Clock } from 'nestjs-clock';

const ATTEMPTS = 4;

@Injectable()
export class RetryService {
  constructor(private readonly clock: Clock) {}

  /** Tries four times, one, two and four seconds apart, then throws the last error. */
  async withBackOff<Result>(attempt: () => Promise<Result>): Promise<Result> {
    for (let failures = 0; failures < ATTEMPTS - 1; failures++) {
      try {
        return await attempt();
      } catch {
        await this.clock.sleep({ seconds: 2 ** failures });
      }
    }
    return attempt();
  }
}
