/**
 * What a write has published, which someone may answer: `message` for a publish or a NOTIFY, and
 * `script` for a Redis script, which may publish one.
 */
export type Published = 'message' | 'script' | undefined;

/**
 * Follows one connection's traffic, to know whether a reply is still to come.
 * The bytes come in pieces that may end anywhere, so it keeps just enough to go on mid-message.
 */
export interface Protocol {
  /** Names the server in warnings, and to `onServerRequest`. */
  readonly name: string;
  /** How many replies are still to come. It only tells a poller's replies from the app's. */
  readonly repliesOwed: number;
  /** Whether a reply, or the rest of one, is still to come. Time stands still while it is. */
  readonly awaitsReply: boolean;
  /** Whether the server may send what nobody asked for. */
  readonly isSubscribed: boolean;
  /** The milliseconds that the server may hold back the next reply, if it is a blocking read's. */
  readonly blocksFor?: number | undefined;
  /** Whether it is idle in a transaction, whose locks may block other connections. */
  readonly mayHoldLocks?: boolean;
  sent(bytes: Buffer): Published;
  received(bytes: Buffer): void;
}

/** A protocol's class. */
export interface ProtocolType {
  new (): Protocol;
  /** Whether a client's write is in this protocol. It may be any write; earlier ones are not replayed. */
  isSpokenIn(bytes: Buffer): boolean;
}
