import { Activity } from './activity.js';
import { Calls } from './calls.js';
import { Causes } from './causes.js';
import { OwnWork } from './own-work.js';

/** The part of the watcher that its operations and connections share. */
export class ProcessState {
  readonly own = new OwnWork();
  readonly activity = new Activity(this.own);
  readonly causes = new Causes(this.activity);
  readonly calls = new Calls();
  /** Each is given the protocol's name whenever a request in a known one is sent. */
  readonly requestListeners = new Set<(server: string) => void>();
}
