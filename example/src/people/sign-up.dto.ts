import { IsOptional } from 'class-validator';
import { IsFuture, IsUnexpiredCard, MinAge } from 'nestjs-clock/validation';

export class SignUpDto {
  @MinAge(18)
  dateOfBirth!: string;

  @IsUnexpiredCard()
  expirationDate!: string;

  @IsOptional()
  @IsFuture()
  startsOn?: string;
}
