import { once } from 'node:events';
import nodemailer from 'nodemailer';
import { SMTPServer } from 'smtp-server';
import { FEW_RUNS, check, checkSlow, elapsed } from './harness.mjs';

const server = new SMTPServer({
  authOptional: true,
  disableReverseLookup: true,
  disabledCommands: ['STARTTLS'],
  onData: (mail, _, done) => mail.resume().on('end', done),
});
await once(server.listen(0, '127.0.0.1'), 'listening');
const mailer = nodemailer.createTransport({
  host: '127.0.0.1',
  port: server.server.address().port,
});

async function send() {
  const mail = { from: 'app@clock.test', to: 'user@clock.test', text: 'Hello' };
  return (await mailer.sendMail(mail)).accepted.length;
}

const daily = async (clock) => {
  const days = [];
  clock.setInterval(() => send().then(() => days.push(elapsed(clock) / 86_400_000)), '24h');
  await clock.advance('72h');
  return days;
};
await check('a daily mail to a server in this process', [1, 2, 3], daily, 3 * FEW_RUNS);
await checkSlow('a mail', send, 1);
server.close();
