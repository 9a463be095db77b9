import {
  type CanActivate,
  type ExecutionContext,
  Injectable,
  UnauthorizedException,
  createParamDecorator,
} from '@nestjs/common';
import { JwtService, TokenExpiredError } from '@nestjs/jwt';

export interface SessionRequest {
  readonly headers: { readonly authorization?: string };
  user?: string;
}

interface Claims {
  readonly sub: string;
  readonly exp: number;
}

const requestOf = (context: ExecutionContext): SessionRequest =>
  context.switchToHttp().getRequest();

/** The name that `SessionGuard` found. */
export const User = createParamDecorator((_, context) => requestOf(context).user);

/** It knows nothing of the clock: the JWT library reads `Date`. */
export function verifySession(jwt: JwtService, request: SessionRequest): Claims {
  const token = request.headers.authorization?.replace(/^Bearer /i, '') ?? '';
  try {
    return jwt.verify<Claims>(token);
  } catch (error) {
    const cause = error instanceof TokenExpiredError ? 'has expired' : 'is missing or invalid';
    throw new UnauthorizedException(`The session ${cause}. Sign in at POST /session.`);
  }
}

@Injectable()
export class SessionGuard implements CanActivate {
  constructor(private readonly jwt: JwtService) {}

  canActivate(context: ExecutionContext): boolean {
    const request = requestOf(context);
    request.user = verifySession(this.jwt, request).sub;
    return true;
  }
}
