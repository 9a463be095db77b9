// The token lasts as long as the tab. A browser that blocks storage keeps it until a reload.
import { readStored, store } from './tab-storage.js';

const KEY = 'nestjs-clock token';

let token = readStored(KEY);

export function currentToken(): string | undefined {
  return token;
}

export function keepToken(text: string | undefined): void {
  token = text?.trim();
  store(KEY, token);
}

/** Takes a link's `#token=…` out of the address bar. A browser never sends that part to a server. */
export function takeTokenFromLink(): void {
  const text = /^#token=(.+)/.exec(location.hash)?.[1];
  if (text === undefined) return;
  history.replaceState(null, '', location.href.replace(/#.*/, ''));
  try {
    keepToken(decodeURIComponent(text));
  } catch {
    keepToken(text);
  }
}
