import axios from 'axios';
import { defer, firstValueFrom, map, retry, timeout } from 'rxjs';
import { REMOTE, checkEverywhere } from './harness.mjs';

const client = axios.create({ baseURL: REMOTE, proxy: false });

function get(...paths) {
  return firstValueFrom(
    defer(() => client.get(paths.shift())).pipe(
      timeout(30_000),
      retry({ count: 2, delay: 10 }),
      map(({ data }) => data),
    ),
  );
}

await checkEverywhere(
  ['a request', () => get('/'), 'pong'],
  ['two retries', () => get('/busy', '/busy', '/'), 'pong'],
);
