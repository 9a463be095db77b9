import { checkCountOption } from '../values/options.js';

/** Options of `CardExpirationService`. */
export interface CardExpirationOptions {
  /** A card expires soon when `daysLeft` is at most this. Replaces the rules by month. */
  readonly cardSoonWithinDays?: number | undefined;
  /** An expiry year further ahead than this is taken for a typing mistake. 50 by default. */
  readonly cardMaxYearsAhead?: number | undefined;
}

export interface CardRules {
  readonly soonWithinDays: number | undefined;
  readonly maxYearsAhead: number;
}

/** An option that is left out has its value in `base`, or else its default. */
export function readCardOptions(options: CardExpirationOptions, base?: CardRules): CardRules {
  const {
    cardSoonWithinDays: soonWithinDays = base?.soonWithinDays,
    cardMaxYearsAhead: maxYearsAhead = base?.maxYearsAhead ?? 50,
  } = options;
  if (soonWithinDays !== undefined) checkCountOption('cardSoonWithinDays', soonWithinDays);
  checkCountOption('cardMaxYearsAhead', maxYearsAhead);
  return { soonWithinDays, maxYearsAhead };
}
