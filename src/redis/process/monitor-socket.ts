// MONITOR has a plain socket. ioredis splits some quoted keys wrongly, and it takes every line
// apart, which would nearly double the cost of a step.
import { type Socket, connect } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { type RedisAddress, credentialsOf } from '../redis-address.js';
import { withReplyTimeout } from '../reply-timeout.js';

export interface MonitorListener {
  /** Each line has one character for each byte. */
  onLines(lines: readonly string[]): void;
  onLost(): void;
}

/** Resolves once Redis shows every command. Destroy the socket to end that. */
export async function openMonitor(
  address: RedisAddress,
  listener: MonitorListener,
): Promise<Socket> {
  const { host, port, family } = address;
  const options = { host, port, family };
  const socket = address.isTls ? connectTls(options) : connect(options);
  const credentials = credentialsOf(address);
  const logIn = credentials.length === 0 ? [] : [['AUTH', ...credentials]];
  const commands = [...logIn, ['MONITOR']];
  socket.write(commands.map(encode).join(''));

  const started = new Promise<void>((resolve, reject) => {
    let repliesLeft = commands.length;
    readLines(socket, (lines) => {
      while (repliesLeft > 0 && lines.length > 0) {
        const reply = lines.shift() ?? '';
        repliesLeft--;
        // A server with no password refuses AUTH, so only the last reply counts.
        if (repliesLeft > 0) continue;
        if (reply === '+OK') resolve();
        else reject(new Error(reply.slice(1)));
      }
      listener.onLines(lines);
    });
    socket.on('error', reject);
    socket.on('close', () => {
      reject(new Error('it closed the connection'));
      listener.onLost();
    });
  });
  try {
    await withReplyTimeout(started);
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

function encode(words: readonly string[]): string {
  const parts = words.map((word) => `$${Buffer.byteLength(word)}\r\n${word}\r\n`);
  return `*${words.length}\r\n${parts.join('')}`;
}

function readLines(socket: Socket, onLines: (lines: string[]) => void): void {
  let unfinished = '';
  socket.setEncoding('latin1').on('data', (text: string) => {
    const end = text.lastIndexOf('\n') + 1;
    if (end === 0) {
      unfinished += text;
      return;
    }
    const lines = (unfinished + text.slice(0, end)).split('\r\n');
    unfinished = text.slice(end);
    onLines(lines.slice(0, -1));
  });
}
