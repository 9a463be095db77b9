// The other process: HTTP, socket.io, a Redis subscriber that answers, and a Nest microservice.
import 'reflect-metadata';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout } from 'node:timers';
import { Controller, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { MessagePattern, Transport } from '@nestjs/microservices';
import { Redis } from 'ioredis';
import { Server } from 'socket.io';
import { REDIS } from './harness.mjs';

/** Late enough that time would have moved on, had the clock not waited. */
const later = (answer) => setTimeout(answer, 5);

const http = createServer((request, response) => {
  response.statusCode = request.url === '/busy' ? 503 : 200;
  later(() => response.end('pong'));
});
new Server(http).on('connection', (socket) => {
  socket.on('ping', (answer) => later(() => answer('pong')));
});
await once(http.listen(0, '127.0.0.1'), 'listening');

const [subscriber, publisher] = [new Redis(REDIS), new Redis(REDIS)];
subscriber.on('message', (_, replyTo) => later(() => publisher.publish(replyTo, 'pong')));
await subscriber.subscribe('questions');

class PingController {
  ping() {
    return new Promise(later).then(() => 'pong');
  }
}
const { prototype } = PingController;
MessagePattern('ping')(prototype, 'ping', Object.getOwnPropertyDescriptor(prototype, 'ping'));
Controller()(PingController);
class RemoteModule {}
Module({ controllers: [PingController] })(RemoteModule);
const options = { transport: Transport.REDIS, options: REDIS, logger: false };
await (await NestFactory.createMicroservice(RemoteModule, options)).listen();

process.on('disconnect', () => process.exit());
process.send(http.address().port);
