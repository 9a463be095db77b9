import { type Tone, element, input, showRows, showText } from './elements.js';
import type { AppState } from './routes.js';
import { describeOutcome, describeProblem } from './wording.js';
import { ZonedText } from './zoned-text.js';

const MOVE_BUTTONS = ['hour', 'day', 'month', 'go', 'freeze'];

function modeOf({ frozen, travelled }: AppState): [string, Tone] {
  if (frozen) return ['Frozen', 'warn'];
  return travelled ? ['Moved', 'warn'] : ['Same as real time', 'good'];
}

/** Shows the app's last known state. */
export class View {
  /** Unset while the page is locked. */
  state: AppState | undefined;
  private receivedAt = 0;
  private text = new ZonedText('UTC');

  show(state: AppState): void {
    const isFirst = !this.state;
    this.state = state;
    this.receivedAt = performance.now();
    if (state.zone !== this.text.appZone) this.text = new ZonedText(state.zone);
    const [mode, tone] = modeOf(state);
    showText('mode', mode);
    element('mode').dataset.tone = tone;
    showText('zone', this.text.shownZone);
    showText('freeze', state.frozen ? 'Unfreeze time' : 'Freeze time');
    showText('problem', state.problem && describeProblem(state.problem));
    this.showUpcoming(state);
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
    showText('real-time', text.time(realNow));
    showText('real-date', text.date(realNow));
  }

  /** Also shows jobs that another tab, or this one before a reload, has set going. */
  showProgress(isMoving: boolean): void {
    // A `disabled` button would lose the keyboard's focus.
    for (const id of MOVE_BUTTONS) element(id).setAttribute('aria-disabled', String(isMoving));
    const progress = this.state?.progress;
    element('working').hidden = !isMoving && !progress;
    const bar = element('progress') as HTMLProgressElement;
    if (!progress?.total) {
      bar.removeAttribute('value');
      showText('progress-text', 'Waiting for the app…');
      return;
    }
    const { done, total, job, at } = progress;
    bar.max = total;
    bar.value = done;
    const running = job && at ? ` Now running ${job}, due ${this.text.dateAndTime(at)}.` : '';
    showText('progress-text', `${done} of ${total} runs done.${running}`);
  }

  /** @param verb Starts the sentence that ends with the app's new time. */
  showResult(verb: string, state: AppState): void {
    const noJobs = state.jobs?.length === 0 ? ' No job fell due.' : '';
    showText('summary', `${verb} ${this.text.dateAndTime(state.now)}.${noJobs}`);
    showRows('outcomes', state.jobs?.map(describeOutcome) ?? []);
    element('result').hidden = false;
    this.resetPicker(state);
  }

  private resetPicker({ now }: AppState): void {
    input('moment').value = this.text.pickerValue(Date.parse(now));
  }

  private showUpcoming({ upcoming, frozen }: AppState): void {
    element('jobs').hidden = element('run-jobs-option').hidden = !upcoming;
    if (!upcoming) return;
    showRows(
      'upcoming',
      upcoming.map(({ name, at }) => ({ cells: [name, this.text.dateAndTime(at)] })),
    );
    const whileFrozen = frozen ? 'Time is frozen, so jobs run only when you move it.' : undefined;
    showText('jobs-note', upcoming.length === 0 ? 'No job is scheduled.' : whileFrozen);
  }
}
