import { Agent } from 'node:http';
import { Clock } from 'nestjs-clock';
import { TimeTravelModule, TimeTravelService } from 'nestjs-clock/time-travel';
import { REAL, TOKEN, startApp } from './travel-app.js';

const LATER = '2030-01-01T00:00:00Z';
const FORM = 'application/x-www-form-urlencoded';

describe.each(['express', 'fastify'] as const)('on %s', (adapter) => {
  describe('one request', () => {
    it('has its own time at every stage, among others on kept-alive connections', async () => {
      const { http } = await startApp({ adapter });
      const agent = new Agent({ keepAlive: true, maxSockets: 4 });
      const send = async (_: unknown, index: number) => {
        const now = index % 3 === 0 ? REAL : `${2030 + index}-01-01T00:00:00Z`;
        const call = http.post('/stages').agent(agent);
        if (now !== REAL) call.set('X-Clock-Now', now);
        await call.send({ filler: 'x'.repeat(80_000) }).expect(201, Array(4).fill(now));
      };
      await Promise.all(Array.from({ length: 30 }, send)).finally(() => agent.destroy());
    });

    it('is marked and never cached, and passes its time on', async () => {
      const { http, anonymous } = await startApp({ adapter });
      await http
        .get('/now')
        .set('X-Clock-Now', '2030-01-01 01:00')
        .expect('X-Clock-Now', LATER)
        .expect('Cache-Control', 'no-store')
        .expect(200, { now: LATER, downstream: { 'X-Clock-Now': LATER } });
      const { headers } = await anonymous.get('/now').expect(200, { now: REAL, downstream: {} });
      expect([headers['x-clock-now'], headers['cache-control']]).toEqual([undefined, 'max-age=60']);
    });
  });

  it("drops a CDN's caching from a travelled response only", async () => {
    const { http } = await startApp({ adapter });
    const cachingOf = ({ headers }: { headers: object }) =>
      Object.keys(headers)
        .filter((name) => name.endsWith('-control'))
        .sort();
    expect(cachingOf(await http.get('/now').set('X-Clock-Now', LATER))).toEqual(['cache-control']);
    expect(cachingOf(await http.get('/now'))).toHaveLength(3);
  });

  it.each([
    ['form', `now=${LATER}`, 200],
    ['form', `{"now":"${LATER}"}`, 200],
    ['form', `now=${LATER}&freeze=true`, 400],
    ['form', `now=${LATER}&frozen=yes`, 400],
    ['form', `now=${'9'.repeat(5000)}`, 400],
    ['form', '{"now":', 400],
    ['text', `{"now":"${LATER}"}`, 200],
    ['text', `now=${LATER}`, 400],
  ])('answers %s body number %# as it should', async (type, body, status) => {
    const { http } = await startApp({ adapter });
    await http.put('/_clock').type(type).send(body).expect(status);
  });

  it.each([
    'now=2030-01-01T01:00%2B01:00&frozen=true',
    '{"now":"2030-01-01T01:00+01:00[Europe/Berlin]","frozen":true}',
  ])('reads all of what curl -d %s sends', async (body) => {
    const { http } = await startApp({ adapter });
    const reply = await http.put('/_clock').type('form').send(body).expect(200);
    expect(reply.body).toMatchObject({ now: LATER, frozen: true });
  });

  describe('a POST from a browser, to an app that authorizes by cookie', () => {
    const OTHER = 'https://other.example';
    const post = async (headers: Record<string, string>, cors?: object) => {
      const travel = TimeTravelModule.forRoot({ enabled: true, authorize: () => true });
      const { anonymous, clock } = await startApp({ adapter, travel, cors });
      const { status } = await anonymous
        .post('/_clock/advance')
        .set({ Host: 'staging.example', 'Content-Type': FORM, ...headers })
        .send('{"by":"PT1H"}');
      return [status, clock.now().toString()];
    };
    const script = { Origin: OTHER, 'Sec-Fetch-Site': 'cross-site', 'Sec-Fetch-Mode': 'cors' };

    it.each<[Record<string, string>, object?]>([
      [{ Origin: OTHER }],
      [{ Origin: 'null' }],
      [{ Origin: 'http://staging.example:8080' }],
      [{ 'Sec-Fetch-Site': 'same-site' }],
      [{ Origin: OTHER, 'Content-Type': 'text/plain' }],
      [{ Origin: OTHER, 'Content-Type': 'text/plain; application/json' }],
      [{ Origin: OTHER, 'Content-Type': 'multipart/form-data; boundary=x' }],
      [{ Origin: OTHER, Authorization: 'Basic eDp5' }],
      [{ ...script, 'Sec-Fetch-Mode': 'navigate' }, { origin: true }],
      [script],
      [{ ...script, Cookie: 'a=b' }, { origin: '*' }],
      [{ ...script, Cookie: 'a=b' }, { origin: true }],
    ])('moves nothing with %j', async (...[headers, cors]) => {
      expect(await post(headers, cors)).toEqual([403, REAL]);
    });

    it.each<[Record<string, string>, object?]>([
      [{ Origin: 'http://staging.example' }],
      [{ Origin: 'https://behind-a-proxy.example', 'Sec-Fetch-Site': 'same-origin' }],
      [{ Origin: OTHER, 'Content-Type': 'application/json' }],
      [{ Origin: OTHER, Authorization: 'Bearer x' }],
      [script, { origin: '*' }],
      [
        { ...script, Cookie: 'a=b' },
        { origin: OTHER, credentials: true },
      ],
    ])('moves time with %j', async (...[headers, cors]) => {
      expect(await post(headers, cors)).toEqual([200, '2024-03-30T12:00:00Z']);
    });
  });

  describe('the whole app', () => {
    it('travels, runs on, advances by calendar days, and returns', async () => {
      const { http, anonymous, base, log } = await startApp({ adapter });
      const state = { realNow: REAL, zone: 'Europe/Berlin', travelled: false, frozen: false };
      await http.get('/_clock').expect(200, { ...state, now: REAL });
      await http
        .post('/_clock/advance')
        .send({ by: { days: 1 } })
        .expect(200, { ...state, now: '2024-03-31T10:00:00Z', travelled: true });
      await http.put('/_clock/').send({ now: LATER }).expect(200);
      await base.advance(1000);
      await anonymous
        .get('/now')
        .expect('Cache-Control', 'no-store')
        .expect('X-Clock-Now', '2030-01-01T00:00:01Z')
        .expect(200, /"now":"2030-01-01T00:00:01Z"/);
      await http.delete('/_clock').expect(200, /"now":"2024-03-30T11:00:01Z".*"travelled":false/);
      expect(
        log.filter((line) => /travel|real time/.test(line) && !/dependencies/.test(line)),
      ).toEqual([
        'Time travel is enabled, through X-Clock-Now and /_clock.',
        'The app travelled to 2024-03-31T10:00:00Z, running.',
        `The app travelled to ${LATER}, running.`,
        'The app returned to real time.',
      ]);
    });

    it('marks a response that was in flight when the app left', async () => {
      const { http, base } = await startApp({ adapter });
      const slow = Promise.resolve(
        http.get('/slow').expect('Cache-Control', 'no-store').expect(200, [LATER]),
      );
      await base.waitForTimers(1);
      for (let others = 0; others < 20; others++) await http.get('/now');
      await http.put('/_clock').send({ now: LATER, frozen: true }).expect(200);
      await base.advance(1);
      await slow;
    });

    it('stays frozen through concurrent advances, which all count', async () => {
      const { http, base, clock } = await startApp({ adapter });
      await http.put('/_clock').send({ now: LATER, frozen: true }).expect(200);
      await Promise.all(
        Array.from({ length: 10 }, () =>
          http.post('/_clock/advance').send({ by: 'PT1H' }).expect(200),
        ),
      );
      await base.advance(1000);
      expect(clock.now().toString()).toBe('2030-01-01T10:00:00Z');
      await http.get('/now').set('X-Clock-Now', LATER).expect('X-Clock-Now', LATER);
    });
  });

  describe('nothing changes', () => {
    it.each([undefined, '', 'short', `${TOKEN}x`, TOKEN.toUpperCase()])(
      'for the token %p',
      async (token) => {
        const { anonymous, clock, log } = await startApp({ adapter });
        const headers = token === undefined ? {} : { 'X-Clock-Token': token };
        await anonymous.get('/now').set(headers).set('X-Clock-Now', 'soon').expect(403);
        await anonymous.get('/_clock').set(headers).expect(403);
        await anonymous.put('/_clock').set(headers).send({ now: LATER }).expect(403);
        await anonymous.post('/_clock/advance').set(headers).send({ by: 1 }).expect(403);
        await anonymous.delete('/_clock').set(headers).expect(403);
        expect(clock.now().toString()).toBe(REAL);
        expect(log.join()).not.toContain(TOKEN);
      },
    );

    it('on bad input', async () => {
      const { http, clock } = await startApp({ adapter });
      const put = (body?: object | string) => http.put('/_clock').send(body);
      const advance = (by: unknown) => http.post('/_clock/advance').send({ by });
      await http
        .get('/now')
        .set('X-Clock-Now', '03/04/2030')
        .expect(400, /ambiguous/);
      const { text } = await http.get('/now').set('X-Clock-Now', TOKEN).expect(400);
      expect(text).not.toContain(TOKEN);
      await put().expect(400);
      await put({}).expect(400, /names no time/);
      await put('{"now":').type('json').expect(400);
      await put({ now: LATER, freeze: true }).expect(400, /only now and frozen/);
      await put({ now: LATER, frozen: 'false' }).expect(400, /true or false/);
      await put({ now: 8.64e15 }).expect(400, /years 1 to 9999/);
      await put({ now: 'x'.repeat(50_000) }).expect(400);
      await advance('1 day').expect(400, /ISO/);
      await advance(-1).expect(400, /backward/);
      await advance({ years: 9000 }).expect(400, /years 1 to 9999/);
      await http.post('/_clock').expect(405);
      await http.get('/_clock/advance').expect(405);
      await http.get('/_clockwork').expect(404);
      expect(clock.now().toString()).toBe(REAL);
    });

    it.each([false, undefined, 'true'])('with enabled: %p', async (enabled) => {
      const travel = TimeTravelModule.forRootAsync({
        useFactory: () => ({ enabled: enabled as never, token: TOKEN }),
      });
      const { app, http, base, clock } = await startApp({ adapter, travel });
      await http.get('/_clock').expect(404);
      await http.get('/now').set('X-Clock-Now', LATER).expect(200, { now: REAL, downstream: {} });
      expect(clock).toBe(base);
      expect(app.get(TimeTravelService).run(LATER, () => clock.now().toString())).toBe(REAL);
    });
  });

  it('asks authorize on real time, at its own path, and takes a throw for a refusal', async () => {
    const seen = new Set<string>();
    const answers: Record<string, unknown> = { admin: true, guest: false, truthy: 'yes' };
    const travel = TimeTravelModule.forRootAsync({
      inject: [Clock],
      useFactory: (clock: Clock) => ({
        enabled: true,
        path: 'qa/time/',
        authorize: async ({ headers }) => {
          await Promise.resolve();
          seen.add(clock.now().toString());
          if (!headers.from) throw new Error('No user');
          return answers[headers.from] as boolean;
        },
      }),
    });
    const { http } = await startApp({ adapter, travel });
    await http.put('/qa/time').set('From', 'admin').send({ now: LATER }).expect(200);
    await http.get('/now').set('From', 'admin').set('X-Clock-Now', '2040-01-01').expect(200);
    await http.get('/qa/time').set('From', 'guest').expect(403);
    await http.get('/qa/time').set('From', 'truthy').expect(403);
    await http.get('/qa/time').expect(403);
    await http.get('/_clock').expect(404);
    expect([...seen]).toEqual([REAL]);
  });
});

it("keeps a request's time through a middleware that reads the body itself", async () => {
  const { http } = await startApp();
  await http
    .post('/stages')
    .set('X-Clock-Now', LATER)
    .type('application/octet-stream')
    .send(Buffer.alloc(500_000))
    .expect(201, Array(4).fill(LATER));
});
