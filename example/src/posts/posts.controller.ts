import { Body, Controller, HttpCode, Post } from '@nestjs/common';
import { ApiBody, ApiProperty } from '@nestjs/swagger';
import { BusinessDateService } from 'nestjs-clock';

/** Only for Swagger: `isPast` checks the moment itself. */
class PostDto {
  @ApiProperty({ example: '2024-08-15T10:14', description: "With no offset, in the app's zone." })
  createdAt!: string;
}

@Controller('posts')
export class PostsController {
  constructor(private readonly dates: BusinessDateService) {}

  @Post('check')
  @HttpCode(200)
  @ApiBody({ type: PostDto })
  check(@Body('createdAt') createdAt: string): { isPast: boolean } {
    return { isPast: this.dates.isPast(createdAt) };
  }
}
