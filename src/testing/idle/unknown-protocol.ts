import { BRIEF_WAIT, REPLY_SILENCE } from '../thresholds.js';
import type { Cause } from '../work/cause.js';
import type { Confidence } from '../work/work.js';

/** The order of a write that was noticed only afterwards. It is older than any pause. */
export const NOTICED_LATE = 0;

/**
 * For a socket with an unknown protocol, each write expects a reply. The reply is over when the
 * writer ends or sleeps on the clock, or when the socket falls silent. `now` is always real time.
 */
export class UnknownProtocol {
  private state: 'idle' | 'asked' | 'may have asked' | 'answered' = 'idle';
  /** HTTP has used the socket, so it may be a WebSocket now, where a reply is optional. */
  private hasCarriedHttp = false;
  /** The server has left a write unanswered, as a log collector does. */
  private isOneWay = false;
  /** The order of the last write or read. */
  private lastEvent = 0;
  private firstReadAt = 0;
  private lastReadAt = 0;

  get name(): string {
    return this.hasCarriedHttp ? 'HTTP' : 'socket';
  }

  sentRequest(order: number): void {
    if (this.isOneWay || this.hasCarriedHttp) {
      this.maybeSentRequest(order);
    } else {
      this.state = 'asked';
      this.lastEvent = order;
    }
  }

  maybeSentRequest(order: number): void {
    if (this.state !== 'asked') this.state = 'may have asked';
    this.lastEvent = order;
  }

  received(order: number, now: number): void {
    this.isOneWay = false;
    if (this.state === 'idle') return;
    if (this.state !== 'answered') this.firstReadAt = now;
    this.state = 'answered';
    this.lastReadAt = now;
    this.lastEvent = order;
  }

  /** Node's HTTP client has the socket, and tells by itself when a response is over. */
  noteHttp(): void {
    this.hasCarriedHttp = true;
    this.expectNothing();
  }

  noteUnanswered(): void {
    this.isOneWay = true;
  }

  expectNothing(): void {
    this.state = 'idle';
  }

  endReplyIfOver(writer: Cause, now: number): void {
    if (this.state !== 'answered') return;
    const quietAt = Math.min(this.lastReadAt + REPLY_SILENCE, this.firstReadAt + BRIEF_WAIT);
    if (writer.hasPausedSince(this.lastEvent) || now > quietAt) this.expectNothing();
  }

  /** How sure it is that more will come. `undefined` if nothing is expected. */
  expectation(writer: Cause): Confidence | undefined {
    if (this.state === 'idle') return undefined;
    if (this.state !== 'may have asked') return 'certain';
    const isDoubtful = this.isOneWay || this.lastEvent === NOTICED_LATE;
    return isDoubtful && writer.hasPausedSince(this.lastEvent) ? undefined : 'possible';
  }
}
