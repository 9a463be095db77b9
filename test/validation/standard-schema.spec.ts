import type { Server } from 'node:http';
import {
  type ArgumentMetadata,
  Body,
  Controller,
  type INestApplication,
  Injectable,
  Post,
  StandardSchemaValidationPipe,
} from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { BusinessDateService, CLOCK, Clock, ClockModule } from 'nestjs-clock';
import request from 'supertest';
import { z } from 'zod';

@Injectable()
class SignUpPipe extends StandardSchemaValidationPipe {
  private readonly schema;

  constructor(dates: BusinessDateService) {
    super();
    // The services throw on bad input, so the earlier checks must stop it.
    const dateOfBirth = z.iso
      .date({ abort: true })
      .refine((date) => dates.isPast(date) && dates.ageInYears(date) >= 18, 'You must be 18');
    this.schema = z.object({ dateOfBirth });
  }

  override transform<Value>(value: Value, metadata: ArgumentMetadata) {
    return super.transform(value, { ...metadata, schema: this.schema });
  }
}

@Controller('sign-up')
class SignUpController {
  @Post()
  signUp(@Body(SignUpPipe) form: { dateOfBirth: string }) {
    return form;
  }
}

it.each([
  ['2006-03-21', 201],
  ['2006-03-22', 400],
  ['2030-01-01', 400],
  ['2006-02-30', 400],
])('answers a birth on %s with %d', async (dateOfBirth, status) => {
  const module = await Test.createTestingModule({
    imports: [ClockModule],
    controllers: [SignUpController],
  })
    .overrideProvider(CLOCK)
    .useValue(Clock.fixed('2024-03-21', 'Europe/Berlin'))
    .compile();
  const app = module.createNestApplication<INestApplication<Server>>();
  await app.listen(0, '127.0.0.1');

  const response = await request(app.getHttpServer()).post('/sign-up').send({ dateOfBirth });
  await app.close();

  expect(response.status).toBe(status);
});
