import axios from 'axios';
import { REMOTE, checkEverywhere } from './harness.mjs';

const { default: nock } = await import(process.argv[2]);
nock.disableNetConnect();
const mock = nock(REMOTE).persist();
mock.get('/').reply(200, 'mocked');
mock.get('/slow').delay(5).reply(200, 'mocked');

await checkEverywhere(
  ['axios', async () => (await axios.get(REMOTE, { proxy: false })).data, 'mocked'],
  ['fetch, with a delay', async () => (await fetch(`${REMOTE}/slow`)).text(), 'mocked'],
);
