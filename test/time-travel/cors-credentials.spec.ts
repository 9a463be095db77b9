import type { Server, ServerResponse } from 'node:http';
import type { INestApplication } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { ClockModule } from 'nestjs-clock';
import { TimeTravelModule } from 'nestjs-clock/time-travel';
import request from 'supertest';

const OTHER = 'https://other.example';
let app: INestApplication<Server>;
afterEach(() => app.close());

it.each([
  ['true', 200],
  ['false', 403],
  ['TRUE', 403],
  ['', 403],
])(
  "with Access-Control-Allow-Credentials: %s, another site's form gets %d",
  async (value, status) => {
    const imports = [
      ClockModule,
      TimeTravelModule.forRoot({ enabled: true, authorize: () => true }),
    ];
    app = (await Test.createTestingModule({ imports }).compile()).createNestApplication({
      logger: false,
    });
    app.use((_: unknown, response: ServerResponse, next: () => void) => {
      response.setHeader('Access-Control-Allow-Origin', OTHER);
      response.setHeader('Access-Control-Allow-Credentials', value);
      next();
    });
    await app.init();
    await request(app.getHttpServer())
      .post('/_clock/advance')
      .set({
        Origin: OTHER,
        Cookie: 'a=b',
        'Sec-Fetch-Site': 'cross-site',
        'Sec-Fetch-Mode': 'cors',
      })
      .send('by=PT1H')
      .expect(status);
  },
);
