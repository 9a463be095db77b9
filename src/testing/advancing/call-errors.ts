/** Gathers what goes wrong during one advance or `run`, to reject it with. */
export class CallErrors {
  /** Unset between calls. */
  private errors: unknown[] | undefined;

  get isInCall(): boolean {
    return this.errors !== undefined;
  }

  get hasAny(): boolean {
    return this.errors !== undefined && this.errors.length > 0;
  }

  beginCall(): void {
    this.errors = [];
  }

  /** With no call to reject, an error is an unhandled rejection, as with a real timer. */
  report(error: unknown): void {
    if (!this.errors) throw error;
    this.errors.push(error);
  }

  /** Throws what was reported. */
  endCall(): void {
    const errors = this.errors ?? [];
    this.errors = undefined;
    if (errors.length > 1) throw new AggregateError(errors, String(errors[0]));
    if (errors.length === 1) throw errors[0];
  }
}
