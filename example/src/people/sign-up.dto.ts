import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { IsOptional } from 'class-validator';
import type { Temporal } from 'nestjs-clock';
import {
  IsFuture,
  IsInstant,
  IsPast,
  IsPlainDate,
  IsUnexpiredCard,
  MinAge,
} from 'nestjs-clock/validation';

export class SignUpDto {
  @ApiProperty({ type: String, format: 'date', example: '1990-03-21' })
  @IsPlainDate()
  @MinAge(18)
  dateOfBirth!: Temporal.PlainDate;

  @ApiProperty({ example: '11/31' })
  @IsUnexpiredCard()
  expirationDate!: string;

  @ApiPropertyOptional({ type: String, format: 'date' })
  @IsOptional()
  @IsPlainDate()
  @IsFuture()
  startsOn?: Temporal.PlainDate;

  @ApiPropertyOptional({ type: String, format: 'date-time' })
  @IsOptional()
  @IsInstant()
  @IsPast()
  consentedAt?: Temporal.Instant;
}
