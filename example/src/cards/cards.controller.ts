import { Body, Controller, Get, HttpCode, Post, UseGuards } from '@nestjs/common';
import { ApiBearerAuth, ApiBody, ApiProperty } from '@nestjs/swagger';
import { InjectRepository } from '@nestjs/typeorm';
import { IsString } from 'class-validator';
import { CardExpirationService, type CardInspection } from 'nestjs-clock';
import { IsUnexpiredCard } from 'nestjs-clock/validation';
import type { Repository } from 'typeorm';
import { SessionGuard, User } from '../session/session.guard.js';
import { Card } from './card.entity.js';

/** Only for Swagger: `inspect` checks the expiry itself, and an expired one is welcome. */
class CardDto {
  @ApiProperty({ example: '11/31' })
  expirationDate!: string;
}

export class NewCardDto {
  @ApiProperty({ example: '11/31' })
  @IsString()
  @IsUnexpiredCard()
  expirationDate!: string;
}

@Controller('cards')
export class CardsController {
  constructor(
    @InjectRepository(Card) private readonly cards: Repository<Card>,
    private readonly expiration: CardExpirationService,
  ) {}

  @Post('check')
  @HttpCode(200)
  @ApiBody({ type: CardDto })
  check(@Body() card: { expirationDate: string }): CardInspection {
    return this.expiration.inspect(card);
  }

  @Post()
  @ApiBearerAuth()
  @UseGuards(SessionGuard)
  save(@User() holder: string, @Body() { expirationDate }: NewCardDto): Promise<Card> {
    return this.cards.save(this.cards.create({ holder, expirationDate }));
  }

  @Get()
  @ApiBearerAuth()
  @UseGuards(SessionGuard)
  list(@User() holder: string): Promise<Card[]> {
    return this.cards.find({ where: { holder }, order: { id: 'ASC' } });
  }
}
