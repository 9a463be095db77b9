// App code in CommonJS, which keeps Node's functions before the app starts.
/* global require, exports */
/* eslint-disable @typescript-eslint/no-require-imports */
const { setTimeout: pause } = require('node:timers/promises');

exports.pause = (delay) => pause(delay);
