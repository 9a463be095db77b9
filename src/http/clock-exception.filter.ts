import { type ArgumentsHost, BadRequestException, Catch, HttpStatus } from '@nestjs/common';
import { BaseExceptionFilter } from '@nestjs/core';
import { throwError } from 'rxjs';
import { type ClockError, INPUT_ERRORS } from '../values/errors.js';

interface SocketClient {
  emit(event: string, data: object): unknown;
  send(text: string): unknown;
}

/** On a plain WebSocket, unlike on socket.io's, `emit` sends nothing. */
function sendException(client: SocketClient, data: object): unknown {
  const event = 'exception';
  return 'nsp' in client ? client.emit(event, data) : client.send(JSON.stringify({ event, data }));
}

/**
 * Answers this package's input errors with 400, `code` and `message`. A `ClockConfigError` is the
 * program's fault, and stays a 500. Provide it as `APP_FILTER`, or pass it the HTTP adapter.
 */
@Catch(...INPUT_ERRORS)
export class ClockExceptionFilter extends BaseExceptionFilter {
  /** Outside HTTP, it sends the same fields in that transport's own error format. */
  override catch({ code, message }: ClockError, host: ArgumentsHost): unknown {
    const body = { statusCode: HttpStatus.BAD_REQUEST, code, message };
    switch (host.getType<string>()) {
      case 'http':
        super.catch(new BadRequestException(body), host);
        return undefined;
      case 'rpc':
        return throwError(() => ({ status: 'error', ...body }));
      case 'ws':
        return sendException(host.switchToWs().getClient(), { status: 'error', ...body });
      default:
        throw new BadRequestException(body);
    }
  }
}
