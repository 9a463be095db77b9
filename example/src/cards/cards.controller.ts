import { Body, Controller, HttpCode, Post } from '@nestjs/common';
import { CardExpirationService, type CardInspection } from 'nestjs-clock';

@Controller('cards')
export class CardsController {
  constructor(private readonly expiration: CardExpirationService) {}

  @Post('check')
  @HttpCode(200)
  check(@Body() card: { expirationDate: string }): CardInspection {
    return this.expiration.inspect(card);
  }
}
