import { Controller, Get, Query } from '@nestjs/common';
import { BusinessDateService } from 'nestjs-clock';

@Controller('age')
export class AgeController {
  constructor(private readonly dates: BusinessDateService) {}

  @Get()
  age(@Query('dateOfBirth') dateOfBirth: string): { age: number } {
    return { age: this.dates.ageInYears(dateOfBirth) };
  }
}
