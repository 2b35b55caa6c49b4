// Shows a PDF file in Adobe Reader's control.
//   npx --no axgen run examples/pdf-viewer.ts FILE [PAGE]
import { ActiveXWindow } from 'axgen/runtime';
import { basename, resolve } from 'node:path';
import { AcroPDF } from '../generated/AcroPDFLib.js';
import { openOrExit } from './open-window.js';

const [file, page = '1'] = process.argv.slice(2);
if (file === undefined) {
  console.error('Usage: axgen run examples/pdf-viewer.ts FILE [PAGE]');
  process.exit(2);
}

using window = openOrExit(
  "Adobe Reader's PDF control",
  () => new ActiveXWindow(AcroPDF, { title: basename(file), width: 800, height: 1000 }),
);
const viewer = window.control;

viewer.bindError(() => console.error('The PDF control reported an error.'));
if (viewer.LoadFile(resolve(file))) {
  viewer.setShowToolbar(false);
  viewer.setView('FitH');
  viewer.setCurrentPage(Number(page));
  await window.closed;
} else {
  console.error(`${file} could not be loaded.`);
  process.exitCode = 1;
}
