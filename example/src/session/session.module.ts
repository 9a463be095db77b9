import { randomBytes } from 'node:crypto';
import { Module } from '@nestjs/common';
import { JwtModule } from '@nestjs/jwt';
import { AccountController } from './account.controller.js';
import { CurrentSession } from './current-session.js';
import { SessionController } from './session.controller.js';

@Module({
  imports: [
    JwtModule.register({
      secret: process.env.JWT_SECRET || randomBytes(32).toString('hex'),
      signOptions: { expiresIn: '1h' },
    }),
  ],
  controllers: [SessionController, AccountController],
  providers: [CurrentSession],
  exports: [JwtModule],
})
export class SessionModule {}
