import type { Http2Stream } from 'node:http2';
import { Cause } from '../work/cause.js';
import { LateWork } from '../work/late-work.js';
import { Work } from '../work/work.js';
import type { Calls } from './calls.js';

const NAME = 'an HTTP/2 reply';

/** One request of a client. It may be a subscription, so neither of its two waits is certain. */
export class Http2Request {
  private readonly firstData: Work;
  /** gRPC gives its result only with the trailers, which may come in a later packet. */
  private readonly rest: Work;

  constructor(
    readonly cause: Cause,
    /** When it was sent, among other events. */
    private readonly order: number,
  ) {
    this.firstData = new Work('reply', { name: NAME, cause, confidence: 'likely' });
    this.rest = new Work('reply', { name: NAME, cause, confidence: 'possible' });
  }

  /** What is still to come on its stream, unless the app has stopped reading. */
  workOn(stream: Http2Stream): Work | undefined {
    if (stream.readableEnded || stream.readableLength > 0) return undefined;
    if (!stream.readableDidRead) return this.firstData;
    return this.firstData.isAbandoned ? undefined : this.rest;
  }

  /** It is late if code that the clock woke is still waiting, and time has moved on without it. */
  causeOfEvent(calls: Calls): Cause {
    const { cause, order } = this;
    const wasCutShort = this.firstData.isAbandoned || this.rest.isAbandoned;
    const isLeftWaiting = wasCutShort && !cause.hasPausedSince(order);
    if (!isLeftWaiting || !cause.step || cause.isBackground) return cause;
    const move = calls.moveSince(order);
    if (!move) return cause;
    return Cause.late(new LateWork({ kind: 'reply', name: NAME, startOrder: order }, move), cause);
  }
}
