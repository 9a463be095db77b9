import { Controller, Get } from '@nestjs/common';
import { ApiBearerAuth } from '@nestjs/swagger';
import type { Temporal } from 'nestjs-clock';
import { CurrentSession } from './current-session.js';

@ApiBearerAuth()
@Controller('account')
export class AccountController {
  constructor(private readonly session: CurrentSession) {}

  @Get()
  show(): { user: string; signedInUntil: Temporal.Instant } {
    return { user: this.session.user, signedInUntil: this.session.expiresAt };
  }
}
