import fc from 'fast-check';

/** Every property runs on the same cases each time. */
export const SEEDED = { seed: 20_240_229, numRuns: 300 };

export const DAY = 86_400_000;

/** Epoch milliseconds from 1970 to 2100. */
export const epochMillis = fc.integer({ min: 0, max: 4_102_444_800_000 });

export const zones = fc.constantFrom(
  'UTC',
  '+05:30',
  'Europe/Berlin',
  'America/New_York',
  'America/Sao_Paulo',
  'America/St_Johns',
  'America/Havana',
  'Australia/Lord_Howe',
  'Pacific/Apia',
);
