// Uses a private method of TypeORM. Version 0.3 compares ids by their fields, and a Temporal value has
// none. So it finds any two equal, and `save` takes a new row for one that it already has.
import { OrmUtils } from 'typeorm/util/OrmUtils.js';
import { isTemporal } from '../../values/kind.js';
import { Temporal } from '../../values/temporal.js';
import { hasMethod, wrapMethod } from '../../nest/wrap-method.js';

function confusesIds(): boolean {
  const [first, second] = [0n, 1n].map((nanos) => ({ at: new Temporal.Instant(nanos) }));
  return OrmUtils.compareIds(first, second);
}

/**
 * Makes TypeORM tell two Temporal values apart, if it cannot, and says whether it now can. This is
 * never undone: the transformers need it, and they belong to no app.
 */
export function tellTemporalIdsApart(): boolean {
  if (!hasMethod(OrmUtils, 'compareIds')) return false;
  if (confusesIds() && hasMethod(OrmUtils, 'compare2Objects')) {
    wrapMethod(OrmUtils, 'compare2Objects', (_, compare: () => boolean, ...args: unknown[]) => {
      const [first, second] = args.slice(-2);
      if (!isTemporal(first) || !isTemporal(second)) return compare();
      return String(first) === String(second);
    });
  }
  return !confusesIds();
}
