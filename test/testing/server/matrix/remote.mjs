// The other process: HTTP, socket.io, ws, gRPC, a Redis subscriber that answers, and Nest microservices.
import 'reflect-metadata';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout } from 'node:timers';
import { Controller, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { MessagePattern, Transport } from '@nestjs/microservices';
import { Redis } from 'ioredis';
import { Server } from 'socket.io';
import { WebSocketServer } from 'ws';
import { startGrpc } from './grpc-server.mjs';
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

const webSockets = new WebSocketServer({ host: '127.0.0.1', port: 0 });
webSockets.on('connection', (socket) => {
  socket.on('message', (millis) => setTimeout(() => socket.send('pong'), Number(millis)));
});
await once(webSockets, 'listening');
const grpc = await startGrpc();

const [subscriber, publisher] = [new Redis(REDIS), new Redis(REDIS)];
subscriber.on('message', (_, replyTo) => later(() => publisher.publish(replyTo, 'pong')));
await subscriber.subscribe('questions');

class PingController {
  ping({ millis = 5 }) {
    return new Promise((resolve) => setTimeout(resolve, millis, 'pong'));
  }
}
const { prototype } = PingController;
MessagePattern('ping')(prototype, 'ping', Object.getOwnPropertyDescriptor(prototype, 'ping'));
Controller()(PingController);
class RemoteModule {}
Module({ controllers: [PingController] })(RemoteModule);
const options = { transport: Transport.REDIS, options: REDIS, logger: false };
await (await NestFactory.createMicroservice(RemoteModule, options)).listen();
const tcpOptions = { host: '127.0.0.1', port: Number(process.env.NEST_TCP_PORT) };
const tcp = { transport: Transport.TCP, options: tcpOptions, logger: false };
await (await NestFactory.createMicroservice(RemoteModule, tcp)).listen();

process.on('disconnect', () => process.exit());
process.send({
  HTTP_PORT: http.address().port,
  WS_PORT: webSockets.address().port,
  GRPC_PORT: grpc.port,
});
