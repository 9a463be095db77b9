// Each conversation is also played a byte at a time, since a packet may end anywhere.
import { PostgresProtocol } from '../../src/testing/idle/postgres-protocol.js';
import type { Protocol } from '../../src/testing/idle/protocol.js';
import { RedisProtocol } from '../../src/testing/idle/redis-protocol.js';

/** Who speaks, what they send, and whether a reply is awaited afterwards. */
type Turn = ['client' | 'server', Buffer, boolean];

function play(make: () => Protocol, turns: Turn[]) {
  for (const isBytewise of [false, true]) {
    const protocol = make();
    const awaits = turns.map(([speaker, bytes]) => {
      // A driver writes PostgreSQL's start-up message, which has no type letter, in one piece.
      const isWhole = !isBytewise || bytes[0] === 0;
      for (const piece of isWhole ? [bytes] : [...bytes].map((byte) => Buffer.of(byte))) {
        if (speaker === 'client') protocol.sent(piece);
        else protocol.received(piece);
      }
      return protocol.awaitsReply;
    });
    expect(awaits).toEqual(turns.map(([, , expected]) => expected));
  }
}

describe('PostgreSQL', () => {
  const message = (type: string, body: string) => {
    const bytes = Buffer.from(`${type}0000${body}`, 'latin1');
    bytes.writeUInt32BE(body.length + 4, 1);
    return bytes;
  };
  /** Each body is full of letters that are message types. */
  const messages = (types: string) =>
    Buffer.concat(types.split('').map((type) => message(type, 'ZZSQ')));
  const client = (types: string, awaits: boolean): Turn => ['client', messages(types), awaits];
  const server = (types: string, awaits: boolean): Turn => ['server', messages(types), awaits];
  const startUp = Buffer.from('\0\0\0\x10\0\x03\0\0user\0a\0\0', 'latin1');

  it.each<[string, Turn[]]>([
    ['a query', [client('Q', true), server('TD', true), server('DC', true), server('Z', false)]],
    [
      'start-up',
      [['client', startUp, true], server('R', true), client('p', true), server('RSKZ', false)],
    ],
    ['a pipeline', [client('PBESPBES', true), server('12CZ', true), server('12CZ', false)]],
    [
      'a cursor',
      [
        ...[client('PBDH', true), server('12', true), server('T', false)],
        ...[client('EH', true), server('DD', true), server('s', false)],
        ...[client('EH', true), server('C', false), client('CS', true), server('3Z', false)],
      ],
    ],
    ['an error before a Sync', [client('PBES', true), server('E', true), server('Z', false)]],
    ['an error in a cursor', [client('PBDH', true), server('1E', false)]],
    [
      'COPY FROM',
      [
        client('Q', true),
        server('G', false),
        client('dd', false),
        client('c', true),
        server('CZ', false),
      ],
    ],
    [
      'COPY FROM with a Sync that it ignores',
      [client('PBES', true), server('12G', false), client('cS', true), server('CZ', false)],
    ],
    [
      'a failed COPY',
      [client('Q', true), server('G', false), server('E', true), server('Z', false)],
    ],
    [
      'a notice in a reply',
      [client('Q', true), server('NA', true), server('CZ', false), server('A', false)],
    ],
    ['half a notification', [['server', messages('A').subarray(0, 6), true]]],
  ])('follows %s', (_, turns) => play(() => new PostgresProtocol(), turns));

  it.each([
    [messages('Q'), true],
    [messages('PBES'), true],
    [startUp, true],
    [messages('Q').subarray(0, 7), false],
    [messages('QZ'), false],
    [Buffer.from('POST / HTTP/1.1\r\n\r\n'), false],
    [Buffer.alloc(0), false],
  ])('recognizes write %# or not', (bytes, expected) => {
    expect(PostgresProtocol.isSpokenIn(bytes)).toBe(expected);
  });

  it.each([
    ['Q', 'LISTEN news\0', true, undefined],
    ['P', '\0listen "news"\0', true, undefined],
    ['Q', "select pg_notify('news', '')\0", false, 'message'],
    ['Q', 'select * from listen \0', false, undefined],
  ])('reads %s %j as subscribing: %s, publishing: %s', (type, sql, ...expected) => {
    const protocol = new PostgresProtocol();
    const publishes = protocol.sent(message(type, sql));
    expect([protocol.isSubscribed, publishes]).toEqual(expected);
  });
});

describe('Redis', () => {
  const command = (text: string) => {
    const words = text.split(' ').map((word) => `$${word.length}\r\n${word}\r\n`);
    return Buffer.from(`*${words.length}\r\n${words.join('')}`);
  };
  const client = (text: string): Turn => ['client', command(text), true];
  const server = (text: string, awaits: boolean): Turn => [
    'server',
    Buffer.from(text.replaceAll(';', '\r\n')),
    awaits,
  ];

  it.each<[string, Turn[]]>([
    [
      'a pipeline',
      [client('ping'), client('get a'), server('+PONG;', true), server('$-1;', false)],
    ],
    [
      'a value with line ends in it',
      [client('get a'), server('$9;+OK;', true), server('+OK!;', false)],
    ],
    ['an empty value', [client('get a'), server('$0;', true), server(';', false)]],
    ['nested lists', [client('exec'), server('*3;*2;:1;:2;*0;', true), server('*-1;', false)]],
    ['a long error', [client('x'), server(`-ERR ${'x'.repeat(99)}`, true), server(';', false)]],
    ['a map', [client('hello 3'), server('%2;+a;:1;+b;', true), server('_;', false)]],
    ['an attribute', [client('get a'), server('|1;+ttl;:3;', true), server(':1;', false)]],
    ['a subscription in RESP 3', [client('subscribe a'), server('>3;+s;+a;:1;', false)]],
    ['a push before a reply', [client('get a'), server('>2;+a;+b;', true), server(':1;', false)]],
    [
      'a subscription',
      [client('subscribe a b'), server('*3;+s;+a;:1;*3;+s;+b;:2;', false), server('*3;+m;', true)],
    ],
  ])('follows %s', (_, turns) => play(() => new RedisProtocol(), turns));

  it.each([
    ['get a', undefined, false, undefined],
    ['blpop a b 0.5', 500, true, undefined],
    ['BZPOPMIN a 0', Infinity, true, undefined],
    ['blmpop 2 1 a left', 2000, true, undefined],
    ['xread block 250 streams a $', 250, true, undefined],
    ['xread streams a 0', undefined, false, undefined],
    ['psubscribe a*', undefined, true, undefined],
    ['publish a hello', undefined, false, 'message'],
    ['evalsha f00 0', undefined, false, 'script'],
  ])('%s blocks for %s; subscribes: %s; publishes: %s', (text, ...expected) => {
    const protocol = new RedisProtocol();
    const publishes = protocol.sent(command(text));
    expect([protocol.blocksFor, protocol.isSubscribed, publishes]).toEqual(expected);
  });

  it('recognizes a command, and no other text', () => {
    const writes = [command('ping'), Buffer.from('* OK ready\r\n')];
    expect(writes.map((bytes) => RedisProtocol.isSpokenIn(bytes))).toEqual([true, false]);
  });
});
