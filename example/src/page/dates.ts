// The page's one date format: 31 January 2028.

export function formatDate(moment: string, timeZone: string): string {
  return new Date(moment).toLocaleDateString('en-GB', { timeZone, dateStyle: 'long' });
}

export function formatTime(moment: string, timeZone: string): string {
  return new Date(moment).toLocaleTimeString('en-GB', { timeZone, timeStyle: 'short' });
}

/** The API writes a day as 2028-01-31, which `Date` reads as midnight in UTC. */
export function formatDatesIn(text: string): string {
  return text.replaceAll(/\d{4}-\d\d-\d\d/g, (date) => formatDate(date, 'UTC'));
}
