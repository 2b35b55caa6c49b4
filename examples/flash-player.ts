// Plays a Flash movie, and prints what it sends with fscommand().
//   npx --no axgen run examples/flash-player.ts MOVIE.swf
import { ActiveXWindow } from 'axgen/runtime';
import { basename, resolve } from 'node:path';
import { ShockwaveFlash } from '../generated/ShockwaveFlashObjects.js';
import { openOrExit } from './open-window.js';

const READY_STATE_COMPLETE = 4;

const [movie] = process.argv.slice(2);
if (movie === undefined) {
  console.error('Usage: axgen run examples/flash-player.ts MOVIE.swf');
  process.exit(2);
}

using window = openOrExit(
  'The Flash Player control',
  () => new ActiveXWindow(ShockwaveFlash, { title: basename(movie), properties: { Quality: 'High', Menu: false } }),
);
const flash = window.control;

flash.bindReadyStateChange((event) => {
  if (event.newState === READY_STATE_COMPLETE) console.log(`${flash.totalframes} frames`);
});
flash.bindFSCommand((event) => {
  console.log(event.command, event.args);
  if (event.command === 'quit') window.close();
});

flash.movie = resolve(movie);
await window.closed;
