import { BRIEF_WAIT, REPLY_SILENCE } from '../thresholds.js';
import { type Cause, nextOrder } from './cause.js';
import { realNow } from './real-time.js';

/**
 * For a socket with an unknown protocol, each write expects a reply. The reply is over when the
 * writer ends or sleeps on the clock, or when the socket falls silent.
 */
export class UnknownProtocol {
  /** HTTP has used the socket, so it may be a WebSocket now, where a reply is optional. */
  isAfterHttp = false;
  /** The server has left a write unanswered, as a log collector does. */
  private isOneWay = false;
  private state: 'idle' | 'asked' | 'may have asked' | 'answered' = 'idle';
  private lastEvent = 0;
  private readAt = { first: 0, last: 0 };

  sent(isSure: boolean, order = nextOrder()): void {
    const isAsking = this.state === 'asked' || (isSure && !this.isOneWay && !this.isAfterHttp);
    this.state = isAsking ? 'asked' : 'may have asked';
    this.lastEvent = order;
  }

  received(): void {
    this.isOneWay = false;
    if (this.state === 'idle') return;
    const last = realNow();
    this.readAt = { first: this.state === 'answered' ? this.readAt.first : last, last };
    this.state = 'answered';
    this.lastEvent = nextOrder();
  }

  end(isUnanswered = false): void {
    this.state = 'idle';
    this.isOneWay ||= isUnanswered;
  }

  awaitsReply({ pausedAt = 0 }: Cause): boolean | 'maybe' {
    const hasPaused = pausedAt > this.lastEvent;
    const quietAt = Math.min(this.readAt.last + REPLY_SILENCE, this.readAt.first + BRIEF_WAIT);
    if (this.state === 'answered' && (hasPaused || realNow() > quietAt)) this.end();
    if (this.state !== 'may have asked') return this.state !== 'idle';
    return hasPaused && (this.isOneWay || this.lastEvent === 0) ? false : 'maybe';
  }
}
