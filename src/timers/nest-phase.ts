/** Deep enough to reach Nest through a chain of RxJS operators. */
export const PHASE_DEPTH = 100;

const STARTING =
  /\/@nestjs\/core\/(hooks\/on-(module-init|app-bootstrap)\.hook|injector\/instance-loader)\.js$/;
const CLOSING = /\/@nestjs\/core\/hooks\/(on-module-destroy|(before|on)-app-shutdown)\.hook\.js$/;

/** What Nest is doing, by the files that call or await the running code. */
export function nestPhase(files: readonly string[]): 'starting' | 'running' | 'closing' {
  if (files.some((file) => CLOSING.test(file))) return 'closing';
  return files.some((file) => STARTING.test(file)) ? 'starting' : 'running';
}
