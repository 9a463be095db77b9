import axios from 'axios';
import { REMOTE, checkEverywhere } from './harness.mjs';

const { HttpResponse, delay, http } = await import(process.argv[2]);
const { setupServer } = await import(`${process.argv[2]}/node`);
const answer = () => HttpResponse.text('mocked');
const server = setupServer(
  http.get(`${REMOTE}/`, answer),
  http.get(`${REMOTE}/slow`, () => delay(5).then(answer)),
);
server.listen();

await checkEverywhere(
  ['axios', async () => (await axios.get(REMOTE, { proxy: false })).data, 'mocked'],
  ['fetch, with a delay', async () => (await fetch(`${REMOTE}/slow`)).text(), 'mocked'],
);
server.close();
