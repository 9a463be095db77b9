import { type ArgumentsHost, BadRequestException, Catch } from '@nestjs/common';
import { BaseExceptionFilter } from '@nestjs/core';
import {
  CalendarRangeError,
  type ClockError,
  InvalidCardExpiryError,
  InvalidDateOfBirthError,
  InvalidTimeError,
} from 'nestjs-clock';

/** Answers bad input with 400 and its cause. A `ClockConfigError` is our fault, and stays a 500. */
@Catch(InvalidTimeError, InvalidDateOfBirthError, InvalidCardExpiryError, CalendarRangeError)
export class BadTimeFilter extends BaseExceptionFilter {
  override catch({ code, message }: ClockError, host: ArgumentsHost): void {
    super.catch(new BadRequestException({ statusCode: 400, code, message }), host);
  }
}
