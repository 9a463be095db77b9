/** Asks Redis for work when the app is idle, unless nothing has happened since it last had none. */
export class RedisCheck {
  private state: 'ready' | 'asking' | 'found none' | { readonly error: unknown } = 'ready';
  /** The app's count of events when Redis last had no work. */
  private emptyAt: number | undefined;

  constructor(private readonly hasWork: () => Promise<boolean>) {}

  /** Whether an answer is still to come. It throws what the last question failed with. */
  isBusy(events: number, isAppIdle: boolean): boolean {
    const { state } = this;
    if (state === 'asking') return true;
    this.state = 'ready';
    if (typeof state === 'object') throw state.error;
    if (state === 'found none') this.emptyAt = isAppIdle ? events : undefined;
    if (!isAppIdle || this.emptyAt === events) return false;
    this.state = 'asking';
    this.hasWork().then(
      (hasWork) => (this.state = hasWork ? 'ready' : 'found none'),
      (error: unknown) => (this.state = { error }),
    );
    return true;
  }
}
