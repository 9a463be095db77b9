import { OWN_PREFIX } from '../followed-keys.js';
import { withReplyTimeout } from '../reply-timeout.js';
import { type ExpiryChange, changesOf } from './expiry-changes.js';
import { type KeyRead, readsOf } from './key-reads.js';
import { isFromScript, readCommand } from './monitor-line.js';

/** Starts the first argument of a follower's script, so that no follower takes it for the app's. */
export const MARK_PREFIX = `${OWN_PREFIX}mark:`;

const MARK = new RegExp(`^[^"]*"EVALSHA" "\\w+" "0" "(${MARK_PREFIX}[^"]*)"`, 'i');

export interface SeenChange {
  /** Redis's time, in epoch milliseconds. */
  readonly at: number;
  readonly change: ExpiryChange | KeyRead;
}

/** A follower's own call, at its place among the app's commands. */
export interface SeenMark {
  readonly at: number;
  /** How many of the changes not yet taken came before it. */
  readonly changesBefore: number;
}

/** Turns the lines of MONITOR into a queue of the changes that the app made to one database. */
export class CommandFeed {
  private readonly changes: SeenChange[] = [];
  private expectedMark = '';
  private seenMark: SeenMark | undefined;
  private onMark: ((seen: SeenMark) => void) | undefined;
  /** What is known of the script whose commands are being shown. */
  private script: 'of a follower' | 'has read TIME' | 'plain' = 'plain';
  /** Until then no read can go wrong, so none is queued. */
  private hasSeenAbsoluteExpiry = false;

  constructor(private readonly db: number) {}

  get hasChanges(): boolean {
    return this.changes.length > 0;
  }

  read(line: string): void {
    const isScripted = isFromScript(line);
    if (isScripted && this.script === 'of a follower') return;
    const command = readCommand(line);
    if (!isScripted) {
      const mark = command.name === 'evalsha' ? MARK.exec(line)?.[1] : undefined;
      this.script = mark === undefined ? 'plain' : 'of a follower';
      if (mark === this.expectedMark) {
        this.seenMark = { at: command.at, changesBefore: this.changes.length };
        this.onMark?.(this.seenMark);
      }
    } else if (command.name === 'time') {
      this.script = 'has read TIME';
    }
    if (this.hasSeenAbsoluteExpiry && command.db === this.db) {
      for (const change of readsOf(command)) this.changes.push({ at: command.at, change });
    }
    for (const change of changesOf(command, this.db)) {
      if (change.kind === 'set' && change.expiry.from !== 'now') this.hasSeenAbsoluteExpiry = true;
      this.changes.push({ at: command.at, change: this.withRightEpoch(change) });
    }
  }

  /** Looks out for the call with this mark, and for no earlier one. */
  expect(mark: string): void {
    this.expectedMark = mark;
    this.seenMark = undefined;
    this.onMark = undefined;
  }

  /** Where the expected call ran. Usually it has been shown before its reply comes. */
  untilMark(): SeenMark | Promise<SeenMark> {
    return this.seenMark ?? withReplyTimeout(new Promise((resolve) => (this.onMark = resolve)));
  }

  take(count: number = this.changes.length): SeenChange[] {
    return this.changes.splice(0, count);
  }

  /** A script that asked Redis for the time counts its absolute expiries from that. */
  private withRightEpoch(change: ExpiryChange): ExpiryChange {
    if (this.script !== 'has read TIME') return change;
    if (change.kind !== 'set' || change.expiry.from === 'now') return change;
    return { ...change, expiry: { millis: change.expiry.millis, from: 'server epoch' } };
  }
}
