export { IsFuture, IsPast, IsUnexpiredCard, MinAge } from './decorators.js';
