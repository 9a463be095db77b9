import { Controller, HttpCode, NotFoundException, Put } from '@nestjs/common';
import { travelOptionsFromEnv } from '../clock.options.js';
import { DemoService } from './demo.service.js';

@Controller('demo')
export class DemoController {
  constructor(private readonly demo: DemoService) {}

  /** Going back in time undoes no write, so the page calls this after it returns to real time. */
  @Put()
  @HttpCode(204)
  async startOver(): Promise<void> {
    if (!travelOptionsFromEnv().enabled) throw new NotFoundException('Time travel is off.');
    await this.demo.startOver();
  }
}
