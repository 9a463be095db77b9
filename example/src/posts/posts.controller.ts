import { Body, Controller, HttpCode, Post } from '@nestjs/common';
import { BusinessDateService } from 'nestjs-clock';

@Controller('posts')
export class PostsController {
  constructor(private readonly dates: BusinessDateService) {}

  @Post('check')
  @HttpCode(200)
  check(@Body('createdAt') createdAt: string): { isPast: boolean } {
    return { isPast: this.dates.isPast(createdAt) };
  }
}
