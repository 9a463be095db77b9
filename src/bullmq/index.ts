export { BullMqOnClockModule } from './bullmq-on-clock.module.js';
