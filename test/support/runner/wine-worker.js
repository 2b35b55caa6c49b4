// The vitest worker that wine-pool.ts starts in Windows Node.
import { EventEmitter } from 'node:events';
import { connect } from 'node:net';
import { init, runBaseTests, setupEnvironment } from 'vitest/worker';
import { receiveMessages, sendMessage } from './channel.js';

const exit = process.exit.bind(process);
const messages = new EventEmitter();
const socket = connect(Number(process.argv[2]), '127.0.0.1').on('close', () => exit());
receiveMessages(socket, (message) => messages.emit('message', message));

init({
  post: (message) => sendMessage(socket, message),
  on: (listener) => messages.on('message', listener),
  off: (listener) => messages.off('message', listener),
  teardown: () => messages.removeAllListeners(),
  runTests: (state, traces) => runBaseTests('run', state, traces),
  collectTests: (state, traces) => runBaseTests('collect', state, traces),
  setup: setupEnvironment,
});
