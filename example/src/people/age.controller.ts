import { Controller, Get, Query } from '@nestjs/common';
import { BusinessDateService, ParsePlainDatePipe, type Temporal } from 'nestjs-clock';

@Controller('age')
export class AgeController {
  constructor(private readonly dates: BusinessDateService) {}

  @Get()
  age(@Query('dateOfBirth', ParsePlainDatePipe) dateOfBirth: Temporal.PlainDate): { age: number } {
    return { age: this.dates.ageInYears(dateOfBirth) };
  }
}
