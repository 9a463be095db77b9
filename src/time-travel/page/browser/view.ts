import { describeDistance } from './distance.js';
import { type Tone, element, input, showRows, showText } from './elements.js';
import { describeFollows } from './follows.js';
import type { AppState } from './routes.js';
import { OVERDUE, describeProblem } from './wording.js';
import { ZonedText } from './zoned-text.js';

const MOVE_BUTTONS = ['hour', 'day', 'week', 'month', 'next-job', 'go', 'freeze'];

/** An advance under `AppOnClockModule` freezes the app at each job. That is not the tester's freeze. */
function isWalking({ follows, progress }: AppState): boolean {
  return follows !== undefined && progress !== undefined;
}

function modeOf(state: AppState): [string, Tone] {
  if (isWalking(state)) return ['Moving', 'warn'];
  if (state.frozen) return ['Frozen', 'warn'];
  return state.travelled ? ['Moved', 'warn'] : ['Same as real time', 'good'];
}

/** Shows the app's last known state. */
export class View {
  /** Unset while the page is locked. */
  state: AppState | undefined;
  text = new ZonedText('UTC');
  private receivedAt = 0;

  get isWalking(): boolean {
    return this.state !== undefined && isWalking(this.state);
  }

  show(state: AppState): void {
    const isFirst = !this.state;
    this.state = state;
    this.receivedAt = performance.now();
    if (state.zone !== this.text.appZone) this.text = new ZonedText(state.zone);
    const [mode, tone] = modeOf(state);
    showText('mode', mode);
    element('mode').dataset.tone = tone;
    showText('zone', this.text.shownZone);
    if (!this.isWalking) showText('freeze', state.frozen ? 'Unfreeze time' : 'Freeze time');
    showText('problem', state.problem && describeProblem(state.problem));
    this.showUpcoming(state);
    showRows('follows', describeFollows(state));
    this.tick();
    const wasAskingForToken = !element('sign-in').hidden;
    element('sign-in').hidden = true;
    element('controls').hidden = false;
    if (isFirst) this.resetPicker(state);
    if (wasAskingForToken) element('hour').focus();
  }

  lock(asksForToken: boolean, reason: string | undefined): void {
    this.state = undefined;
    showText('problem', reason);
    element('controls').hidden = true;
    element('sign-in').hidden = !asksForToken;
    if (asksForToken) input('token').focus();
  }

  /** Counts on from the app's last answer, since this device's own clock may be wrong. */
  tick(): void {
    const { state, text } = this;
    if (!state) return;
    const elapsed = performance.now() - this.receivedAt;
    const now = Date.parse(state.now) + (state.frozen ? 0 : elapsed);
    const realNow = Date.parse(state.realNow) + elapsed;
    showText('app-time', text.time(now));
    showText('app-date', text.date(now));
    showText('distance', state.travelled ? describeDistance(now, realNow, text) : 'Today');
    showText('real-time', text.time(realNow));
    showText('real-date', text.date(realNow));
  }

  /** Also shows jobs that another tab, or this one before a reload, has set going. */
  showProgress(isMoving: boolean): void {
    const isBusy = isMoving || this.isWalking;
    // A `disabled` button would lose the keyboard's focus.
    for (const id of MOVE_BUTTONS) element(id).setAttribute('aria-disabled', String(isBusy));
    const progress = this.state?.progress;
    element('working').hidden = !isMoving && !progress;
    const bar = element('progress') as HTMLProgressElement;
    const { done = 0, total = 0, job, at } = progress ?? {};
    const running = job && at ? ` Now running ${job}, due ${this.text.dateAndTime(at)}.` : '';
    if (total === 0) {
      bar.removeAttribute('value');
      showText('progress-text', `Waiting for the app…${running}`);
      return;
    }
    bar.max = total;
    bar.value = done;
    showText('progress-text', `${done} of ${total} runs done.${running}`);
  }

  resetPicker({ now }: AppState): void {
    input('moment').value = this.text.pickerValue(Date.parse(now));
  }

  private showUpcoming({ upcoming, frozen, now }: AppState): void {
    for (const id of ['jobs', 'run-jobs-option', 'next-job']) element(id).hidden = !upcoming;
    if (!upcoming) return;
    const rows = upcoming.map(({ name, at }) => {
      const cells = [name, this.text.dateAndTime(at)];
      if (!this.isWalking && Date.parse(at) < Date.parse(now)) cells.push(OVERDUE);
      return { cells };
    });
    showRows('upcoming', rows);
    const isHeld = frozen && !this.isWalking;
    const whileFrozen = isHeld ? 'Time is frozen, so jobs run only when you move it.' : undefined;
    showText('jobs-note', upcoming.length === 0 ? 'No job is scheduled.' : whileFrozen);
  }
}
