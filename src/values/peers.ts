// Optional peers, loaded on first use. Each is named in a literal `require` inside a `try`, which a
// bundler takes in if it is installed and skips if it is not. An ES module has no `require`, so
// there the `catch` loads it.
import { requireFromDisk } from './require-from-disk.js';

export function loadDateHolidaysMain(): unknown {
  try {
    return require('date-holidays');
  } catch {
    return requireFromDisk('date-holidays');
  }
}

export function loadIcal(): unknown {
  try {
    return require('ical.js');
  } catch {
    return requireFromDisk('ical.js');
  }
}

export function loadCsvParse(): unknown {
  try {
    return require('csv-parse/sync');
  } catch {
    return requireFromDisk('csv-parse/sync');
  }
}
