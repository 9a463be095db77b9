import { BRIEF_WAIT, LARGE_REPLY, REPLY_SILENCE } from '../thresholds.js';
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
  /** The server has said nothing since it left a write unanswered, like a log collector. */
  private isOneWay = false;
  private hasEverLeftUnanswered = false;
  /** The writes, less the reads: a guess at how many replies are still to come. */
  private unanswered = 0;
  /** The last wait was ended by silence, so the rest may still come. */
  private wasCutShort = false;
  /** The order of the last write or read. */
  private lastEvent = 0;
  private firstReadAt = 0;
  private lastReadAt = 0;
  private bytesOfReply = 0;

  get name(): string {
    return this.hasCarriedHttp ? 'HTTP' : 'socket';
  }

  sentRequest(order: number): void {
    this.unanswered += 1;
    this.wasCutShort = false;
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

  received(size: number, order: number, now: number): void {
    this.isOneWay = false;
    this.wasCutShort = false;
    this.unanswered = Math.max(0, this.unanswered - 1);
    if (this.state === 'idle') return;
    if (this.state !== 'answered') {
      this.firstReadAt = now;
      this.bytesOfReply = 0;
    }
    this.bytesOfReply += size;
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
    this.hasEverLeftUnanswered = true;
  }

  /** The clock has waited for long enough. */
  stopWaiting(): void {
    if (this.state !== 'idle') this.wasCutShort = true;
    this.expectNothing();
  }

  expectNothing(): void {
    this.state = 'idle';
    this.unanswered = 0;
  }

  endReplyIfOver(writer: Cause, now: number): void {
    if (this.state !== 'answered') return;
    if (writer.hasPausedSince(this.lastEvent)) this.expectNothing();
    else if (now > this.quietAt) this.stopWaiting();
  }

  /** Since when `writer` seems to be waiting for a reply that the clock no longer waits for. */
  leftWaitingSince(writer: Cause): number | undefined {
    const isLeft = this.wasCutShort && !writer.hasPausedSince(this.lastEvent);
    return isLeft ? this.lastEvent : undefined;
  }

  /** How sure it is that more will come. `undefined` if nothing is expected. */
  expectation(writer: Cause): Confidence | undefined {
    if (this.state === 'idle') return undefined;
    if (this.state !== 'may have asked') return 'certain';
    const isDoubtful = this.isOneWay || this.lastEvent === NOTICED_LATE;
    if (isDoubtful && writer.hasPausedSince(this.lastEvent)) return undefined;
    return this.isLikelyRequest(writer) ? 'likely' : 'possible';
  }

  private get quietAt(): number {
    if (this.unanswered > 0) return this.lastReadAt + BRIEF_WAIT;
    if (this.bytesOfReply >= LARGE_REPLY.bytes) {
      const { silence, longest } = LARGE_REPLY;
      return Math.min(this.lastReadAt + silence, this.firstReadAt + longest);
    }
    return Math.min(this.lastReadAt + REPLY_SILENCE, this.firstReadAt + BRIEF_WAIT);
  }

  /** A WebSocket's message, from code that is still running, to a server that answers them all. */
  private isLikelyRequest({ task, step }: Cause): boolean {
    const hasWriterEnded = task?.isAwaited === false || step?.isCurrent === false;
    return this.hasCarriedHttp && !this.hasEverLeftUnanswered && !hasWriterEnded;
  }
}
