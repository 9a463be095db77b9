import { GRACE, QUIET } from '../thresholds.js';
import { type Cause, nextOrder } from './cause.js';
import { realNow } from './node-timers.js';

/**
 * The rule for any socket whose protocol cannot be followed: a write is owed an answer, and that is
 * over when its asker goes on to wait on the clock or ends, or else when the socket falls quiet.
 */
export class UnknownProtocol {
  /** It has left a write unanswered, as a log shipper's server does. */
  private isOneWay = false;
  private state: 'idle' | 'asked' | 'may have asked' | 'answered' = 'idle';
  private lastEvent = 0;
  private firstRead = 0;
  private lastRead = 0;

  /** `isSure` is false for what need not be answered, such as a WebSocket's message. */
  sent(isSure: boolean, order = nextOrder()): void {
    if (this.state !== 'asked') this.state = isSure && !this.isOneWay ? 'asked' : 'may have asked';
    this.lastEvent = order;
  }

  received(): void {
    this.isOneWay = false;
    if (this.state === 'idle') return;
    this.lastRead = realNow();
    if (this.state !== 'answered') this.firstRead = this.lastRead;
    this.state = 'answered';
    this.lastEvent = nextOrder();
  }

  end(isUnanswered = false): void {
    this.state = 'idle';
    this.isOneWay ||= isUnanswered;
  }

  awaitsReply({ pausedAt = 0 }: Cause): boolean | 'maybe' {
    const hasGoneOn = pausedAt > this.lastEvent;
    const quietAt = Math.min(this.lastRead + QUIET, this.firstRead + GRACE);
    if (this.state === 'answered' && (hasGoneOn || realNow() > quietAt)) this.end();
    if (this.state !== 'may have asked') return this.state !== 'idle';
    return hasGoneOn && (this.isOneWay || this.lastEvent === 0) ? false : 'maybe';
  }
}
