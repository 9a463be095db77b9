export { instantTransformer, plainDateTransformer } from './temporal/transformers.js';
export { TypeOrmOnClockModule } from './typeorm-on-clock.module.js';
