// Nest has no hook that runs after every other, so its public close() is wrapped to tell its end.
import { NestApplicationContext } from '@nestjs/core';
import { wrapMethod } from '../nest/wrap-method.js';

let isWatching = false;
let closesUnderWay = 0;
const callbacks: (() => void)[] = [];

/** Call it before an app closes. */
export function watchCloses(): void {
  if (isWatching) return;
  isWatching = true;
  wrapMethod(NestApplicationContext.prototype, 'close', async (_, close: () => Promise<void>) => {
    closesUnderWay++;
    try {
      await close();
    } finally {
      closesUnderWay--;
      if (closesUnderWay === 0) for (const callback of callbacks.splice(0)) callback();
    }
  });
}

/** Calls back once no app is closing, or at once if no call of close() is known. */
export function afterClose(callback: () => void): void {
  if (closesUnderWay > 0) callbacks.push(callback);
  else callback();
}
