import type { ServerResponse } from 'node:http';

const SLACK = 16;

const isUnsent = (response: ServerResponse): boolean =>
  !response.headersSent && !response.destroyed;

/** Responses in flight. It sweeps now and then, which costs less than a listener on each. */
export class UnsentResponses {
  private responses: ServerResponse[] = [];
  private sweepAt = SLACK;

  add(response: ServerResponse): void {
    if (this.responses.length >= this.sweepAt) {
      this.responses = this.responses.filter(isUnsent);
      this.sweepAt = 2 * this.responses.length + SLACK;
    }
    this.responses.push(response);
  }

  /** Gives them, and forgets them. */
  drain(): ServerResponse[] {
    return this.responses.splice(0).filter(isUnsent);
  }
}
