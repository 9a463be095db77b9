/** Holds the app's travel record, as opaque text. `null` means that the app is on real time. */
export interface TravelStore {
  /** The current record. It must settle promptly, and reject while the store is down. */
  read(): Promise<string | null>;
  /**
   * Replaces the record with `change` of it, atomically, and gives the result. It may call `change`
   * again after a conflict. If `change` throws, it rejects with that error and writes nothing.
   */
  update(change: (record: string | null) => string | null): Promise<string | null>;
}

/** The default: one process, until it restarts. */
export class MemoryTravelStore implements TravelStore {
  private record: string | null = null;

  read(): Promise<string | null> {
    return Promise.resolve(this.record);
  }

  update(change: (record: string | null) => string | null): Promise<string | null> {
    return Promise.resolve().then(() => (this.record = change(this.record)));
  }
}
