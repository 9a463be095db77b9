import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { AsyncOptions } from '../nest/async-options.js';
import { isProduction } from '../nest/production.js';
import { ClockConfigError } from '../values/errors.js';
import { badOption, checkOptionNames } from '../values/options.js';
import { MemoryTravelStore, type TravelStore } from './store/travel-store.js';

/** Decides who may move time. It runs on real time; anything but `true`, or a throw, refuses. */
export type AuthorizeTravel = (request: IncomingMessage) => boolean | Promise<boolean>;

/** Options of `TimeTravelModule.forRoot`. Once enabled, it needs `token` or `authorize`. */
export type TimeTravelOptions = {
  /** Unless this is `true`, there is no route, the header is ignored, and the clock is plain. */
  readonly enabled?: boolean | undefined;
  /** Shares the time between replicas. In memory by default. */
  readonly store?: TravelStore | undefined;
  /**
   * The routes' whole path, `/_clock` by default. The app's global prefix does not apply. An app's
   * own route at `/_clock/ui` replaces the control page.
   */
  readonly path?: string | undefined;
  /** Lets it start under `NODE_ENV=production`. */
  readonly allowInProduction?: boolean | undefined;
} & (
  | {
      /** A secret of 32 characters or more, which callers send as `X-Clock-Token`. */
      readonly token?: string | undefined;
      readonly authorize?: undefined;
    }
  | { readonly authorize: AuthorizeTravel; readonly token?: undefined }
);

/** What `useClass` and `useExisting` name. */
export interface TimeTravelOptionsFactory {
  /** Called once, at start-up. */
  createTimeTravelOptions(): TimeTravelOptions | Promise<TimeTravelOptions>;
}

/** Options of `TimeTravelModule.forRootAsync`: `useFactory`, `useClass` or `useExisting`. */
export type TimeTravelAsyncOptions = AsyncOptions<TimeTravelOptions, TimeTravelOptionsFactory>;

export interface EnabledSettings {
  readonly path: string;
  readonly store: TravelStore;
  readonly authorize: (request: IncomingMessage) => unknown;
  readonly hasToken: boolean;
}

const OPTION_NAMES = ['enabled', 'token', 'authorize', 'store', 'path', 'allowInProduction'];

/** The module's options, checked. It keeps only a digest of the token. */
export class TravelSettings {
  readonly enabled: EnabledSettings | undefined;

  constructor(options: TimeTravelOptions) {
    // The usual error would quote a token that was passed in place of the options.
    checkOptionNames(
      typeof options === 'string' ? Object(options) : options,
      OPTION_NAMES,
      'TimeTravelModule',
    );
    if (options.enabled !== true) return;
    if (isProduction() && options.allowInProduction !== true) {
      throw new ClockConfigError(
        'Time travel is enabled under NODE_ENV=production, where it could revive an expired card ' +
          'or token. Disable it, or on a staging app pass allowInProduction: true.',
      );
    }
    this.enabled = {
      authorize: readAccess(options),
      hasToken: options.token !== undefined,
      path: readPath(options.path),
      store: readStore(options.store),
    };
  }
}

function readAccess({
  token,
  authorize,
}: {
  token?: unknown;
  authorize?: unknown;
}): EnabledSettings['authorize'] {
  if (token === undefined && typeof authorize === 'function') return authorize as AuthorizeTravel;
  if (
    authorize !== undefined ||
    typeof token !== 'string' ||
    !/^[!-~][ -~]{30,}[!-~]$/.test(token)
  ) {
    throw new ClockConfigError(
      'Time travel is enabled, so it needs exactly one of: a token of 32 or more printable ASCII ' +
        'characters, with no space around it; or a function authorize(request).',
    );
  }
  // Digests have one length, so the comparison does not leak the token's.
  const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest();
  const expected = digestOf(token);
  return ({ headers }) => {
    const sent = headers['x-clock-token'];
    return typeof sent === 'string' && timingSafeEqual(digestOf(sent), expected);
  };
}

function readPath(path: unknown = '/_clock'): string {
  const segments = typeof path === 'string' ? path.split('/').filter(Boolean) : [];
  if (segments.length === 0 || !segments.every((segment) => /^[\w.~-]+$/.test(segment))) {
    throw badOption('path', path, "a plain path such as '/_clock'");
  }
  return `/${segments.join('/')}`;
}

function readStore(store: unknown = new MemoryTravelStore()): TravelStore {
  const { read, update } = Object(store) as Record<string, unknown>;
  if (typeof read === 'function' && typeof update === 'function') return store as TravelStore;
  // Not quoted, since a Redis URL in its place would hold a password.
  throw new ClockConfigError(
    'The option store must be a store, such as new RedisTravelStore(client).',
  );
}
