import { type AppFacts, awaitedBy } from '../idle/task-rules.js';
import type { Task } from '../work/task.js';
import { Work } from '../work/work.js';

const MESSAGE = 'what may be a message, or the rest of a reply';

const newGuess = (): Work => new Work('message', { name: MESSAGE, confidence: 'possible' });

/** Turns what the rules say of each task into work, and remembers the guesses that proved wrong. */
export class BlockedTasks {
  /** By the task's label, for one call. */
  private readonly messageGuesses = new Map<string | undefined, Work>();
  /** For the clock's life. */
  private readonly pollerGuess = newGuess();

  startCall(): void {
    this.messageGuesses.clear();
  }

  /** What `task` may be waiting for, other than the clock. */
  workOf(task: Task, app: AppFacts): Work | undefined {
    switch (awaitedBy(task, app)) {
      case 'the clock':
        return undefined;
      case 'something unseen':
        return new Work('message', { name: 'something that cannot be seen' });
      case 'a worker thread':
        return new Work('message', { name: 'what may be a worker thread' });
      case 'a message':
        return new Work('message', { name: MESSAGE });
      case 'maybe a message':
        return this.messageGuess(task);
      case 'maybe a poller':
        return this.pollerGuess;
    }
  }

  private messageGuess({ label }: Task): Work {
    const guess = this.messageGuesses.get(label) ?? newGuess();
    this.messageGuesses.set(label, guess);
    return guess;
  }
}
