/**
 * Converts this process's monotonic time to Redis's time, which may be another machine's. Each call
 * to Redis bounds the difference, since it ran between its sending and its reply.
 */
export class ServerTime {
  private least = -Infinity;
  private most = Infinity;

  note(sentAt: number, ranAt: number, repliedAt: number): void {
    const least = ranAt - repliedAt;
    const most = ranAt - sentAt;
    // If the bounds no longer hold, one of the clocks has drifted or was set.
    const drift = Math.max(0, least - this.most) + Math.min(0, most - this.least);
    this.least = Math.max(this.least + drift, least);
    this.most = Math.min(this.most + drift, most);
  }

  /** In epoch milliseconds with a fraction. */
  at(monotonic: number): number {
    return monotonic + (this.least + this.most) / 2;
  }
}
