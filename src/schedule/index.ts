export { ScheduleOnClockModule } from './schedule-on-clock.module.js';
