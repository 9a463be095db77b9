const DAY = 86_400_000;

function knownZone(zone: string): string {
  try {
    new Intl.DateTimeFormat('en-GB', { timeZone: zone });
    return zone;
  } catch {
    return 'UTC';
  }
}

/** Writes moments, in epoch milliseconds, in the app's zone and never in the browser's. */
export class ZonedText {
  /** UTC, if this browser does not know the app's zone. */
  readonly shownZone: string;
  private readonly dates: Intl.DateTimeFormat;
  private readonly times: Intl.DateTimeFormat;
  private readonly numbers: Intl.DateTimeFormat;

  constructor(readonly appZone: string) {
    const timeZone = (this.shownZone = knownZone(appZone));
    this.dates = new Intl.DateTimeFormat('en-GB', { timeZone, dateStyle: 'full' });
    this.times = new Intl.DateTimeFormat('en-GB', { timeZone, timeStyle: 'medium' });
    this.numbers = new Intl.DateTimeFormat('en-GB', { timeZone });
  }

  date(moment: number): string {
    return this.dates.format(moment);
  }

  time(moment: number): string {
    return this.times.format(moment);
  }

  dateAndTime(iso: string): string {
    const moment = Date.parse(iso);
    return `${this.date(moment)} at ${this.time(moment).replace(/:00$/, '')}`;
  }

  /** Days from 1 January 1970 to the moment's date. */
  dayNumber(moment: number): number {
    const [day = 1, month = 1, year = 0] = this.numbers.format(moment).split('/').map(Number);
    return new Date(0).setUTCFullYear(year, month - 1, day) / DAY;
  }

  /** As a `datetime-local` input takes it. */
  pickerValue(moment: number): string {
    const [day = '', month = '', year = ''] = this.numbers.format(moment).split('/');
    return `${year.padStart(4, '0')}-${month}-${day}T${this.time(moment).slice(0, 5)}`;
  }
}
