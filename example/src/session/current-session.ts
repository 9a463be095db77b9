import { Inject, Injectable, Scope } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { JwtService } from '@nestjs/jwt';
import { Temporal } from 'nestjs-clock';
import { type SessionRequest, verifySession } from './session.guard.js';

/** Made for each request that needs it. With no valid session, making it fails with a 401. */
@Injectable({ scope: Scope.REQUEST })
export class CurrentSession {
  readonly user: string;
  readonly expiresAt: Temporal.Instant;

  constructor(@Inject(REQUEST) request: SessionRequest, jwt: JwtService) {
    const { sub, exp } = verifySession(jwt, request);
    this.user = sub;
    this.expiresAt = Temporal.Instant.fromEpochMilliseconds(exp * 1000);
  }
}
