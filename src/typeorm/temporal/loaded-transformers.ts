import type { ValueTransformer } from 'typeorm';

/**
 * The two transformers, once the app has imported them. Until then no column can have one. They are
 * not imported from here, since they need TypeORM and change it.
 */
export const loadedTransformers: { plainDate?: ValueTransformer; instant?: ValueTransformer } = {};
