/** An iCalendar file. Each event's lines are separated by spaces, and `_` stands for a space. */
export function icalendarFile(...events: string[]): string {
  const lines = events.flatMap((event) => `BEGIN:VEVENT ${event} END:VEVENT`.split(' '));
  return ['BEGIN:VCALENDAR', ...lines, 'END:VCALENDAR'].join('\r\n').replaceAll('_', ' ');
}
