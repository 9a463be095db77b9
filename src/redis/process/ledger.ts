import type { Condition, Expiry, ExpiryChange } from './expiry-changes.js';
import { NO_KEY, type Order } from './expiry-script.js';
import type { KeyRead } from './key-reads.js';
import type { Timeline } from './timeline.js';
import { warnOfRedis } from './warnings.js';

/** While time stands still, a key that is not due has at least this long in real time. */
const SHORTEST_HOLD = 1000;
/** How far a real expiry may run down before it is set anew. */
const MOST_SAG = 150;
/** MONITOR times a command a little after it read the clock, so real expiries are a little off. */
const SAME_EXPIRY = 50;
/** While time runs, a real expiry that is this close is left alone. */
const CLOSE_ENOUGH = 2;
/** About 30,000 years. A longer expiry is left alone, since sums with it would not be exact. */
const LONGEST_EXPIRY = 1e15;

/** One expiry that a key may have. */
interface Claim {
  /** The timeline's age at which the key goes. */
  readonly dueAge: number;
  /** When Redis itself would drop the key, in epoch milliseconds. `NaN` if that is not known. */
  readonly realExpiry: number;
  /** `realExpiry` was read from Redis, and not worked out. */
  readonly isRead?: boolean;
  /**
   * Set while Redis has an absolute expiry as the app gave it. One that was only sent may have had
   * no effect, so the warning of a wrong read waits until that is known.
   */
  readonly uncorrected?: 'sent' | 'sent and misread' | 'in effect' | undefined;
}

/**
 * When each key is due on the clock. A key has several claims while it is not known which commands
 * took effect, and none if its expiry came from elsewhere. Reading its real expiry settles both.
 *
 * Each `now` is Redis's time, in whole epoch milliseconds.
 */
export class Ledger {
  private readonly claims = new Map<string, readonly Claim[]>();
  private readonly changedKeys = new Set<string>();

  constructor(
    private readonly timeline: Timeline,
    private readonly matcher: RegExp,
  ) {}

  keys(): string[] {
    this.changedKeys.clear();
    return [...this.claims.keys()];
  }

  /** The keys whose expiry the app has set since this or `keys` was last called. */
  takeChangedKeys(): string[] {
    const keys = [...this.changedKeys];
    this.changedKeys.clear();
    return keys;
  }

  /** Notes what the app did at `now`. */
  apply(change: ExpiryChange | KeyRead, now: number): void {
    if (change.kind === 'flush' || change.kind === 'swap') {
      for (const key of this.claims.keys()) this.warnBeforeReplacing(key);
      this.claims.clear();
      return;
    }
    if (!this.matcher.test(change.key)) return;
    this.warnIfExpiredEarly(change.key, now);
    switch (change.kind) {
      case 'read expiry':
      case 'read value':
        this.checkRead(change, now);
        break;
      case 'set':
        this.set(change.key, change.expiry, change.condition, now);
        break;
      case 'copy':
        this.copy(change.key, change.source, change.replaces);
        break;
      case 'set on field':
        warnOfRedis('field');
        break;
      case 'drop':
        this.warnBeforeReplacing(change.key);
        this.claims.delete(change.key);
    }
  }

  /** What brings the key's real expiry in line with the clock, if anything is needed. */
  orderFor(key: string, now: number): Order | undefined {
    const claims = this.claims.get(key);
    if (!claims) return undefined;
    const claim = claims[0];
    if (!claim || claims.length > 1) return { kind: 'read', key, millis: 0 };
    const left = claim.dueAge - this.timeline.age(now);
    const realLeft = claim.realExpiry - now;
    if (left <= 0) {
      if (!claim.isRead) return { kind: 'read', key, millis: 0 };
      return { kind: 'end', key, millis: claim.realExpiry };
    }
    if (!this.timeline.isStill) {
      const isRight = Math.abs(realLeft - left) <= CLOSE_ENOUGH;
      return isRight ? undefined : { kind: 'set', key, millis: now + left };
    }
    const hold = Math.max(left, SHORTEST_HOLD);
    const isHeld = realLeft <= hold && realLeft >= hold - MOST_SAG;
    return isHeld ? undefined : { kind: 'hold', key, millis: hold };
  }

  /**
   * Notes an order that was carried out. If the app set the key's expiry just before, the order has
   * overwritten it, and the next one puts that right.
   */
  noteWritten({ kind, key, millis }: Order, now: number): void {
    const claim = this.claims.get(key)?.[0];
    if (!claim) return;
    const realExpiry = kind === 'set' ? millis : now + (kind === 'hold' ? millis : 1);
    const written = { dueAge: claim.dueAge, realExpiry, uncorrected: confirm(claim) };
    const isCorrected = written.uncorrected && !this.isOff(written, now) && kind !== 'end';
    if (isCorrected) written.uncorrected = undefined;
    this.claims.set(key, [written]);
  }

  /** Notes the real expiry of a key that has been watched. */
  noteRead(key: string, realExpiry: number, now: number): void {
    const claims = this.claims.get(key) ?? [];
    if (realExpiry < 0 || realExpiry > LONGEST_EXPIRY) {
      if (realExpiry === NO_KEY) this.warnIfExpiredEarly(key, now);
      this.claims.delete(key);
      return;
    }
    const claim = likeliest(claims, realExpiry);
    const dueAge = claim?.dueAge ?? this.ageAt(realExpiry, now);
    this.claims.set(key, [{ dueAge, realExpiry, isRead: true, uncorrected: confirm(claim) }]);
  }

  /** Notes a key that a scan found. If its expiry is new, it keeps the real time that it has left. */
  noteFound(key: string, realExpiry: number, now: number): void {
    const claims = this.claims.get(key) ?? [];
    const fitting = claims.filter((claim) => distance(claim, realExpiry) <= SAME_EXPIRY);
    this.claims.set(key, fitting);
    this.noteRead(key, realExpiry, now);
  }

  private set(key: string, expiry: Expiry, condition: Condition | undefined, now: number): void {
    const claim = this.claimOf(expiry, now);
    const isDroppedAtOnce = claim.realExpiry <= now && condition !== 'GT';
    if (isDroppedAtOnce && claim.dueAge > this.timeline.age(now)) warnOfRedis('absolute');
    if (condition !== 'NX') this.warnBeforeReplacing(key);
    const claims = claimsAfter(this.claims.get(key) ?? [], claim, condition);
    const isDropped = isDroppedAtOnce && condition === undefined;
    if (isDropped || claims.some(({ dueAge }) => dueAge > LONGEST_EXPIRY)) this.claims.delete(key);
    else this.change(key, claims);
  }

  private copy(key: string, source: string | undefined, replaces: boolean): void {
    if (replaces) this.warnBeforeReplacing(key);
    const kept = replaces ? undefined : this.claims.get(key);
    const copied = source === undefined ? undefined : this.claims.get(source);
    this.change(key, [...(kept ?? []), ...(copied ?? [])]);
  }

  private change(key: string, claims: readonly Claim[]): void {
    this.claims.set(key, claims);
    this.changedKeys.add(key);
  }

  private claimOf({ millis, from }: Expiry, now: number): Claim {
    const realExpiry = from === 'now' ? now + millis : millis;
    if (from !== 'app epoch') return { dueAge: this.ageAt(realExpiry, now), realExpiry };
    const left = millis - this.timeline.epochMillis(now);
    return { dueAge: this.timeline.age(now) + left, realExpiry, uncorrected: 'sent' };
  }

  private ageAt(realExpiry: number, now: number): number {
    return this.timeline.age(now) + realExpiry - now;
  }

  private checkRead({ kind, key }: KeyRead, now: number): void {
    const claims = this.claims.get(key);
    if (!claims) return;
    const checked = claims.map((claim): Claim => {
      if (!claim.uncorrected || claim.realExpiry < now) return claim;
      const isDue = claim.dueAge <= this.timeline.age(now);
      const isMisread = isDue || (kind === 'read expiry' && this.isOff(claim, now));
      if (!isMisread) return claim;
      const isCertain = claim.uncorrected === 'in effect' && claims.length === 1;
      if (isCertain) warnOfRedis('misread');
      return isCertain ? claim : { ...claim, uncorrected: 'sent and misread' };
    });
    this.claims.set(key, checked);
  }

  /** Whether TTL is wrong by more than a second, or may be. */
  private isOff({ dueAge, realExpiry }: Claim, now: number): boolean {
    const error = Math.abs(this.ageAt(realExpiry, now) - dueAge);
    return Number.isNaN(error) || error > SHORTEST_HOLD;
  }

  /** Redis can no longer be asked, so the first claim is taken to have had effect. */
  private warnBeforeReplacing(key: string): void {
    confirm(this.claims.get(key)?.[0]);
  }

  private warnIfExpiredEarly(key: string, now: number): void {
    // It may be a BullMQ limiter, whose window `bullmq/` keeps.
    if (key.endsWith(':limiter')) return;
    const claims = this.claims.get(key);
    if (!claims?.length || !this.timeline.isStill) return;
    const age = this.timeline.age(now);
    const isEarly = (claim: Claim): boolean => claim.realExpiry < now && claim.dueAge > age;
    if (claims.every(isEarly)) warnOfRedis('early');
  }
}

/** Takes the claim to be in effect, and warns if it was misread. Gives its next `uncorrected`. */
function confirm(claim: Claim | undefined): Claim['uncorrected'] {
  if (claim?.uncorrected === 'sent and misread') warnOfRedis('misread');
  return claim?.uncorrected && 'in effect';
}

function claimsAfter(
  claims: readonly Claim[],
  claim: Claim,
  condition: Condition | undefined,
): readonly Claim[] {
  if (condition === 'NX') return [...claims, claim];
  const current = claims[0];
  // If the command had no effect, the key has no expiry, and an order will find that.
  if (!current || condition === undefined || condition === 'XX') return [claim];
  // Redis compared real expiries, and may have chosen otherwise than the clock.
  const choose = condition === 'GT' ? Math.max : Math.min;
  const isTaken = choose(current.realExpiry, claim.realExpiry) === claim.realExpiry;
  const { uncorrected } = isTaken ? claim : current;
  return [{ dueAge: choose(current.dueAge, claim.dueAge), realExpiry: NaN, uncorrected }];
}

/** The claim nearest to the real expiry. In doubt it is the earlier, since a later NX then failed. */
function likeliest(claims: readonly Claim[], realExpiry: number): Claim | undefined {
  let best = claims[0];
  for (const claim of claims) {
    if (best && distance(claim, realExpiry) + SAME_EXPIRY < distance(best, realExpiry))
      best = claim;
  }
  return best;
}

function distance(claim: Claim, realExpiry: number): number {
  return Math.abs(claim.realExpiry - realExpiry);
}
