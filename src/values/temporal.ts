// The only import of the polyfill: the CommonJS build bundles it into this file.
export { Temporal } from 'temporal-polyfill';
