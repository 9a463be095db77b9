import { PostgresProtocol } from './postgres-protocol.js';
import type { Protocol, ProtocolType } from './protocol.js';
import { RedisProtocol } from './redis-protocol.js';

const KNOWN_PROTOCOLS: readonly ProtocolType[] = [PostgresProtocol, RedisProtocol];

/** A new reader for the protocol that a client's write is in, if that is a known one. */
export function detectProtocol(bytes: Buffer): Protocol | undefined {
  const Spoken = KNOWN_PROTOCOLS.find((type) => type.isSpokenIn(bytes));
  return Spoken ? new Spoken() : undefined;
}
