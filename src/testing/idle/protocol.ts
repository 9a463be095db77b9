/** What a write has published, which someone may answer. A script may publish a message, or not. */
export type Published = 'message' | 'script' | undefined;

/**
 * Follows one connection's traffic, to know whether a reply is still to come. It keeps no data.
 * The bytes come in pieces that may end anywhere.
 */
export interface Protocol {
  /** Names the server in warnings. */
  readonly name: string;
  /** How many replies are still to come. */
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
  /** Whether a client's write is in this protocol. It may be any write, not only the first. */
  isSpokenIn(bytes: Buffer): boolean;
}
