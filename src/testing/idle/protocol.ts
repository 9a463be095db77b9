/** A script may publish a message, or not. */
export type Published = 'message' | 'script' | undefined;

/** Follows one connection's traffic, to know whether a reply is still to come. It keeps no data. */
export interface Protocol {
  readonly name: string;
  /** One entry for each reply that is still to come. */
  readonly owed: readonly unknown[];
  readonly awaitsReply: boolean;
  /** Whether the server may send what nobody asked for. */
  readonly isSubscribed: boolean;
  /** The milliseconds that the server may hold back the next reply, if it is a blocking read's. */
  readonly blocksFor?: number | undefined;
  /** Gives what the bytes publish, which someone may answer with a message. */
  sent(bytes: Buffer): Published;
  received(bytes: Buffer): void;
}
