import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ApiProperty, DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { Temporal } from 'nestjs-clock';

class InvoiceDto {
  @ApiProperty({ type: String, format: 'date' })
  due!: Temporal.PlainDate;

  @ApiProperty({ type: String, format: 'date-time' })
  sentAt!: Temporal.Instant;
}

@Module({})
class AppModule {}

it('documents dates as text', async () => {
  const app = await NestFactory.create(AppModule, { logger: false });
  const info = new DocumentBuilder().build();
  const { components } = SwaggerModule.createDocument(app, info, { extraModels: [InvoiceDto] });
  await app.close();

  expect(components?.schemas?.InvoiceDto).toMatchObject({
    properties: { due: { type: 'string', format: 'date' }, sentAt: { format: 'date-time' } },
  });
});
