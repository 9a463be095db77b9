/** Why the fix leaves a read unchanged. */
export interface Reason {
  /** Ends the sentence "It is left as it is, since". */
  readonly cause: string;
  /** Ends the sentence "To fix it by hand,". */
  readonly remedy: string;
}

const reason = (cause: string, remedy: string): Reason => ({ cause, remedy });
const PASS_IN = 'pass the time in';
const INJECT = 'inject Clock yourself';
const USE_ARROW = 'use an arrow function';

export const REASONS = {
  switchedOff: reason('the rule is switched off here', 'remove the comment that disables it'),
  javaScript: reason('the fix writes TypeScript', INJECT),
  notInjectable: reason('it is in no class that Nest injects', PASS_IN),
  decorator: reason('a decorator runs before there is an instance', 'move it into a method'),
  staticMember: reason('it is in a static member', PASS_IN),
  memberName: reason("it is in a member's name", 'move it into a method'),
  ownThis: reason('it is in a function with a this of its own', USE_ARROW),
  inBrowser: reason('its function may be sent to a browser, which has no clock', PASS_IN),
  unbound: reason('its method is passed on without this', USE_ARROW),
  runsEarly: reason('it may run before the clock is stored', 'move it into the constructor'),
  optionalClock: reason("the class's clock may be absent", 'make the clock required'),
  unknownBase: reason('its base class cannot be seen', INJECT),
  unknownBaseConstructor: reason("its base class's constructor cannot be seen", INJECT),
  subclassed: reason('a subclass would inherit the change', 'inject Clock in each subclass'),
  implemented: reason('a private member would break what imitates this class', INJECT),
  fixedParameters: reason('its constructor can take no last parameter', INJECT),
  builtByHand: reason(
    'code outside the tests builds this class by hand, where Nest cannot inject the clock',
    'add a Clock parameter and pass it there, or let Nest create the class',
  ),
  unreadableUse: reason(
    'a file that may build this class cannot be parsed',
    "inject Clock yourself, or fix that file's syntax (oxlint also needs the typescript package) and run the fix again",
  ),
  realWait: reason(
    'a loop or wait depends on it, and might never end on a test clock',
    'time the wait with performance.now(), or move both its reads and its sleeps to the clock',
  ),
  noRewrite: reason('this form has no exact equal on the clock', INJECT),
} as const;
