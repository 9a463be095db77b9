export { IsFuture, IsPast, IsUnexpiredCard, MinAge } from './decorators.js';
export { IsInstant, IsPlainDate } from './value-decorators.js';
export type { ZonedValidationOptions } from './zone-option.js';
