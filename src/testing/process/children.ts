import type { ChildProcess } from 'node:child_process';
import { Work, type WorkDescription } from '../work/work.js';
import { ipcChannelOf } from './node-internals.js';
import type { ProcessState } from './process-state.js';

interface Child {
  readonly description: WorkDescription;
  readonly work: Work;
  /** The bytes that were sent to it over IPC. */
  bytesSent: number;
}

/** The child processes. Each stays until its output has been read. */
export class Children {
  private readonly all = new Map<ChildProcess, Child>();

  constructor(private readonly state: ProcessState) {}

  get hasIpc(): boolean {
    return [...this.all.keys()].some(ipcChannelOf);
  }

  work(): Work[] {
    return [...this.all.values()].map(({ work }) => work);
  }

  follow(child: ChildProcess): void {
    // Node lists one for a moment after it has ended, or has failed to start.
    const isRunning = Boolean(child.pid) && child.exitCode === null && child.signalCode === null;
    if (!isRunning || this.all.has(child)) return;
    const name = `the child process ${JSON.stringify(child.spawnfile)}`;
    const description = { name, order: this.state.activity.nextOrder() };
    this.all.set(child, {
      description,
      work: new Work('child process', description),
      bytesSent: 0,
    });
    child.once('close', () => this.all.delete(child));
  }

  /** No hook reports an IPC message, so this looks at the counts of bytes. */
  catchUp(): void {
    const { causes, activity } = this.state;
    for (const [process, child] of this.all) {
      const channel = ipcChannelOf(process);
      if (channel && channel.bytesWritten > child.bytesSent) {
        child.bytesSent = channel.bytesWritten;
        causes.likeliest.task?.noteSent({ kind: 'message' }, activity.nextOrder());
      }
      // A child that has sent a message may be a service, which never ends.
      const confidence = channel?.bytesRead ? 'possible' : 'certain';
      child.work.describe({ ...child.description, confidence });
    }
  }
}
