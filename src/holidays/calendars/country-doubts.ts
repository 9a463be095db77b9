// What is known to be doubtful in date-holidays 3.39, from a comparison with vacanza/holidays 0.102.
// It does not say which source is right. These differ on one to nine days, too few for a warning:
// AD AM AR AS AU AX BB BF BH BI BM BO BQ BS BW BZ CF CI CM CR CU CV DM DO DZ EH ER FI FO GA GB GD GE
// GG GH GI GL GN GP GQ GT GW HT ID IS JE KE KM KR KZ LC MC MD MF MG MK ML MQ MW NA NI NL PF PK RW SA
// SC SD SG SL SN SO SR ST SV SX TD TO TT UY VA VC VI VU ZM ZW
import type { DayName } from '../../calendar/calendar-options.js';
import type { HolidayRule } from './date-holidays.js';

/** On how many days of 2024 to 2026 the two differ, if ten or more. CH is in NEED_A_STATE. */
// prettier-ignore
const DIFFERING_DAYS: Readonly<Record<string, number>> = {
  AE: 16, AG: 16, AI: 17, AL: 13, AO: 12, AZ: 48, BA: 33, BD: 37, BG: 11, BN: 22, BY: 17,
  CC: 24, CN: 50, CX: 14, EC: 14, EG: 26, ET: 11, FJ: 12, GM: 20, GU: 11, GY: 15, HN: 11,
  HU: 18, IM: 11, IN: 28, IR: 54, KY: 12, LI: 17, LK: 64, LV: 12, MA: 13, ME: 48, MS: 10,
  MU: 10, MY: 18, NE: 15, NG: 18, PH: 20, PR: 17, RU: 15, SH: 17, SS: 26, SZ: 16, TC: 12,
  TG: 14, TH: 23, TN: 10, TW: 17, TZ: 14, UA: 36, UZ: 20, VG: 10, VN: 10, XK: 13,
};

/** The two have different weekends for these. */
const DISPUTED_WEEKENDS = 'AI BD BN CD DJ HK IN KN LY MR NE PY UG VE'.split(' ');

/** These have a nationwide list that is right in almost no state. */
const NEED_A_STATE = 'AU BA BQ CH GB IN MY SH'.split(' ');

/** Where `Intl.Locale` has Saturday and Sunday, and the country does not. */
export const CORRECTED_WEEKENDS: Readonly<Record<string, readonly DayName[]>> = {
  BD: ['friday', 'saturday'],
  BN: ['friday', 'sunday'],
  DJ: ['friday', 'saturday'],
};

/** A holiday that is listed for this many years is a yearly one, and no one-off. */
const FEWEST_LISTED_YEARS = 5;

/** One sentence for each doubt that the caller's options leave. */
export function doubtsAbout(country: string, hasState: boolean, hasWeekend: boolean): string[] {
  const days = DIFFERING_DAYS[country];
  const doubts = [];
  if (NEED_A_STATE.includes(country) && !hasState) {
    doubts.push('Its holidays depend on the state, and none is given: pass state.');
  }
  if (DISPUTED_WEEKENDS.includes(country) && !hasWeekend) {
    doubts.push('Sources differ on its weekend: pass weekend.');
  }
  if (days !== undefined) {
    doubts.push(`A second source differs on ${days} days of 2024 to 2026.`);
  }
  return doubts;
}

/** The last year of each holiday that the data lists date by date, by its name. */
export function lastListedYears(rules: readonly HolidayRule[]): Map<string, number> {
  const years = new Map<string, Set<number>>();
  for (const { rule, name } of rules) {
    const english =
      typeof name === 'string' ? name : (name?.en ?? Object.values(name ?? {})[0] ?? '');
    // Any other kind of rule goes on for good.
    const year = Number(/^(\d{4})-\d\d-\d\d/.exec(rule)?.[1] ?? Infinity);
    years.set(english, (years.get(english) ?? new Set<number>()).add(year));
  }
  const listed = [...years].filter(([, { size }]) => size >= FEWEST_LISTED_YEARS);
  return new Map(listed.map(([name, each]) => [name, Math.max(...each)]));
}
