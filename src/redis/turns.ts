/** Runs tasks one at a time, in their order. A failure does not stop the next. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  take(task: () => Promise<void>): Promise<void> {
    const result = this.last.then(task);
    this.last = result.catch(() => undefined);
    return result;
  }
}
