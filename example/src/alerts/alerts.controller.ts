import { Controller, Post } from '@nestjs/common';
import { type Alert, AlertsService } from './alerts.service.js';

@Controller('alerts')
export class AlertsController {
  constructor(private readonly alerts: AlertsService) {}

  @Post()
  raise(): Alert {
    return this.alerts.raise();
  }
}
