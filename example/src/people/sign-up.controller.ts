import { Body, Controller, Post, ValidationPipe } from '@nestjs/common';
import { Clock, type Temporal } from 'nestjs-clock';
import { SignUpDto } from './sign-up.dto.js';

@Controller('sign-up')
export class SignUpController {
  constructor(private readonly clock: Clock) {}

  @Post()
  signUp(@Body(ValidationPipe) form: SignUpDto): { startsOn: Temporal.PlainDate | string } {
    return { startsOn: form.startsOn ?? this.clock.today() };
  }
}
